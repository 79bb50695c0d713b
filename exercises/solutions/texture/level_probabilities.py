"""The pixel enters three responses: as the filter's left, middle and right pixel. So it has four
neighbors, two on each side. Try each level in the middle of these five pixels, and add up the three
prices. Subtracting the least energy changes no probability, and keeps the exponentials from all
rounding to zero.
"""

import numpy as np


def level_probabilities(image, i, j, potential, levels):
    five = image[i, np.arange(j - 2, j + 3) % image.shape[1]]
    energy = np.zeros(levels)
    for level in range(levels):
        five[2] = level
        responses = five[:-2] - 2 * five[1:-1] + five[2:]
        energy[level] = potential(responses).sum()
    odds = np.exp(energy.min() - energy)
    return odds / odds.sum()
