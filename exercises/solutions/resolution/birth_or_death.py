r"""The prior density of a level $\xi$, divided by that of the proposal, is $2 e^{-3\xi^2/8}$. A
birth multiplies the usual ratio by it. A death divides by it, at the level that is removed. A death
proposed in the empty state must count as a step that stays.
"""

import numpy as np


def birth_or_death(levels, expected, log_likelihood, rng):
    def weight(v):
        return 2 * np.exp(-3 * v**2 / 8)

    k = len(levels)
    if rng.random() < 0.5:
        v = rng.normal(0, 2)
        new, odds = np.append(levels, v), weight(v) * expected / (k + 1)
    elif k > 0:
        j = rng.integers(k)
        new, odds = np.delete(levels, j), k / (expected * weight(levels[j]))
    else:
        return levels
    ratio = odds * np.exp(log_likelihood(new) - log_likelihood(levels))
    return new if rng.random() < ratio else levels
