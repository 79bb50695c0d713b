r"""The smallest square that survives.

With pen and paper: a binary picture shows a square of $k \times k$ pixels of $+1$, far from the
border, and is $-1$ everywhere else. You assume that each pixel was flipped with probability
$q < 1/2$, and take an Ising prior with four neighbors. Compare the posterior of the image that
keeps the whole square with that of the image without it. At which side $k$ are they equal?
Return it as a real number.
"""

import numpy as np


def smallest_square(beta, q):
    raise NotImplementedError
