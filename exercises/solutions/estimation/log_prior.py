r"""Add one normal log density for each step. The term $-\tfrac12 \log(2\pi V)$ cannot be dropped,
since $V$ depends on $\theta$. The term grows with $\theta$, so the best level curve lies above
zero. It is what lifts the posterior mode above the unsmoothed estimate.
"""

import numpy as np


def log_prior(theta, variance):
    outer = np.r_[theta[1:], 0]
    v = np.log(0.5 + np.sqrt(variance * np.exp(-2 * outer) + 0.25))
    return -np.sum(np.log(2 * np.pi * v) + (theta - outer) ** 2 / v) / 2
