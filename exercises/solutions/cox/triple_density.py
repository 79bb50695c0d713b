r"""Each point brings a factor $\lambda$, and each of the three pairs a factor $g$. For the small
triangle, $g^3 = \exp(6 e^{-0.1})$, which is about 228, although a close pair is only 6 times as
common. That is why this process has a few very crowded spots.
"""

import numpy as np


def triple_density(xy, mean, variance, scale):
    sides = np.linalg.norm(xy - np.roll(xy, 1, axis=0), axis=1)
    g = np.exp(variance * np.exp(-sides / scale))
    intensity = np.exp(mean + variance / 2)
    return intensity**3 * np.prod(g)
