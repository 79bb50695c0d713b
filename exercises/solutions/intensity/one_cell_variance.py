r"""The log posterior is $-(y - \mu)^2 / (2\sigma^2) + n y - a e^y$, with the second derivative
$-1/\sigma^2 - a e^y$. The count and the prior mean enter only through terms that are linear in $y$,
so they act only by moving the mode. Precisions add: that of the prior, and one unit for each point
that the cell is expected to hold.
"""

import numpy as np


def one_cell_variance(mode, variance, area):
    precision = 1 / variance + area * np.exp(mode)
    return 1 / precision
