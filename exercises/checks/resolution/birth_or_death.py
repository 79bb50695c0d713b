"""With the log likelihood a * sum(levels), the posterior has a Poisson number of N(a, 1) levels.

Independent exact draws must still follow it after some steps.
"""

import numpy as np

from lecturekit.course import tutor

DRAWS, STEPS = 1500, 12


def check(answer, rng):
    expected, limit = rng.uniform(1.2, 1.6), tutor.STANDARD_ERRORS
    for a in (0.0, 0.7):
        mean, ends, moved = expected * np.exp(a**2 / 2), [], 0
        for k in rng.poisson(mean, DRAWS):
            levels = rng.normal(a, 1, k)
            for _ in range(STEPS):
                new = answer(levels, expected, lambda v, a=a: a * np.sum(v), rng)
                levels = tutor.array(new, (None,))
            ends.append(levels)
            moved += len(levels) != k
        assert moved > DRAWS / 10, (
            "The number of levels hardly changes. Do you return the new state?"
        )
        pooled = np.concatenate(ends) - a
        n, hint = len(pooled), "Check the likelihood ratio."
        if a == 0:
            hint = "This is without data: check the k + 1, and the density of the proposal."
        assert abs(n / DRAWS - mean) < limit * np.sqrt(mean / DRAWS), (
            f"You have {n / DRAWS:.2f} levels on average, not {mean:.2f}. {hint}"
        )
        assert (
            abs(pooled.mean()) < limit / n**0.5 and abs(pooled.var() - 1) < limit * (2 / n) ** 0.5
        ), (
            f"Your levels have the mean {pooled.mean() + a:.2f} and the variance "
            f"{pooled.var():.2f}, not {a:g} and 1. {hint}"
        )
