r"""Write the jumps as $D\theta$. The log prior is then $-\theta^\top Q \theta / 2$ with
$Q = D^\top D / v$. It adds $-Q\theta$ to the gradient of the log likelihood, and $Q$ to the
covariance of the counts. The iterates never come to rest, since each uses a new simulation, so we
take a set number of steps.

A count of zero would send its $\theta_i$ to $-\infty$ under the likelihood alone. The prior ties it
to its neighbors.
"""

import numpy as np


def posterior_mode(observed, simulate, variance):
    m = len(observed)
    jumps = np.eye(m) - np.eye(m, k=1)
    precision = jumps.T @ jumps / variance
    theta = np.zeros(m)
    for _ in range(12):
        counts = simulate(theta)
        gradient = observed - counts.mean(axis=0) - precision @ theta
        theta = theta + np.linalg.solve(np.cov(counts.T) + precision, gradient)
    return theta
