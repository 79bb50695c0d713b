"""Observed over expected.

The rows of `xy` are $n$ points on a square torus with the given `side`. The increasing array
`radii` holds the outer ends of the steps; the first step starts at 0, and the last ends before half
the side. For each step, return the number of pairs whose distance on the torus falls in it, divided
by the number expected if the points were independent and uniform. Use the exact number of pairs,
$n(n-1)/2$.
"""

import numpy as np


def poisson_start(xy, side, radii):
    raise NotImplementedError
