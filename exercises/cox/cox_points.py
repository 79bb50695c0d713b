r"""Write the simulator.

Simulate a log Gaussian Cox process in the unit square, cut into `side` by `side` cells. The field
is constant on each cell. At their centers it has this `mean` and the covariance
$\text{variance} \cdot e^{-r/\text{scale}}$. Return the points as an array of shape (n, 2), and draw
all random numbers from `rng`. Use NumPy alone: the grid is small enough for a Cholesky factor.
"""

import numpy as np


def cox_points(mean, variance, scale, side, rng):
    raise NotImplementedError
