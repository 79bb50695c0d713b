r"""The log probability of the count $y$ at the mean $b$ is $y \log b - b - \log y!$, and the
factorial cancels from the ratio. A dead pixel favors neither color, so its evidence is zero. That
is not the same as a count of zero, which speaks for the lower mean.
"""

import numpy as np


def count_evidence(counts, a, b):
    h = (counts * np.log(b / a) - (b - a)) / 2
    return np.where(np.isnan(counts), 0, h)
