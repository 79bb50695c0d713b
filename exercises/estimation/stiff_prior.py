r"""Predict, then look.

Estimate the interaction function of the amacrine cells, and let the prior's variance $\sigma^2$
shrink toward zero. What does the estimate approach?

- `"a"`: a level line at the average height of the unsmoothed estimate
- `"b"`: a straight line that rises from 0 to 1
- `"c"`: a level line at 1
- `"d"`: the unsmoothed estimate

Answer first. Then look, with `lk.widgets.pair_potential()` and its slider at the far left.
"""

stiff_prior = None
