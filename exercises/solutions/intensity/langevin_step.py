"""The proposal is not symmetric, so the ratio needs the density of the way there and of the way
back. The way back starts at the proposal, and so uses the gradient *there*. Without the test, the
chain would still look healthy, but settle on a law that is too wide.
"""

import numpy as np


def langevin_step(xi, log_density, gradient, h, rng):
    def log_proposal(start, end):
        return -np.sum((end - start - h / 2 * gradient(start)) ** 2) / (2 * h)

    new = xi + h / 2 * gradient(xi) + np.sqrt(h) * rng.standard_normal(len(xi))
    log_ratio = log_density(new) - log_density(xi)
    log_ratio += log_proposal(new, xi) - log_proposal(xi, new)
    return new if np.log(rng.random()) < log_ratio else xi
