"""Divide the product of the densities after the swap by that before it. Python takes `0.0**0` to
be 1, which is just what a hard core needs. If `x` has a close pair, the hard core refuses it, and
the ratio is 0. For large patterns you would work with logarithms.
"""


def swap_probability(x, y, first, second):
    def density(pattern, level):
        return float(level[0]) ** pattern[0] * float(level[1]) ** pattern[1]

    after = density(y, first) * density(x, second)
    before = density(x, first) * density(y, second)
    return min(1.0, after / before)
