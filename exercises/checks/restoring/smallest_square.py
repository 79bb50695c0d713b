import numpy as np

from lecturekit.course import tutor


def check(answer, rng):
    for _ in range(4):
        beta, q = round(rng.uniform(0.4, 1.5), 2), round(rng.uniform(0.1, 0.35), 2)
        right = 8 * beta / np.log((1 - q) / q)
        value = tutor.number(answer(beta, q))
        mistakes = {
            "An unequal pair turns +beta into -beta, so it costs 2 beta.": right / 2,
            "A pixel that goes against its evidence costs 2 |h|, not |h|.": 2 * right,
            "A pixel that was not flipped has a probability too, 1 - q.": -8 * beta / np.log(q),
            "A side is positive: is your likelihood ratio upside down?": -right,
        }
        problem = f"For beta = {beta} and q = {q} you give {value:.3f}, which is not right."
        tutor.compare(value, right, mistakes, problem)
