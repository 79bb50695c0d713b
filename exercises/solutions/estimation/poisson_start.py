"""On a torus, each coordinate differs by the shorter of the two ways around. Without interaction,
a pair falls in a step with probability equal to the area of that ring over the area of the torus.
"""

import numpy as np


def poisson_start(xy, side, radii):
    i, j = np.triu_indices(len(xy), 1)
    gaps = np.abs(xy[i] - xy[j])
    gaps = np.minimum(gaps, side - gaps)
    edges = np.r_[0, radii]
    observed = np.histogram(np.hypot(*gaps.T), edges)[0]
    rings = np.pi * np.diff(edges**2)
    return observed / (len(i) * rings / side**2)
