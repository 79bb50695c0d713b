"""One pixel of a filter field.

A field on a torus has one filter, the second difference across, `(1, -2, 1)`. Its `potential` is
a function of an array of responses. Return the probabilities of the levels `0, ..., levels - 1`
for the pixel in row `i` and column `j`, given all the others. How many responses does it enter?
"""

import numpy as np


def level_probabilities(image, i, j, potential, levels):
    raise NotImplementedError
