import numpy as np

from lecturekit.course import tutor


def check(answer, rng):
    for k in (4, 7, 2, 1):
        z, levels, x = np.sort(rng.random(k)), rng.normal(3, 1, k), rng.random(30)
        first = levels[np.abs(x[:, None] - z).argmin(axis=1)].sum()
        lengths = np.diff([0, *(z[:-1] + np.diff(z) / 2), 1])
        right = first - lengths @ np.exp(levels)
        value = tutor.number(answer(z.copy(), levels.copy(), x.copy()))
        mistakes = {
            "Subtract the expected number of points.": first,
            "The intensity is the exponential of the level.": first - lengths @ levels,
            "The cells do not all have the same length.": first - np.exp(levels).mean(),
        }
        problem = f"With the generators {z.round(2)} you give {value:.3f}, not {right:.3f}."
        tutor.compare(value, right, mistakes, problem)
