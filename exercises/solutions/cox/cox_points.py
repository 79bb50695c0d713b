r"""There are three layers of chance: the field, a Poisson count in each cell, and the places within
the cell. If $LL^\top$ is the covariance matrix, $L$ times white noise has that covariance. The mean
count of a cell is its intensity times its area.
"""

import numpy as np


def cox_points(mean, variance, scale, side, rng):
    corners = np.indices((side, side)).reshape(2, -1).T / side
    distances = np.linalg.norm(corners[:, None] - corners, axis=-1)
    factor = np.linalg.cholesky(variance * np.exp(-distances / scale))
    field = mean + factor @ rng.standard_normal(side**2)
    counts = rng.poisson(np.exp(field) / side**2)
    xy = np.repeat(corners, counts, axis=0)
    return xy + rng.random(xy.shape) / side
