"""Blur: each pixel becomes a weighted mean of those around it."""

from typing import Any

import numpy as np
import xarray as xr

from lecturekit.core import images, validate
from lecturekit.core.types import Floats


def blur_kernel(kernel: Any = "4-2-1") -> Floats:
    """Weights that add up to 1, from any with odd sides.

    ``"4-2-1"`` weighs the pixel itself by 4, those beside it by 2 and those diagonal to it by 1.

    Examples
    --------
    >>> 16 * lk.imaging.blur_kernel()
    array([[1., 2., 1.],
           [2., 4., 2.],
           [1., 2., 1.]])
    """
    if isinstance(kernel, str):
        validate.choice("kernel", kernel, ["4-2-1"])
        kernel = np.outer([1, 2, 1], [1, 2, 1])
    weights = images.pixels("kernel", kernel)
    if not all(side % 2 for side in weights.shape) or weights.min() < 0 or weights.sum() == 0:
        raise ValueError(
            "kernel must have an odd number of rows and of columns, and weights that are not "
            f"negative nor all zero; it has shape {weights.shape} and a least weight of "
            f"{weights.min():g}."
        )
    return weights / weights.sum()


def blur(image: Any, kernel: Any = "4-2-1") -> xr.DataArray:
    """Convolve with :func:`blur_kernel`. Beyond the edge, the nearest pixel is repeated.

    Examples
    --------
    >>> lk.imaging.blur([[0, 0, 16, 0, 0]]).values
    array([[0., 4., 8., 4., 0.]])
    """
    from scipy.ndimage import convolve

    blurred = convolve(images.pixels("image", image), blur_kernel(kernel), mode="nearest")
    return images.like(image, blurred)
