r"""Predict, then look.

In the unit square, a hard core process with radius 0.1 and $\beta = 200$ has about 40 points. What
happens to the mean count if $\beta$ becomes 2,000?

- `"a"`: it grows tenfold, to about 400
- `"b"`: it grows by $\sqrt{10}$, to about 130
- `"c"`: it grows, but does not even double
- `"d"`: it stays the same, because the square is already full

Answer first. Then look, with
`lk.gibbs.HardCore(2000, 0.1).simulate(lk.Window.rectangle((0, 1), (0, 1)))`.
"""

tenfold_activity = None
