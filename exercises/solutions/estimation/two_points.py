r"""Wherever the first point lies, the second has weight $\gamma$ on a share $q$ of the torus and
weight 1 on the rest. So it is close with probability $P = \gamma q / (\gamma q + 1 - q)$. The count
$k$ is binomial, and the likelihood is highest at $P = k / m$. Solving for $\gamma$ gives a ratio of
odds,

$$
\hat\gamma = \frac{k / (m - k)}{q / (1 - q)}.
$$

Observed over expected is $k / (mq)$. The two agree when close pairs are rare, both with and
without interaction. That is why the Poisson approximation is good for sparse patterns only.
"""


def two_points(k, m, q):
    return k / (m - k) * (1 - q) / q
