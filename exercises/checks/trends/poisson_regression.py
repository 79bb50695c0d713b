"""The cells are uneven, so that a wrong use of their areas moves the maximum."""

import numpy as np
from scipy.optimize import minimize

from lecturekit.course import tutor


def maximum(totals, terms, areas):
    def loss(theta):
        expected = areas * np.exp(terms @ theta)
        value, gradient = expected.sum() - totals @ theta, expected @ terms - totals
        return value / totals[0], gradient / totals[0]

    start = np.r_[np.log(totals[0] / areas.sum()), np.zeros(len(totals) - 1)]
    return minimize(loss, start, jac=True, options={"gtol": 1e-8}).x


def check(answer, rng):
    edges = 2 * np.linspace(0, 1, 21) ** 1.5 - 1
    centers = (edges[1:] + edges[:-1]) / 2
    x, y = (each.ravel() for each in np.meshgrid(centers, centers))
    areas = np.outer(np.diff(edges), np.diff(edges)).ravel()
    for count in (2, 3, 4):
        terms = np.column_stack([np.ones_like(x), x, y, x * y])[:, :count]
        truth = np.r_[4.5, rng.uniform(1, 1.5), rng.uniform(-0.6, 0.6, count - 2)]
        at_points = np.repeat(terms, rng.poisson(areas * np.exp(terms @ truth)), axis=0)
        totals = at_points.sum(axis=0)
        right = maximum(totals, terms, areas)
        value = tutor.array(answer(at_points.copy(), terms.copy(), areas.copy()), (count,))
        mistakes = {
            "Weight each cell of the integral by its area.": maximum(totals, terms, areas**0),
            "The cells differ in size: use each one's own area.": (
                maximum(totals, terms, np.full(len(areas), areas.mean()))
            ),
            "The likelihood has a sum over the points, not a mean.": (
                maximum(totals / totals[0], terms, areas)
            ),
        }
        problem = f"You give {value.round(3)}, but the maximum is at {right.round(3)}."
        otherwise = {"If you iterate, do you go on until the gradient vanishes?": value}
        tutor.compare(value, right, mistakes | otherwise, problem, tolerance=0.01)
