import numpy as np

from lecturekit.course import tutor


def check(answer, rng):
    for _ in range(3):
        y, threshold = rng.normal(0.5, 1, (rng.integers(20, 40), 3, 4)), rng.uniform(1.5, 2.5)
        result = answer((field.copy() for field in y), threshold)
        mean, chance = tutor.array(result, (2, 3, 4), "The pair of maps")
        mistakes = {
            "That is the mean of the field. The intensity is its exponential.": y.mean(axis=0),
            "Take the exponential of each draw, and then the mean.": np.exp(y.mean(axis=0)),
        }
        tutor.compare(mean, np.exp(y).mean(axis=0), mistakes, "The mean intensity is not right.")
        right = (np.exp(y) > threshold).mean(axis=0)
        mistakes = {
            "The threshold is an intensity, not a log intensity.": (y > threshold).mean(axis=0),
            "That is the probability of staying below.": 1 - right,
            "Divide by the number of draws.": right * len(y),
        }
        tutor.compare(chance, right, mistakes, "The exceedance probability is not right.")
