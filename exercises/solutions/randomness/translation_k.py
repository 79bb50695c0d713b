r"""A shift by $(a, b)$ leaves an overlap of $(\text{width} - |a|)(\text{height} - |b|)$. That is
the area of the places where a pair with this vector could start and still have both ends in the
window. So the weight is one over the share of such pairs that we get to see. Unlike the isotropic
weight, it is the same from both ends.
"""

import numpy as np


def translation_k(xy, width, height, r):
    n, area = len(xy), width * height
    shifts = np.abs(xy[:, None] - xy)
    close = np.linalg.norm(shifts, axis=2) <= r
    np.fill_diagonal(close, False)
    a, b = shifts[close].T
    weights = area / ((width - a) * (height - b))
    return area * weights.sum() / (n * (n - 1))
