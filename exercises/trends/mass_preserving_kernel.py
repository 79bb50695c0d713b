r"""The other edge correction.

Return the estimate $\sum_i k_\sigma(u - x_i) / e(x_i)$ at each $u$ in `places`, as an array. Here
$e(x_i)$ is the share of the kernel at the *point* $x_i$ that lies in the window, so the map
integrates to the number of points. The window is the rectangle from $(0, 0)$ to `sides`, an array
of its width and height. `xy` has shape `(n, 2)`, and `places` has shape `(m, 2)`.
"""

import numpy as np
from scipy.stats import norm


def mass_preserving_kernel(xy, places, sigma, sides):
    raise NotImplementedError
