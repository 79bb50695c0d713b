"""On a line, cells meet halfway between their generators, and the outer ones reach to the ends of
the window. The counts are then a histogram.
"""

import numpy as np


def step_likelihood(generators, levels, points):
    borders = np.r_[0, (generators[1:] + generators[:-1]) / 2, 1]
    counts = np.histogram(points, borders)[0]
    return counts @ levels - np.diff(borders) @ np.exp(levels)
