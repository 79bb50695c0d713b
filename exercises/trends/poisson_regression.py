r"""Fit the trend yourself.

Return the $\theta$ that maximizes the Poisson log likelihood for $\log\lambda = \theta \cdot z$.
The rows of `at_points` hold the terms $z$ at the points. For the integral, the window is cut into
cells: the rows of `at_cells` hold $z$ at their centers, and `areas` holds their areas, which may
differ. The first term is the constant 1.

Any method will do, if it is right to two decimals. Try `scipy.optimize.minimize`, or Newton's
method with the gradient and the second derivatives from the chapter's proof. Start from the best
constant intensity.
"""

import numpy as np


def poisson_regression(at_points, at_cells, areas):
    raise NotImplementedError
