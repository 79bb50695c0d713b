r"""A birth is proposed with probability $p$, at a place with density $1/|W|$. The death that undoes
it is proposed with probability $1 - p$, and picks the right one of $n + 1$ points. So the ratio for
a birth gains the factor $(1 - p)/p$, and that for a death is its reciprocal, taken at the smaller
pattern. A death proposed to the empty pattern changes nothing, but still counts as a step.
"""

import numpy as np


def birth_or_death(xy, intensity, width, height, rng):
    p, n = 2 / 3, len(xy)
    scale = width * height * (1 - p) / p
    if rng.random() < p:
        u = rng.random(2) * (width, height)
        if rng.random() * (n + 1) < scale * intensity(u, xy):
            return np.vstack([xy, u])
    elif n > 0:
        i = rng.integers(n)
        others = np.delete(xy, i, axis=0)
        if rng.random() * scale * intensity(xy[i], others) < n:
            return others
    return xy
