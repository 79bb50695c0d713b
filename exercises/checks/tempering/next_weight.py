import numpy as np

from lecturekit.course import tutor


def check(answer, rng):
    for center, step in [(150, 0.05), (250, -0.04), (120_000, 0.01)]:
        agreements = center + 4.0 * rng.integers(-12, 13, 200)
        total = np.logaddexp.reduce(step * agreements)
        right = np.log(200) - total
        with np.errstate(over="ignore"):
            result = answer(agreements.copy(), 0.4, 0.4 + step)
        assert not (isinstance(result, float) and np.isinf(result)), (
            "The exponential overflows. Take the largest exponent out of the average."
        )
        value = tutor.number(result)
        mistakes = {
            "Check the sign: a level with a larger constant needs a smaller weight.": -right,
            "You average the exponents. Average their exponentials.": -step * agreements.mean(),
            "You have a sum where the mean should be.": -total,
        }
        problem = f"For agreements near {center:,} you give {value:.3f}, not {right:.3f}."
        tutor.compare(value, right, mistakes, problem)
