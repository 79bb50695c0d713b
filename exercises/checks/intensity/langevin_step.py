"""On a constant slope, MALA accepts every proposal. On a normal law, exact draws stay exact."""

import numpy as np

from lecturekit.course import tutor

DRAWS, STEPS = 1500, 3
LIMIT = tutor.STANDARD_ERRORS


def step(answer, starts, log_density, gradient, h, rng):
    ends = [answer(start.copy(), log_density, gradient, h, rng) for start in starts]
    return np.array([tutor.array(end, (2,), "The new state") for end in ends])


def check(answer, rng):
    h, slope = rng.uniform(0.3, 0.5), rng.uniform(2, 3, 2)
    starts = rng.normal(size=(DRAWS, 2))
    moves = step(answer, starts, lambda x: slope @ x, lambda x: slope.copy(), h, rng) - starts
    assert moves.any(axis=1).all(), (
        "Where the log density is a plane, the ratio of MALA is exactly 1, but you refuse some "
        "proposals. Does the ratio have the way back over the way there, each with the drift h / 2?"
    )
    noise = (moves - h / 2 * slope) / np.sqrt(h)
    assert abs(noise.mean()) < LIMIT / np.sqrt(noise.size), (
        "Your proposals should lean uphill by h / 2 times the gradient, and do not."
    )
    assert abs(np.mean(noise**2) - 1) < LIMIT * np.sqrt(2 / noise.size), (
        f"Your proposals have the variance {h * noise.var():.2f}, not h = {h:.2f}. Their standard "
        "deviation is the root of h."
    )
    assert abs(noise.prod(axis=1).mean()) < LIMIT / np.sqrt(DRAWS), (
        "Each coordinate needs a normal number of its own."
    )

    h, ends = rng.uniform(1.3, 1.6), starts
    for _ in range(STEPS):
        ends = step(answer, ends, lambda x: -(x @ x) / 2, np.negative, h, rng)
    found = np.mean(ends**2)
    assert abs(found - 1) < LIMIT * np.sqrt(2 / ends.size), (
        f"On a standard normal target, your chain has the variance {found:.2f}. Do you ever refuse "
        "a proposal, and does the way back use the gradient at the proposal?"
    )
