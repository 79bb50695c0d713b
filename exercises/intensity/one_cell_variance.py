"""How much does one cell learn?

With pen and paper: a single cell of this `area` holds $n$ points, and its $Y$ has a normal prior
with this `variance`. Write down the log posterior, and differentiate it twice. Near its `mode`, the
posterior is like a normal law, whose variance is minus one over that second derivative. Return this
variance. Why does the function need neither $n$ nor the prior mean?
"""

import numpy as np


def one_cell_variance(mode, variance, area):
    raise NotImplementedError
