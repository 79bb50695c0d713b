r"""One cell or two?

With pen and paper: under the joint prior on a rectangle, find $P(k = 2) / P(k = 1)$, given
`expected` $= \kappa |W|$ and the smoothing `w`. Two cells are always neighbors.
"""


def odds_of_two(expected, w):
    raise NotImplementedError
