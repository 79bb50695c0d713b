r"""Quadratic potentials.

With pen and paper: let the pixels on a torus be real numbers. Take the differences across and down,
each with the potential $a r^2$, and the pixel itself with the potential $b r^2$, where $a, b > 0$.
Show that a pixel, given the rest, is normal with a mean of $w$ times the *sum* of its four
neighbors. Return $w$. What happens as $b$ goes to 0, and why?
"""


def neighbor_weight(a, b):
    raise NotImplementedError
