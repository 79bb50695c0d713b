"""Count the rough pixels.

`image` is a Boolean array on a torus, and the element is a bar across: one row of `length` pixels.
Return the number of pixels that lie in the closing but not in the opening. Try it with `np.roll`:
first find where the bar fits, then paint all those copies, and do so for both colors.
"""

import numpy as np


def rough_pixels(image, length):
    raise NotImplementedError
