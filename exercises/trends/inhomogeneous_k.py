r"""Weigh the pairs.

Return the inhomogeneous $K$ at one distance `r`, for the points `xy` in a rectangle whose width
and height are the array `sides`, or $(a, b)$. The array `intensity` holds $\lambda$ at each point.
Use the translation correction: a pair that lies $(d_x, d_y)$ apart has the edge weight
$ab / ((a - |d_x|)(b - |d_y|))$.
"""

import numpy as np


def inhomogeneous_k(xy, intensity, r, sides):
    raise NotImplementedError
