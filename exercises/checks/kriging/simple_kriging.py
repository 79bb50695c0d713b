import numpy as np
from scipy.spatial.distance import cdist

import lecturekit as lk
from lecturekit.course import tutor


def check(answer, rng):
    for family, n, m in ((lk.geostat.Exponential, 9, 5), (lk.geostat.Spherical, 6, 11)):
        model = family(rng.uniform(1.5, 3), rng.uniform(6, 9), nugget=rng.uniform(0.2, 0.5))
        xy, targets = rng.uniform(0, 10, (n, 2)), rng.uniform(0, 10, (m, 2))
        mean = rng.uniform(4, 8)
        z = rng.normal(mean + 1, 1, n)
        result = answer(xy.copy(), z.copy(), model, targets.copy(), mean)
        prediction, variance = tutor.array(result, (2, m), "The pair (predictions, variances)")

        right = lk.geostat.krige(xy, z, model, targets, mean=mean, weights=True)
        weights, c = right.weights.values, model(cdist(targets, xy))
        mistakes = {
            "Subtract the mean from the data, and add it back at the end.": weights @ z,
            "You subtract the mean, but do not add it back.": weights @ (z - mean),
            "You add the mean, but do not subtract it from the data first.": mean + weights @ z,
            "You use the data's average. Use the mean that you are given.": (
                z.mean() + weights @ (z - z.mean())
            ),
            "That is ordinary kriging. Here the mean is known, and the weights are free.": (
                lk.geostat.krige(xy, z, model, targets).prediction.values
            ),
            "Your weights ignore how the samples are correlated with each other: solve Σ w = c.": (
                mean + c @ (z - mean) / model.sill
            ),
            "Return the predictions first, then the variances.": right.variance.values,
        }
        tutor.compare(prediction, right.prediction.values, mistakes, "Your predictions are off.")

        least = right.variance.values
        mistakes = {
            "The target's variance is the whole sill, nugget included.": least - model.nugget,
            "You return w'c, which the samples explain. Subtract it from the sill.": (
                model.sill - least
            ),
            "You return standard deviations.": np.sqrt(least),
            "The sill is not 1 here: use model.sill.": least - model.sill + 1,
        }
        tutor.compare(variance, least, mistakes, "Your predictions are right, your variances not.")
