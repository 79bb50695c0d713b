"""Add up each block of 3 by 3 pixels, first down and then across. If the center is 1, every zero in
the block is a neighbor, so their number is 9 less the sum. `minlength` keeps the classes that do
not occur.
"""

import numpy as np


def neighbor_shares(residuals):
    rows = residuals[:-2] + residuals[1:-1] + residuals[2:]
    blocks = rows[:, :-2] + rows[:, 1:-1] + rows[:, 2:]
    zeros = 9 - blocks[residuals[1:-1, 1:-1] == 1]
    return np.bincount(zeros, minlength=9) / len(zeros)
