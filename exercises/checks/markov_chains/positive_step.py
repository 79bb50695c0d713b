"""Exact draws from a gamma law must move, and must still follow it after some steps."""

import numpy as np
from scipy.special import gammainc

from lecturekit.course import tutor

DRAWS, STEPS, SD = 4000, 6, 1.5


def advance(answer, points, log_density, sd, rng):
    new = [answer(x, log_density, sd, rng) for x in points.tolist()]
    new = np.array([tutor.number(x, "The next state") for x in new])
    assert (new > 0).all(), "The state must stay positive. Do you return y, or its logarithm?"
    return new


def check(answer, rng):
    shape, rate = round(rng.uniform(3, 4), 1), round(rng.uniform(0.5, 2), 1)

    def log_density(x):
        return (shape - 1) * np.log(x) - rate * x

    points = rng.gamma(shape, 1 / rate, DRAWS)
    for _ in range(STEPS):
        before, points = points, advance(answer, points, log_density, SD, rng)
    stayed = np.isclose(points, before, rtol=1e-12, atol=0).mean()
    assert stayed < 0.9, "Your chain hardly ever moves. Do you return an accepted proposal?"
    assert stayed > 0.1, (
        "Your chain hardly ever stays put. After a rejection, return x; do not propose again."
    )

    # Under the right law, the values of its distribution function are uniform.
    ranks = gammainc(shape, rate * points)
    levels = np.array([0.1, 0.25, 0.5, 0.75, 0.9])
    errors = (ranks[:, None] < levels).mean(axis=0) - levels
    if (abs(errors) > tutor.STANDARD_ERRORS * np.sqrt(levels * (1 - levels) / DRAWS)).any():
        lost = shape - rate * points.mean()  # a factor x**-k in the density lowers the shape by k
        hint = "Check the ratio: the new state's density goes on top, and u is uniform."
        if 0.6 < lost < 1.3:
            hint = "Is the factor q(x | y) / q(y | x) missing?"
        elif 1.3 <= lost < 2.4:
            hint = "Is the factor q(x | y) / q(y | x) upside down?"
        raise AssertionError(
            f"Your steps do not keep a gamma law with mean {shape / rate:.2f} and sd "
            f"{shape**0.5 / rate:.2f}: they turn these into {points.mean():.2f} and "
            f"{points.std():.2f}. {hint}"
        )

    # Steps this small are nearly all accepted, so they show the proposal.
    with np.errstate(all="ignore"):
        try:
            small = advance(answer, points, lambda x: log_density(x) - 5000, 0.01, rng)
        except ZeroDivisionError:
            small = points
    jumps = np.log(small / points) / 0.01
    jumps = jumps[abs(jumps) > 1e-9]
    assert len(jumps), (
        "Your chain stops when 5000 is taken from log_density, as exp(-5000) is 0 in a computer. "
        "Subtract the logarithms before you take exp."
    )
    assert 0.8 < jumps.std() < 1.2, (
        f"With sd = 0.01, the standard deviation of your steps in log x is "
        f"{jumps.std() / 100:.2g}. Do you propose x * exp(sd * a standard normal)?"
    )
