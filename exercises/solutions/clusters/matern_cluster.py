r"""No step is longer than the radius $R$, so that margin is exact. The mean number of parents
grows with the area of the larger square. A uniform point of the disc lies within $t$ of the center
with probability $(t/R)^2$, so its distance is $R \sqrt U$ for a uniform $U$.
"""

import numpy as np


def matern_cluster(parents, offspring, radius, rng):
    margin = radius
    n = rng.poisson(parents * (1 + 2 * margin) ** 2)
    centers = rng.uniform(-margin, 1 + margin, (n, 2))
    xy = np.repeat(centers, rng.poisson(offspring, n), axis=0)
    length = radius * np.sqrt(rng.random(len(xy)))
    angle = 2 * np.pi * rng.random(len(xy))
    xy += np.column_stack([length * np.cos(angle), length * np.sin(angle)])
    return xy[((xy >= 0) & (xy <= 1)).all(axis=1)]
