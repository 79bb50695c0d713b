r"""Minimum contrast, with a power.

You have a positive estimate `log_g` at the distances `r`. For the exponential correlation, find the
variance $\sigma^2 > 0$ and the scale $\phi$ that minimize
$\sum_r \big((\log \hat g(r))^q - (\sigma^2 e^{-r/\phi})^q\big)^2$, where $q$ is the `power`. The
scale must be one of the array `scales`. Return `(variance, scale)`. The variance needs no search.
"""

import numpy as np


def profile_contrast(r, log_g, scales, power):
    raise NotImplementedError
