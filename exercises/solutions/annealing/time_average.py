"""Each count is weighted by its sojourn time, and the last one lasts until the end. The plain mean
would be too low for a cold process: half of its events leave a scene with a disc missing, but such
a scene lasts almost no time.
"""

import numpy as np


def time_average(times, counts, end):
    sojourns = np.diff(times, append=end)
    return np.sum(counts * sojourns) / np.sum(sojourns)
