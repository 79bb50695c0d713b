r"""Write the sampler.

Make one step of MALA from the vector `xi`, and return the new state, which is the old one if the
proposal is refused. `log_density` and `gradient` are functions of such a vector. The proposal is
normal, with the mean $\xi + \frac h2 \nabla(\xi)$ and the *variance* `h` in each coordinate.
Draw all random numbers from `rng`. Try it before you look back at the chapter's code.
"""

import numpy as np


def langevin_step(xi, log_density, gradient, h, rng):
    raise NotImplementedError
