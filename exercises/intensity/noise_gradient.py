"""The gradient, with any square root.

The field is `mean + root @ xi`, where `root` is a matrix with one row for each cell. It need not
be symmetric. The vectors `counts` and `areas` have one entry for each cell, and a cell that nobody
looked at has the area 0. Return the gradient of the log posterior with respect to `xi`.
"""

import numpy as np


def noise_gradient(xi, root, mean, counts, areas):
    raise NotImplementedError
