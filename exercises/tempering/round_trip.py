"""How long is a round trip?

With pen and paper: a chain has $M$ `levels`. In each step it proposes to go up or down, with
probability one half each. A proposal past an end is refused, and any other is accepted with
probability $a$, the `rate`. Return the mean number of steps from level 0 to level $M - 1$ and back.

Begin with $t_k$, the mean time from level $k$ to level $k + 1$, and condition on the first step.
"""


def round_trip(levels, rate):
    raise NotImplementedError
