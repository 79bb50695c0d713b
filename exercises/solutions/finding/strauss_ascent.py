"""Keep two images: the votes that are still free, and the prior's term for a new square at each
pixel. A new square strikes out the votes up to one pixel from its center. It overlaps the squares
whose centers are up to two pixels away, so each of those positions gets another `log_gamma`. A
position that is taken has no votes left and a negative term, so it is never chosen again.
"""

import numpy as np
from scipy import ndimage


def strauss_ascent(votes, log_beta, log_gamma):
    free, prior, found = votes.copy(), np.full(votes.shape, float(log_beta)), []
    rows, columns = np.indices(votes.shape)
    while True:
        gain = ndimage.correlate(free, np.ones((3, 3)), mode="constant") + prior
        if gain.max() <= 0:
            return found
        row, column = np.unravel_index(gain.argmax(), gain.shape)
        found.append((row, column))
        distance = np.maximum(abs(rows - row), abs(columns - column))
        free[distance <= 1] = 0
        prior[distance <= 2] += log_gamma
