"""Walk along a boundary with the ones on your left. Around a component you make four more left
turns than right turns, and around a hole four fewer. A block with a single 1 is a left turn, and
one with three a right turn. A diagonal block is two right turns, since its pixels are connected.

So a model that weighs the Euler characteristic is still a Markov random field. One that weighs the
number of components alone is not.
"""

import numpy as np


def euler_number(image):
    x = np.pad(image, 1)
    a, b, c, d = x[:-1, :-1], x[:-1, 1:], x[1:, :-1], x[1:, 1:]
    ones = a + b + c + d
    diagonal = (ones == 2) & (a == d)
    return (np.sum(ones == 1) - np.sum(ones == 3) - 2 * np.sum(diagonal)) // 4
