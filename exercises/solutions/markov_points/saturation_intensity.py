"""Divide the density with `u` by the density without it. The exponent gains the new point's own
term, and also 1 for each neighbor that was not yet saturated. Whether a neighbor is saturated
depends on *its* neighbors, so the range of the model is twice the radius.
"""

import numpy as np


def saturation_intensity(u, xy, beta, gamma, radius, c):
    def exponent(points):
        close = np.linalg.norm(points[:, None] - points, axis=2) <= radius
        return np.minimum(close.sum(axis=1) - 1, c).sum()

    return beta * gamma ** (exponent(np.vstack([xy, u])) - exponent(xy))
