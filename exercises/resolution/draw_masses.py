"""The masses of a gamma field.

Each mass has a gamma prior with this `shape` and `rate`. Site `c` has been assigned `counts[c]`
points, a Poisson number whose mean is the mass times `exposure[c]`. Return one draw of all masses
from their posterior, using `rng`. Read what the second argument of `rng.gamma` means.
"""


def draw_masses(counts, exposure, shape, rate, rng):
    raise NotImplementedError
