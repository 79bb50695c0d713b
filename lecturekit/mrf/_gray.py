"""Gray levels, restored under a quadratic penalty."""

from typing import Any

import numpy as np
import xarray as xr

from lecturekit import imaging
from lecturekit.core import images, validate
from lecturekit.core.types import Floats


def restore_gray(image: Any, *, weight: float | None = None, blur: Any = None) -> xr.Dataset:
    r"""The image :math:`\theta` that minimizes
    :math:`\|y - h(\theta)\|^2 + w \sum_{s \sim t} (\theta_s - \theta_t)^2`.

    The sum is over pairs of pixels side by side. The cosine transform turns both terms into sums
    over frequencies, so the solution is exact and quick.

    Parameters
    ----------
    image : array_like
        The picture y, with no missing pixel.
    weight : float, optional
        w. By default it minimizes the generalized cross-validation score: the mean squared
        residual over :math:`(1 - \operatorname{tr} A / n)^2`, where A takes y to its fit.
    blur : array_like or "4-2-1", optional
        The kernel h, symmetric in both directions. Beyond its edge the image is mirrored, which
        for a 3 x 3 kernel is what :func:`lecturekit.imaging.blur` does.

    Returns
    -------
    xarray.Dataset
        The ``estimate``; the ``weight`` that was used; the noise's ``sd`` as the residuals imply
        it; and the ``score`` over some ``trial_weight``.

    Examples
    --------
    >>> lk.mrf.restore_gray([[0, 3]], weight=1).estimate.values.round(6)
    array([[1., 2.]])
    """
    from scipy import fft
    from scipy.optimize import minimize_scalar

    pixels = images.pixels("image", image)
    if pixels.size < 2:
        raise ValueError("image must have at least two pixels.")
    kernel = np.ones((1, 1)) if blur is None else imaging.blur_kernel(blur)
    if not (np.allclose(kernel, kernel[::-1]) and np.allclose(kernel, kernel[:, ::-1])):
        raise ValueError("blur must be symmetric from top to bottom and from left to right.")
    down, across = (np.pi * np.arange(side) / side for side in pixels.shape)
    waves = [
        np.cos(np.outer(f, np.arange(s) - s // 2))
        for f, s in zip((down, across), kernel.shape, strict=True)
    ]
    gain = waves[0] @ kernel @ waves[1].T
    roughness = 4 - 2 * np.add.outer(np.cos(down), np.cos(across))
    spectrum = fft.dctn(pixels, norm="ortho")
    power, passed = spectrum**2, gain**2

    def lost(log_weight: float) -> Floats:
        penalty = np.exp(log_weight) * roughness
        return penalty / (passed + penalty)

    def score(log_weight: float) -> float:
        share = lost(log_weight)
        return float(np.mean(share**2 * power) / share.mean() ** 2)

    trials = np.linspace(-14, 2 * np.log(max(pixels.shape)) + 2, 30)
    scores = np.array([score(trial) for trial in trials])
    if weight is None:
        best = int(scores.argmin())
        bounds = trials[max(best - 1, 0)], trials[min(best + 1, len(trials) - 1)]
        weight = float(np.exp(minimize_scalar(score, bounds=bounds, options={"xatol": 1e-3}).x))
    share = lost(np.log(validate.positive("weight", weight)))
    estimate = fft.idctn(gain * spectrum / (passed + weight * roughness), norm="ortho")
    return xr.Dataset(
        {
            "estimate": images.like(image, estimate),
            "weight": weight,
            "sd": np.sqrt(np.sum(share**2 * power) / share.sum()),
            "score": ("trial_weight", scores),
        },
        {"trial_weight": np.exp(trials)},
        {"result": "map"},
    )
