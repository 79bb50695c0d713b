r"""A very small window.

With pen and paper: take a Strauss process in a window so small that every two points in it are
neighbors. Find $P(N = n)$ up to a constant, where $N$ is the number of points, and return
$P(N = n + 1) / P(N = n)$ from the function. What does this ratio say about $\gamma > 1$?
"""


def count_ratio(n, beta, gamma, area):
    raise NotImplementedError
