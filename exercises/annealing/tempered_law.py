"""Temper without overflow.

Given an array with the log posterior of every scene, return their probabilities at a temperature.
Real log posteriors run into the thousands, and `np.exp` overflows beyond 709. Your function must
work for those too, and at a temperature of 0.01.
"""

import numpy as np


def tempered_law(log_posteriors, temperature):
    raise NotImplementedError
