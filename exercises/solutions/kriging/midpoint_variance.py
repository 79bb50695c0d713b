r"""By symmetry the weights are equal, and as they add up to 1, both are $1/2$. Then $w^\top c = a$
and $w^\top \Sigma w = (1 + b)/2$, so the mean squared error is $1 - 2a + (1 + b)/2$.

With $a = b = 0$ this is $3/2$. The samples then tell us only about the mean, and the variance $1/2$
of their average adds to the target's own. Simple kriging, which is given the mean, has weights
$a/(1 + b)$ and variance $1 - 2a^2/(1 + b)$, which is never above 1.
"""


def midpoint_variance(a, b):
    return 1 - 2 * a + (1 + b) / 2
