r"""Within $1 / \sqrt{\operatorname{Var} Y}$ of the pivot, the effective sample size stays near
$n/e$ or above. So search that range on a grid. A maximum at an end of the range means that the top
lies further on. Once the maximum is in the middle half, the weights there are good, and we can
stop.

Each round moves by at most one local standard error. That is slow from a distant start, but it
never uses the curve where it is wrong. In the library, it is `search="importance"`.
"""

import numpy as np


def climb(observed, simulate, start):
    pivot = start
    for _ in range(200):
        simulated = simulate(pivot, 1000)
        reach = 1 / simulated.std()
        shifts = np.linspace(-reach, reach, 101)
        curve = -np.log(np.exp(np.outer(shifts, simulated - observed)).mean(axis=1))
        shift = shifts[curve.argmax()]
        pivot = pivot + shift
        if abs(shift) < reach / 2:
            break
    return pivot
