r"""The log density is $y \log\theta - \theta - \log y!$, and the last term cancels from the
difference. The vote is again linear in the count. It is zero at $(\theta_1 - \theta_0) /
\log(\theta_1 / \theta_0)$, which lies below the midpoint, since the brighter level is also the
noisier one.
"""

import numpy as np


def poisson_votes(counts, background, foreground):
    return counts * np.log(foreground / background) - (foreground - background)
