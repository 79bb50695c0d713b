r"""The likelihood of a mosaic.

Take the interval from 0 to 1 as the window. The `generators` are in increasing order, and each
has a Voronoi cell with a log intensity from `levels`. Return the log likelihood of the `points`,
$\sum_j (n_j \eta_j - a_j e^{\eta_j})$.
"""

import numpy as np


def step_likelihood(generators, levels, points):
    raise NotImplementedError
