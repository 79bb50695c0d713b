r"""Swap two patterns.

In parallel tempering, the pattern `x` is at a Strauss level with parameters `first`, and `y` at one
with parameters `second`. Each pattern is given as `(points, pairs)`, and each level as
`(beta, gamma)`, with density $\beta^{\text{points}} \gamma^{\text{pairs}}$. Return the probability
of accepting a swap. The second level may be a hard core, with $\gamma = 0$; then `y` has no pairs.
The patterns are small.
"""


def swap_probability(x, y, first, second):
    raise NotImplementedError
