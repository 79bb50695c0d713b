r"""The reference Poisson process has $n$ points with probability $e^{-|W|} |W|^n / n!$. Wherever
they lie, they form $n(n-1)/2$ pairs, so $P(N = n)$ is proportional to
$(\beta |W|)^n \gamma^{n(n-1)/2} / n!$. One more point brings a factor $\beta |W|$, a factor
$\gamma$ for each of its $n$ new pairs, and $1/(n + 1)$ from the factorial.

With $\gamma > 1$ the ratio grows without bound, so the probabilities cannot add up to 1.
"""


def count_ratio(n, beta, gamma, area):
    return beta * area * gamma**n / (n + 1)
