r"""Write the heart of the sampler.

Take 0 as the background, and give every component of ones the weight $e^\theta$. The Metropolis
ratio for flipping a pixel is then $e^{\theta\Delta}$, where $\Delta$ is the change in the number of
those components. Return $\Delta$ for the pixel in row `i` and column `j`, which may be 0 or 1.
Pixels connect through sides and corners.

Any correct method passes. But try to search only from the pixel's neighbors. When can you tell the
answer from those eight alone?
"""

import numpy as np


def count_change(image, i, j):
    raise NotImplementedError
