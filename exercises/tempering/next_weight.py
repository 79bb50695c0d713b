r"""A weight from one run.

An Ising model has the density $e^{\beta S(x)} / Z(\beta)$, where $S$ is the agreement. Write
$Z(\beta') / Z(\beta)$ as an expectation under $\beta$. Estimate it by an average over the array
`agreements`, drawn at `beta`, and return what must be *added* to the log weight of `beta` to get
that of `next_beta`. In a large image $S$ is over 100,000, so beware of overflow.
"""

import numpy as np


def next_weight(agreements, beta, next_beta):
    raise NotImplementedError
