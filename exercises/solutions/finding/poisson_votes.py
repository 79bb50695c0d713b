r"""At the level $a$ the log density is $y \log a - a - \log y!$, and the last term cancels from the
difference. The vote is again linear in the count. It is zero at $(b - a) / \log(b / a)$, which lies
below the midpoint, since the brighter level is also the noisier one.
"""

import numpy as np


def poisson_votes(counts, background, foreground):
    return counts * np.log(foreground / background) - (foreground - background)
