r"""The square has the perimeter $4k$, and the light component gains as much. With the fine, the
cost is $8\beta k + \gamma / k^2$. Its derivative is zero at $k^3 = \gamma / (4\beta)$.

For $\beta = 0.483$ and $\gamma = 17$ that is $k \approx 2$, at a cost of 12. A lone pixel costs 21,
and so is some 7,000 times less likely. A sampler that flips single pixels must pass through that
state to make any island at all.
"""


def cheapest_island(beta, gamma):
    return (gamma / (4 * beta)) ** (1 / 3)
