r"""Let $\lambda_0$ be the intensity of the proposals, and $a = \lambda_0 \pi d^2$. A point born at
$t$ has a Poisson number of older rivals, with mean $a t$, so it stays with probability
$(1 + a t)\, e^{-a t}$. Integrate over $t$ from 0 to 1, by parts, and multiply by $\lambda_0$:

$$
\lambda = \frac{2 - (2 + a)\, e^{-a}}{\pi d^2}.
$$

The limit is $2 / (\pi d^2)$, twice that of kind 2. The hard core is gone: two points that have no
rival but each other both stay, however close they are.
"""

import numpy as np


def tolerant_core(proposed, d):
    disc = np.pi * d**2
    a = proposed * disc
    return (2 - (2 + a) * np.exp(-a)) / disc
