r"""Predict, then look.

In the unit square, take $\mu = 5$, $\sigma^2 = 1$ and an exponential correlation. Raise the scale
from 0.02 to 0.2. What happens to the number of points, over many draws?

- `"a"`: its mean and its spread both stay as they are
- `"b"`: its mean stays, and its spread grows
- `"c"`: its mean stays, and its spread shrinks
- `"d"`: its mean grows, as the fertile patches are larger

Answer first. Then look, with ten seeds at each scale in `lk.widgets.cox_process()`.
"""

wider_patches = None
