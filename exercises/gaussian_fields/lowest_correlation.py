r"""How negative can it get?

With pen and paper: $n \ge 2$ values have variance 1, and every two of them have the same
correlation $c$. Find the variance of their sum, and from it the lowest $c$ that is possible. Return
that from the function. Can you construct values that reach it?

What follows for an isotropic correlation function in the plane? Think of a triangle.
"""


def lowest_correlation(n):
    raise NotImplementedError
