r"""The power $1/T$ divides the whole exponent by $T$, the evidence as well as the prior. If only
$\beta$ were divided, cooling would strengthen the prior until the picture no longer counted. The
logistic function of $2z$ is $(1 + \tanh z) / 2$, a form that cannot overflow when $T$ is small.
"""

import numpy as np


def anneal(h, beta, temperatures, rng):
    x = np.where(h > 0, 1, -1)
    black = np.indices(h.shape).sum(axis=0) % 2 == 0
    for T in temperatures:
        for sites in (black, ~black):
            wide = np.pad(x, 1)
            m = wide[:-2, 1:-1] + wide[2:, 1:-1] + wide[1:-1, :-2] + wide[1:-1, 2:]
            plus = rng.random(h.shape) < (1 + np.tanh((beta * m + h) / T)) / 2
            x[sites] = np.where(plus, 1, -1)[sites]
    return x
