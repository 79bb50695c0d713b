"""Votes from photons.

In dim light, a pixel's value is a Poisson count. Its mean is `background` off the objects and
`foreground` on them. Return the array of votes for the image `counts`. At which count does a pixel
change sides? Is that the midpoint of the two levels?
"""

import numpy as np


def poisson_votes(counts, background, foreground):
    raise NotImplementedError
