"""Write the search.

Write steepest ascent with a Strauss prior, using additions only. The objects are squares of 3 by 3
pixels, which the image's edge may cut. Start from the empty scene, and add the square that raises
the log posterior most, until none raises it. Both `log_beta` and `log_gamma` are negative.

Return the centers as a list of `(row, column)`, in the order in which you added them. How far apart
can the centers of two squares be that share a pixel?
"""

import numpy as np
from scipy import ndimage


def strauss_ascent(votes, log_beta, log_gamma):
    raise NotImplementedError
