r"""Predict, then look.

Take the penalized Ising model with $\beta = 0$ and a huge fine, $\gamma = 100$. Pixels connect
through their corners too. What does a typical image look like?

- `"a"`: one color
- `"b"`: a few large regions with smooth borders
- `"c"`: almost like coin tosses
- `"d"`: stripes

Answer first. Then look, with `lk.plot(lk.mrf.PenalizedIsing(0, 100).simulate((64, 64)))`.
"""

only_the_fine = None
