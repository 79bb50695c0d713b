r"""Work with the autocovariances $C_k = \sigma^2 \rho_k$. Add them in pairs until a pair is
not positive, and let no pair exceed the one before. Twice the total counts lag 0 twice, so take
it off once.

Another good answer is *batch means*: cut the run into 30 pieces or so, and treat their means as
independent. It needs pieces much longer than $\tau$.
"""

import numpy as np


def error_bar(draws):
    n, x = len(draws), draws - np.mean(draws)

    def covariance(k):
        return x[: n - k] @ x[k:] / n

    total, last = 0.0, np.inf
    for k in range(0, n - 1, 2):
        last = min(last, covariance(k) + covariance(k + 1))
        if last <= 0:
            break
        total += last
    return np.sqrt((2 * total - covariance(0)) / n)
