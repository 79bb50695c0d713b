"""The chain goes to each neighbor with probability $q = a/2$, so $t_0 = 1/q$. From a higher level,
a step down costs $t_{k-1} + t_k$ more, and staying costs $t_k$ more:
$t_k = 1 + q(t_{k-1} + t_k) + (1 - 2q) t_k$. Hence $t_k = t_{k-1} + 1/q = (k + 1)/q$.

The sum from $k = 0$ to $M - 2$ is $M(M - 1)/a$, and the way back takes as long. Twice the levels
cost about four times the steps, which a higher rate can seldom repay. A real chain is usually
slower still, as its state needs time to adapt to each level.
"""


def round_trip(levels, rate):
    return 2 * levels * (levels - 1) / rate
