"""Write the process.

There are `n` possible objects. A scene is a boolean array of length `n` that says which of them are
present, and `log_posterior(scene)` returns a number. Start from the empty scene, run the process
with a constant death rate at the given temperature, and return the scene at the time `duration`.
Draw all random numbers from `rng`. The numbers are small, so nothing overflows.

Take care at the end: which scene is the process in when the time is up?
"""

import numpy as np


def birth_and_death(log_posterior, n, temperature, duration, rng):
    raise NotImplementedError
