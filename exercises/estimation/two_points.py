r"""A likelihood that you can write down.

With pen and paper: a Strauss process on a torus is conditioned to have exactly two points. The disc
of interaction covers a share $q = \pi R^2 / |W|$ of the torus. Find the probability that the two
points lie within $R$ of each other.

You see `m` independent such patterns, and in `k` of them the points are that close, with
$0 < k < m$. Return the maximum likelihood estimate of $\gamma$. How does it compare with the
observed number of close pairs divided by the number expected without interaction?
"""


def two_points(k, m, q):
    raise NotImplementedError
