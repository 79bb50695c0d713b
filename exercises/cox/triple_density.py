r"""Three points at once.

The rows of `xy`, of shape (3, 2), are three places. Return the product density there, for a field
with this `mean` and the covariance $C(r) = \text{variance} \cdot e^{-r/\text{scale}}$. Then try an
equilateral triangle with sides of a tenth of the scale, at a variance of 2. How many times as
common is it as in a Poisson process of the same intensity?
"""

import numpy as np


def triple_density(xy, mean, variance, scale):
    raise NotImplementedError
