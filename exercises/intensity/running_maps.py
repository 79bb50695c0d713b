"""Maps without memory.

`fields` yields draws of $Y$, one array at a time, and can be gone through only once. Return two
arrays: the posterior mean of the intensity, and the posterior probability that the intensity
exceeds `threshold`. Try to do it without storing the draws.
"""

import numpy as np


def running_maps(fields, threshold):
    raise NotImplementedError
