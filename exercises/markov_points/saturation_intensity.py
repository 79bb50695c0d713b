r"""From a density to a conditional intensity.

The saturation process has a density proportional to $\beta^n \gamma^{\sum_i \min(c, n_i)}$, where
$n_i$ is the number of *other* points within `radius` of point $i$. Return its conditional intensity
at the place `u`, given the points `xy`, an array of shape `(n, 2)` that may be empty. How far from
`u` can a point lie and still change the result?
"""

import numpy as np


def saturation_intensity(u, xy, beta, gamma, radius, c):
    raise NotImplementedError
