r"""For a fixed scale, this is a regression through the origin of $(\log \hat g)^q$ on $\rho^q$. Its
slope $B/A$ estimates $\sigma^{2q}$, so undo the power at the end. The sum of squares that remains
is a constant less $B^2/A$.
"""

import numpy as np


def profile_contrast(r, log_g, scales, power):
    shapes = np.exp(-r / scales[:, None]) ** power
    a, b = (shapes**2).sum(axis=1), shapes @ log_g**power
    best = np.argmax(b**2 / a)
    return (b[best] / a[best]) ** (1 / power), scales[best]
