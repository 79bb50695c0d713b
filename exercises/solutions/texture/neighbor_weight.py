r"""A pixel $x$ enters four differences, one with each neighbor $x_t$. With $m$ for the sum of the
neighbors, its terms are $a \sum_t (x - x_t)^2 + b x^2 = (4a + b) x^2 - 2 a m x$ plus a constant.
Complete the square: the law is normal, with the mean $am / (4a + b)$ and the variance
$1 / (8a + 2b)$. This is the autonormal model.

As $b$ goes to 0, $w$ tends to $1/4$, the edge of the weights that have a joint law. Differences
alone do not notice a constant added to the whole image, so nothing holds its level in place.
"""


def neighbor_weight(a, b):
    return a / (4 * a + b)
