r"""Neighbors that depend on the pattern.

Each of the points `xy`, an array of shape `(n, 2)` that may be empty, carries a disc of the given
`radius`. Return the number $k$ of connected components of their union that a new disc at `u` would
touch. The random cluster model has the conditional intensity $\beta \gamma^k$. You may use
`scipy.sparse.csgraph.connected_components`.
"""

import numpy as np


def touched_components(u, xy, radius):
    raise NotImplementedError
