r"""Simulate one field on the samples and the targets together, so that the two parts are correlated
as they should be. The real and the simulated data are kriged with the same weights, so one `solve`
serves both.

With $\Sigma_0$ for the targets' covariance matrix and one column of $c$ for each target, the error
has the covariance $\Sigma_0 - c^\top \Sigma^{-1} c$. Its diagonal holds the kriging variances.
Independent noise with those variances would get each target right, but not their joint law.
"""

import numpy as np


def conditional_draw(xy, z, model, targets, rng):
    n = len(xy)
    joint = model.matrix(np.vstack([xy, targets]))
    field = np.linalg.cholesky(joint) @ rng.standard_normal(len(joint))
    weights = np.linalg.solve(joint[:n, :n], joint[:n, n:])
    error = field[n:] - field[:n] @ weights
    return z @ weights + error
