"""The proposal is not symmetric, so the ratio needs the density of the way there and of the way
back. The way back starts at the proposal, and so uses the gradient *there*. Without the test, the
chain would still look healthy, but settle on a law that is too wide.
"""

import numpy as np


def langevin_step(gamma, log_density, gradient, h, rng):
    def log_proposal(start, end):
        return -np.sum((end - start - h / 2 * gradient(start)) ** 2) / (2 * h)

    new = gamma + h / 2 * gradient(gamma) + np.sqrt(h) * rng.standard_normal(len(gamma))
    log_ratio = log_density(new) - log_density(gamma)
    log_ratio += log_proposal(new, gamma) - log_proposal(gamma, new)
    return new if np.log(rng.random()) < log_ratio else gamma
