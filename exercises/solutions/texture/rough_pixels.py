"""A bar fits at a place if that pixel and the next ones all have the color. Rolling the other way
spreads each such place over the pixels of its bar. What the bar can paint of the 1s is the opening,
and what it can paint of the 0s is the outside of the closing. The rest is rough. For a bar, these
are just the pixels in runs shorter than `length`.
"""

import numpy as np


def rough_pixels(image, length):
    def painted(color):
        fits = np.all([np.roll(color, -k, axis=1) for k in range(length)], axis=0)
        return np.any([np.roll(fits, k, axis=1) for k in range(length)], axis=0)

    return np.sum(~painted(image) & ~painted(~image))
