"""Write a reversible jump.

A state is an array of `levels`, which may be empty. In the prior, their number is Poisson with the
mean `expected`, and they are independent and standard normal. `log_likelihood(levels)` does not
depend on their order. Make one birth or death step that keeps the posterior, and return the new
array. Draw a newborn level from a normal law with the **standard deviation 2**, so that the
proposal's density does not cancel.
"""

import numpy as np


def birth_or_death(levels, expected, log_likelihood, rng):
    raise NotImplementedError
