r"""Move a sample to another parameter.

The array `simulated` holds agreements drawn at `pivot`. Use importance weights to estimate the mean
agreement at `beta`, without a new simulation. Return that weighted mean and the effective sample
size of the weights. Your function must also work for an image as large as the heather map, whose
agreement is about 30,000.
"""

import numpy as np


def reweighted_mean(simulated, pivot, beta):
    raise NotImplementedError
