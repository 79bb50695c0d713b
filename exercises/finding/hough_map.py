"""The Hough transform of any shape.

`mask` is a boolean array with odd sides. An object at a pixel covers what the mask covers when its
middle is laid on that pixel. `covered` is the silhouette of the scene so far. Return, for every
pixel, the log likelihood ratio for adding the object there.

The mask need not be symmetric, and there are no votes beyond the image's edge.
"""

import numpy as np
from scipy import ndimage


def hough_map(votes, covered, mask):
    raise NotImplementedError
