import numpy as np

from lecturekit.course import tutor


def terms(theta, mean, s):
    return -(np.log(2 * np.pi * s) + (theta - mean) ** 2 / s) / 2


def spread(t, variance):
    return np.log((1 + np.sqrt(1 + 4 * variance / np.exp(t) ** 2)) / 2)


def check(answer, rng):
    for steps in (3, 6, 12):
        theta = np.log(np.sort(rng.uniform(0.05, 1.2, steps)))
        variance = round(rng.uniform(0.02, 0.3), 2)
        outer, inner = np.append(theta[1:], 0), np.append(0, theta[:-1])
        s = spread(outer, variance)
        right = terms(theta, outer, s)
        mistakes = {
            "Keep each density's factor 1 / sqrt(2 pi V): it depends on theta.": (
                -np.sum((theta - outer) ** 2 / s) / 2
            ),
            "Only the constant 2 pi is missing.": right.sum() + steps * np.log(2 * np.pi) / 2,
            "You leave out the last step, whose mean is 0.": right[:-1].sum(),
            "The walk runs inward, from the longest distance to the shortest.": (
                terms(theta, inner, spread(inner, variance)).sum()
            ),
            "The variance of a step is V of the next one out, not V of itself.": (
                terms(theta, outer, spread(theta, variance)).sum()
            ),
            "V is a variance, not a standard deviation.": terms(theta, outer, s**2).sum(),
        }
        value = tutor.number(answer(theta.copy(), variance))
        problem = f"For {steps} steps you give {value:.4f}, not {right.sum():.4f}."
        tutor.compare(value, right.sum(), mistakes, problem)
