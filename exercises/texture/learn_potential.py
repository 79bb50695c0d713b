"""Learn a potential.

A filter has a few possible responses, and `target` is their histogram in a photograph, as shares.
`simulate(potential)` takes an array with one price for each response. It draws an image from that
field, and returns its histogram, which is a little noisy.

Return a potential under which every expected share is within 0.02 of the target. You may call
`simulate` up to 5,000 times, though a few hundred are enough. Note that the histogram is not flat
when all prices are zero.
"""

import numpy as np


def learn_potential(target, simulate):
    raise NotImplementedError
