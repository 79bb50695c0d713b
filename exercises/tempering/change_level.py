r"""Write the step between levels.

The state $x$ is at level `k`. The array `log_densities` holds $\log q_j(x)$ for every level $j$,
and may hold `-np.inf` at levels other than `k`. Return the next level, so that the joint law with
these `log_weights` is kept. Draw all random numbers from `rng`.

The check accepts any valid step. For a challenge, never waste a proposal: from an end, always
propose its one neighbor. What does that do to the ratio?
"""

import numpy as np


def change_level(k, log_densities, log_weights, rng):
    raise NotImplementedError
