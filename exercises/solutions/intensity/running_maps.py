"""Both maps are means, so two running sums and a counter are enough. Take the exponential *before*
you average. The threshold is an intensity, so it is compared with $e^Y$ too.
"""

import numpy as np


def running_maps(fields, threshold):
    total, above, draws = 0.0, 0, 0
    for field in fields:
        total = total + np.exp(field)
        above = above + (np.exp(field) > threshold)
        draws += 1
    return total / draws, above / draws
