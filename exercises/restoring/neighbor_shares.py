r"""Count the neighbors of the residuals.

Return $U_0, \dots, U_8$ for an array of zeros and ones: $U_k$ is the share of the ones that have
exactly $k$ zeros among their eight neighbors. Pixels on the image's edge serve only as neighbors.
There is at least one 1 away from the edge.
"""

import numpy as np


def neighbor_shares(residuals):
    raise NotImplementedError
