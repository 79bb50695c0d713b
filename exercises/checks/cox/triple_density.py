import numpy as np

from lecturekit.course import tutor


def check(answer, rng):
    for _ in range(4):
        xy = rng.random((3, 2))
        mean, variance, scale = rng.uniform([0.2, 0.5, 0.4], [1, 2, 0.9]).round(2)
        sides = np.linalg.norm(xy[[0, 0, 1]] - xy[[1, 2, 2]], axis=1)
        c, cubed = variance * np.exp(-sides / scale), np.exp(3 * mean + 1.5 * variance)
        pairs = np.exp(c.sum())
        value = tutor.number(answer(xy.copy(), mean, variance, scale))
        mistakes = {
            "The intensity is exp(mean + variance / 2).": np.exp(3 * mean) * pairs,
            "You count each pair twice.": cubed * pairs**2,
            "The pair correlation is exp(C), not C.": cubed * c.prod(),
            "Each of the three points needs a factor of the intensity.": pairs * cubed ** (1 / 3),
        }
        problem = f"For a triangle with sides {sides.round(2)} you give {value:.4g}, not "
        tutor.compare(value, cubed * pairs, mistakes, f"{problem}{cubed * pairs:.4g}.")
