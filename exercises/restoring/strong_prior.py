r"""Predict, then look.

Restore the chapter's picture with an absurdly strong prior, $\beta = 50$, once by ICM and once by
the exact cut. Which of the two estimates has only one color?

- `"a"`: both
- `"b"`: only that of ICM
- `"c"`: only that of the cut
- `"d"`: neither

Answer first. Then look, with `lk.mrf.restore` and `lk.mrf.Ising(50, boundary="free")`.
"""

strong_prior = None
