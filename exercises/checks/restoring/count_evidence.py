import numpy as np

from lecturekit.course import tutor


def check(answer, rng):
    a, b = round(rng.uniform(1, 3), 1), round(rng.uniform(4, 8), 1)
    counts = rng.poisson(4, (5, 7)).astype(float)
    right = (counts * np.log(b / a) - (b - a)) / 2
    mistakes = {
        "The evidence is half of the log likelihood ratio.": 2 * right,
        "The sign is reversed: positive evidence speaks for the mean b.": -right,
        "A Poisson probability also has the factor exp(-mean).": right + (b - a) / 2,
    }
    value = tutor.array(answer(counts.copy(), a, b), counts.shape)
    tutor.compare(value, right, mistakes, f"For a = {a} and b = {b}, your evidence is not right.")

    dead = tuple(rng.integers(counts.shape))
    counts[dead], right[dead] = np.nan, 0
    value = np.asarray(answer(counts, a, b), dtype=float)
    assert abs(value[dead]) < 1e-9, (
        f"At a dead pixel you give {value[dead]:.3g}. Which color does such a pixel favor?"
    )
    tutor.compare(value, right, {}, "A dead pixel should not change the evidence of the others.")
