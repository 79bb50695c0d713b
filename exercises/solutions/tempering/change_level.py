"""From an end the neighbor is proposed with probability 1, but the way back with one half only. So
the Hastings ratio gets the number of neighbors here over the number there. Without that factor the
two ends get half their share.

Another valid step ignores `k`, and draws the level from its conditional law given $x$.
"""

import numpy as np


def change_level(k, log_densities, log_weights, rng):
    def neighbors(i):
        return [j for j in (i - 1, i + 1) if 0 <= j < len(log_weights)]

    j = rng.choice(neighbors(k))
    log_ratio = log_densities[j] - log_densities[k]
    log_ratio += log_weights[j] - log_weights[k]
    log_ratio += np.log(len(neighbors(k)) / len(neighbors(j)))
    return j if np.log(rng.random()) < log_ratio else k
