"""Huge evidence of alternating sign pins all but some pairs of pixels, whose law is then known."""

import numpy as np

from lecturekit.course import tutor

SHAPE, PINNED = (60, 60), 40.0


def run(answer, h, beta, temperatures, rng):
    result = answer(h.copy(), beta, np.array(temperatures), rng)
    x = tutor.array(result, h.shape, "The image that you return")
    assert np.isin(x, (-1, 1)).all(), f"Spins must be -1 or +1, but you return {np.unique(x)}."
    return x


def compare_means(values, right, mistakes, what):
    error = np.sqrt((1 - right**2) / values.size)
    problem = f"{what} is {values.mean():.2f}, but should be near {right:.2f}."
    tutor.compare(values.mean(), right, mistakes, problem, tolerance=tutor.STANDARD_ERRORS * error)


def check(answer, rng):
    h = round(rng.uniform(0.25, 0.3), 2)
    x = run(answer, np.full(SHAPE, h), 0.0, [3.0] + [0.5] * 12, rng)
    mistakes = {
        "Divide the evidence by T too, and remember the 2 in the log odds.": np.tanh(h),
        "Do you multiply by T, instead of dividing?": np.tanh(h / 2),
        "Do you go through all the temperatures?": np.tanh(h / 3),
        "Check the sign in the exponent.": -np.tanh(2 * h),
        "Each spin should be drawn at random, not set to its better value.": 1.0,
    }
    compare_means(x, np.tanh(2 * h), mistakes, f"With beta = 0, h = {h} and T = 0.5, the mean spin")

    # Each free pixel has pinned neighbors that add up to -1, and h makes up for them.
    beta = round(rng.uniform(0.3, 0.35), 2)
    field = np.full(SHAPE, -PINNED)
    field[::2] = np.where(np.arange(0, SHAPE[0], 2)[:, None] % 4, PINNED, -PINNED)
    field[1:-1:2, 1::3] = field[1:-1:2, 2::3] = beta
    x = run(answer, field[:, :-2], beta, [0.5] * 20, rng)
    products = x[1:-1:2, 1::3] * x[1:-1:2, 2::3]
    mistakes = {
        "Do you update all sites at once, or leave out the neighbors?": 0.0,
        "Divide beta by T too.": np.tanh(beta),
    }
    what = f"With beta = {beta} and T = 0.5, the mean product of two undecided neighbors"
    compare_means(products, np.tanh(2 * beta), mistakes, what)

    field = np.zeros((600, 4))
    field[:, 1], field[:, 2:] = -PINNED, PINNED
    x = run(answer, field, 0.3, [0.5] * 20, rng)
    assert x[:, 0].mean() < -0.5, (  # it is -0.90, with a standard error of 0.03
        "A column at the border, with no evidence, should follow the column beside it. Do you take "
        "neighbors from the opposite side? Here the boundary is free."
    )
