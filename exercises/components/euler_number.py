r"""Count without connecting.

For an array of zeros and ones, return the sum of $\chi(K)$ over the components of ones: their
number less the number of their holes. Pixels of ones connect through corners too.

You need not find the components. Pad the image with zeros, and count three kinds of $2 \times 2$
blocks: those with a single 1, those with three, and those with two on a diagonal. Work out their
coefficients from a lone pixel, an L of three pixels, and two pixels that meet at a corner.
"""

import numpy as np


def euler_number(image):
    raise NotImplementedError
