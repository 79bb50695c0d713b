"""The counts are sums of shared Poisson variables: an exponential family with known moments."""

import numpy as np

from lecturekit.course import tutor

STEPS, DRAWS = 5, 4000
# One run's error in theta is at most sqrt(largest eigenvalue of 1 / information / DRAWS), which is
# below 0.005 here. So this is more than six standard errors.
TOLERANCE = 0.03
SHARES = np.vstack([np.eye(STEPS), (np.eye(STEPS) + np.eye(STEPS, k=1))[:-1]])


def mode(observed, rates, precision):
    theta = np.zeros(STEPS)
    for _ in range(40):
        means = rates * np.exp(SHARES @ theta)
        gradient = observed - means @ SHARES - precision @ theta
        theta += np.linalg.solve(SHARES.T * means @ SHARES + precision, gradient)
    return theta


def check(answer, rng):
    rates = np.r_[np.linspace(20, 60, STEPS), np.full(STEPS - 1, 4.0)]
    observed = np.r_[0, rng.integers([6, 18, 36, 115], [10, 24, 44, 130])]
    variance = round(rng.uniform(0.04, 0.06), 3)

    calls = []

    def simulate(theta):
        calls.append(theta)
        theta = tutor.array(theta, (STEPS,), "The theta that you give to simulate")
        assert np.abs(theta).max() < 8, (
            f"Your search has run away, to {theta.round(1)}. Check the signs: too many simulated "
            "pairs should lower theta, and the prior's curvature adds to the covariance."
        )
        return rng.poisson(rates * np.exp(SHARES @ theta), (DRAWS, len(rates))) @ SHARES

    jumps = np.eye(STEPS) - np.eye(STEPS, k=1)
    precision = jumps.T @ jumps / variance
    right = mode(observed, rates, precision)
    value = tutor.array(answer(observed.copy(), simulate, variance), (STEPS,))
    mistakes = {
        "You leave out the last jump, from the last step to 0.": (
            mode(observed, rates, jumps[:-1].T @ jumps[:-1] / variance)
        ),
        "The walk is tied to 0 beyond the last step, not before the first.": (
            mode(observed, rates, precision[::-1, ::-1])
        ),
        "Your prior is twice too strong: the 2 cancels in its derivative.": (
            mode(observed, rates, 2 * precision)
        ),
    }
    problem = f"For the counts {observed} you give {value.round(2)}, not {right.round(2)}."
    if len(calls) == 1:
        problem += " One step is not enough: simulate again at the new theta, and repeat."
    tutor.compare(value, right, mistakes, problem, tolerance=TOLERANCE)
