"""Write a sampler for any model.

Write one Metropolis-Hastings step that proposes a birth or a death, and return the pattern after
it, an array of shape `(n, 2)`. The window is the rectangle from `(0, 0)` to `(width, height)`, and
`xy` may be empty. All that you know of the model is the function `intensity(u, others)`, the
conditional intensity at `u` given an array of *other* points. Draw all random numbers from `rng`.

Try it without looking back. For a harder task, propose births with probability 2/3 and deaths with
1/3, and find the ratios that keep the law right. The check accepts both.
"""

import numpy as np


def birth_or_death(xy, intensity, width, height, rng):
    raise NotImplementedError
