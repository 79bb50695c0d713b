r"""Write simulated annealing.

Start from the sign of the evidence `h`. Make one Gibbs sweep of $p(x \mid y)^{1/T}$ for each $T$ in
`temperatures`, and return the last image, as spins of $-1$ and $+1$. The prior is the Ising model
with four neighbors and a **free** boundary. All temperatures are positive; do not finish with ICM.

Draw all random numbers from `rng`. Any order of visits will do, and the two colors of a chessboard
make it fast.
"""

import numpy as np


def anneal(h, beta, temperatures, rng):
    raise NotImplementedError
