r"""The variance of a count.

With pen and paper: a plot of this `area` is so small that the field has one value $Y$ on all of it,
normal with the given `mean` and `variance`. Given $Y$, the count $N$ is Poisson with the mean
$\text{area} \cdot e^Y$. Find the variance of $N$, and return it from the function. Can it be less
than the mean of $N$?
"""

import numpy as np


def count_variance(mean, variance, area):
    raise NotImplementedError
