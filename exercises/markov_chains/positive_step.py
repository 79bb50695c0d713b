r"""Write a Metropolis-Hastings step.

For a positive quantity, such as a variance, it is natural to propose $y = x e^{s\varepsilon}$,
where $\varepsilon$ is standard normal and $s$ is `sd`. This proposal is not symmetric. Find
$q(y \mid x)$, write one step from `x`, and return the next state. `log_density` is the logarithm of
the target, up to a constant that may be huge. Draw all random numbers from `rng`.
"""

import numpy as np


def positive_step(x, log_density, sd, rng):
    raise NotImplementedError
