"""Take the pixel out, and count the different components among its neighbors. Putting it in joins
them all into one, a change of 1 less their number. Taking it out does the reverse.

The search stops as soon as no neighbor is left to account for. If the neighbors touch each other,
that happens within a few steps. Only when they fall into separate groups can it go far, to learn
whether the groups meet elsewhere.
"""

import numpy as np


def count_change(image, i, j):
    x = np.pad(image, 1)
    x[i + 1, j + 1] = 0

    def around(a, b):
        return {(a + p, b + q) for p in (-1, 0, 1) for q in (-1, 0, 1) if x[a + p, b + q]}

    left, pieces = around(i + 1, j + 1), 0
    while left:
        pieces += 1
        queue = [left.pop()]
        found = set(queue)
        while queue and left:
            new = around(*queue.pop(0)) - found
            found |= new
            left -= new
            queue += new
    return pieces - 1 if image[i, j] else 1 - pieces
