r"""The variance of the sum is the sum of all entries of the covariance matrix: $n$ ones, and
$n(n-1)$ entries $c$. So $n + n(n-1) c \ge 0$, or $c \ge -1/(n-1)$. To reach the bound, take $n$
independent values, subtract their mean from each, and rescale. Their sum is then always zero.

In the plane, any distance is the side of an equilateral triangle, whose corners are three such
values. So no isotropic correlation falls below $-1/2$. The wave $\cos u$ is valid on a line, but it
reaches $-1$, and cannot be valid in the plane.
"""


def lowest_correlation(n):
    return -1 / (n - 1)
