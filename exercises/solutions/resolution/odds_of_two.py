r"""The Poisson process gives $k$ cells the weight $(\kappa |W|)^k / k!$, and the joint prior
multiplies that by $Z(z)$. For one cell, $Z = 1$. For two, the matrix has $1 + w$ on its diagonal
and $-w$ off it, so its determinant is $1 + 2w$ wherever the generators lie.
"""


def odds_of_two(expected, w):
    return expected / 2 / (1 + 2 * w) ** 0.5
