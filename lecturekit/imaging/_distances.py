"""How far an estimated image is from the truth."""

import math
from typing import Any

import numpy as np

from lecturekit.core import images, validate


def misclassification_rate(a: Any, b: Any) -> float:
    """The share of pixels at which two images of colors differ.

    An image of -1 and +1 counts as one of 0 and 1.
    """
    first, second = images.pixels("a", a), images.pixels("b", b)
    images.same_shape(a=first, b=second)
    first, second = (v.clip(min=0) if np.isin(v, (-1, 1)).all() else v for v in (first, second))
    return float(np.mean(first != second))


def delta_distance(a: Any, b: Any, *, p: float = 2, cutoff: float = 4) -> float:
    r"""Baddeley's (1992) distance between two binary images, in pixels.

    With :math:`d(t, A)` the distance from the pixel t to the nearest foreground pixel of A, cut
    off at `cutoff`, it is the p-th root of the mean of :math:`|d(t, A) - d(t, B)|^p`. Unlike the
    misclassification rate, it counts a stray speck for more than a slightly shifted edge. `p` and
    `cutoff` may be ``inf``; both together give the Hausdorff distance.

    Examples
    --------
    >>> lk.imaging.delta_distance([[1, 0, 0, 0]], [[0, 1, 0, 0]])
    1.0
    """
    from scipy.ndimage import distance_transform_edt

    first, second = images.binary("a", a), images.binary("b", b)
    images.same_shape(a=first, b=second)
    p = p if validate.is_infinity(p) else validate.number("p", p, minimum=1)
    cutoff = cutoff if validate.is_infinity(cutoff) else validate.positive("cutoff", cutoff)
    if np.array_equal(first, second):
        return 0.0
    near, far = (
        np.minimum(distance_transform_edt(~each), cutoff) if each.any() else cutoff
        for each in (first, second)
    )
    gaps = np.abs(near - far)
    top = float(gaps.max())
    if math.inf in (p, top) or top == 0:
        return top
    return top * float(np.mean((gaps / top) ** p)) ** (1 / p)  # scaled, or a large p overflows
