r"""The smoothing prior.

Return the log density of the smoothing prior at `theta`, which holds $\log h$ from the shortest
distance to the longest. `variance` is $\sigma^2$. Each $\theta_i$ is normal with mean
$\theta_{i+1}$ and variance $V(\theta_{i+1})$, where

$$
V(a) = \log\Big(\tfrac12 + \sqrt{\sigma^2 e^{-2a} + \tfrac14}\Big),
$$

and $\theta$ is 0 beyond the last step. Include the normal densities' constants. Then try level
curves, `np.full(30, a)` with `variance=1`: is the best `a` zero?
"""

import numpy as np


def log_prior(theta, variance):
    raise NotImplementedError
