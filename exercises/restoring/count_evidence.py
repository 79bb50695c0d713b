"""Evidence from photons.

Each pixel of `counts` is a Poisson count, with the mean `a` where the spin is $-1$ and `b` where it
is $+1$. Return the array of the evidence $h_s$. Some pixels of the camera are dead, and show NaN.
"""

import numpy as np


def count_evidence(counts, a, b):
    raise NotImplementedError
