import numpy as np

from lecturekit.course import tutor


def check(answer, rng):
    for _ in range(4):
        mode, variance, area = rng.uniform([0.5, 1.3, 1.5], [2, 3, 3]).round(2)
        prior, data = 1 / variance, area * np.exp(mode)
        value = tutor.number(answer(mode, variance, area))
        mistakes = {
            "That is the precision. The variance is one over it.": prior + data,
            "The prior has a curvature too.": 1 / data,
            "The cell expects area * exp(y) points: is the area missing?": 1
            / (prior + data / area),
            "The prior's curvature is one over its variance.": 1 / (variance + data),
            "A variance is positive: check the sign.": -1 / (prior + data),
        }
        problem = f"For mode {mode}, variance {variance} and area {area}, {value:.4f} is not right."
        tutor.compare(value, 1 / (prior + data), mistakes, problem)
