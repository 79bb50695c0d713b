"""Exact draws must move, and still follow the law after some steps.

In the model, all points are neighbors and the activity rises linearly with x. So the law of the
count is known, and given the count the points are independent.
"""

import numpy as np

from lecturekit.course import tutor

DRAWS, STEPS, WIDTH, HEIGHT = 2500, 10, 3.0, 2.0


def check(answer, rng):
    beta, gamma = rng.uniform(0.45, 0.55), rng.uniform(0.6, 0.7)

    def intensity(u, others):
        x, y = u
        assert 0 <= x <= WIDTH and 0 <= y <= HEIGHT, "You propose a point outside the window."
        assert [x, y] not in np.asarray(others).tolist(), (
            "You ask for the intensity at a point that is among the others. For a death, take the "
            "point out of the pattern first."
        )
        return beta * 2 * x / WIDTH * gamma ** len(others)

    counts = np.arange(20)
    law = np.r_[1, np.cumprod(beta * WIDTH * HEIGHT * gamma ** counts[:-1] / counts[1:])]
    law /= law.sum()
    starts, ends = rng.choice(counts, DRAWS, p=law), []
    for n in starts:
        xy = rng.random((n, 2)) ** (0.5, 1) * (WIDTH, HEIGHT)
        for _ in range(STEPS):
            new = answer(xy, intensity, WIDTH, HEIGHT, rng)
            xy = tutor.array(new, (None, 2), "The pattern that you return")
        ends.append(xy)

    sizes = np.array([len(xy) for xy in ends])
    assert (sizes != starts).mean() > 0.05, (
        "The number of points hardly ever changes. Do you return the new pattern?"
    )
    right = law @ counts
    error = np.sqrt(law @ (counts - right) ** 2 / DRAWS)
    hint = (
        "Too many points: does a birth divide by n + 1, and do the ratios allow for how often you "
        "propose each kind of step?"
        if sizes.mean() > right
        else "Too few points: is the area of the window in both ratios, and does a death use n?"
    )
    assert abs(sizes.mean() - right) < tutor.STANDARD_ERRORS * error, (
        f"Your sampler gives {sizes.mean():.2f} points on average, but the model has {right:.2f}. "
        f"{hint}"
    )
    empty = (sizes == 0).mean()
    assert abs(empty - law[0]) < tutor.STANDARD_ERRORS * np.sqrt(law[0] * (1 - law[0]) / DRAWS), (
        f"Your pattern is empty {empty:.1%} of the time, not {law[0]:.1%}. A death proposed to the "
        "empty pattern should leave it as it is."
    )
    places = np.vstack(ends) / (WIDTH, HEIGHT)
    errors = np.sqrt(np.array([1 / 18, 1 / 12]) / len(places))
    assert (np.abs(places.mean(axis=0) - (2 / 3, 1 / 2)) < tutor.STANDARD_ERRORS * errors).all(), (
        "The count is right, but the points lie in the wrong places. Are births uniform in the "
        "whole window, and does the point that dies match the one in the ratio?"
    )
