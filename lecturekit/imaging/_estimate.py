"""Levels and noise, read off a picture's histogram."""

from typing import Any

import numpy as np

from lecturekit.core import images, validate
from lecturekit.imaging._noise import GaussianNoise


def estimate_noise(
    image: Any, *, threshold: float | None = None, smoothing: float = 0
) -> GaussianNoise:
    """Cut a picture into dark and bright; their means are the levels, their spread the noise.

    The dark level comes first. Where the noise is as large as the contrast, the cut sorts the noise
    itself, so the levels come out too far apart and the sd too small; `smoothing` helps.

    Parameters
    ----------
    image : array_like
        NaN is missing.
    threshold : float, optional
        By default the cut that leaves the least variance within the two classes.
    smoothing : float
        Classify each pixel by a Gaussian-weighted mean of the *others*, with this standard
        deviation in pixels. Its own noise then has no say in its class.

    Examples
    --------
    >>> lk.imaging.estimate_noise([[1, 3, 11, 13]])
    GaussianNoise(levels=(2.0, 12.0), sd=1.0)
    """
    from scipy.ndimage import gaussian_filter

    values = images.pixels("image", image, missing=True)
    known = ~np.isnan(values)
    guide = values[known]
    if validate.number("smoothing", smoothing, minimum=0) > 0:
        width = min(max(smoothing, 0.3), max(values.shape))
        own = gaussian_filter(np.ones((1, 1)), width, mode="constant").item()
        total, weight = (
            (gaussian_filter(a, width, mode="constant") - own * a)[known]
            for a in (np.nan_to_num(values), known.astype(float))
        )
        guide = np.divide(total, weight, out=guide, where=weight > 1e-9)
    values = values[known]
    if len(values) == 0 or np.ptp(guide) == 0:
        raise ValueError("image has only one value, so it has no two levels.")
    if threshold is None:
        ordered, sizes = np.sort(guide), np.arange(1, len(guide))
        between = np.cumsum(ordered - ordered.mean())[:-1] ** 2 / sizes / sizes[::-1]
        threshold = ordered[between.argmax()]
    bright = guide > validate.number("threshold", threshold)
    if bright.all() or not bright.any():
        raise ValueError(f"threshold must lie within {guide.min():g} to {guide.max():g}.")
    levels = values[~bright].mean(), values[bright].mean()
    sd = np.sqrt(np.mean((values - np.take(levels, bright)) ** 2))
    if sd == 0:
        raise ValueError("image has just two values, so it has no Gaussian noise: try FlipNoise.")
    return GaussianNoise(levels, sd)
