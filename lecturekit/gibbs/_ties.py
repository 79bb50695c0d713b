"""Rounded data lie exactly a radius apart, and must count alike at any origin and in any unit."""

import math

from lecturekit.core.jit import inline
from lecturekit.core.types import Floats


@inline
def slack_of(distances: Floats, offsets: Floats) -> float:
    """The rounding error of the coordinates, which the search took off each distance."""
    slack = 0.0
    for k in range(len(distances)):
        if distances[k] > 0:
            slack = math.sqrt(offsets[k, 0] ** 2 + offsets[k, 1] ** 2) - distances[k]
            break
    return max(slack, 0.0)
