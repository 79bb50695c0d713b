"""Covered pixels have no vote, so set theirs to zero. Sliding a mask and summing is a correlation.
A convolution would turn the mask by 180 degrees, which goes unnoticed as long as you try only
discs. By default scipy mirrors the image at its edge, and would count some votes twice.
"""

import numpy as np
from scipy import ndimage


def hough_map(votes, covered, mask):
    free = np.where(covered, 0.0, votes)
    return ndimage.correlate(free, mask, mode="constant")
