"""Predict, then look.

Samples lie on a slope: each value is 0.1 times its x coordinate, plus independent noise of
variance 1. No two of them are correlated. What does their variogram look like?

- `"a"`: flat, at 1
- `"b"`: it starts at 1 and rises in a straight line
- `"c"`: it starts at 1 and rises ever faster
- `"d"`: it starts at 0 and levels off at 1

Answer first. Then look: take `xy = rng.uniform(0, 100, (500, 2))` and
`z = 0.1 * xy[:, 0] + rng.normal(size=500)`, and draw `lk.plot(lk.geostat.variogram(xy, z))`. What
changes with `direction=[0, 90]`, or with `trend=1`, which first subtracts a fitted plane?
"""

tilted_noise = None
