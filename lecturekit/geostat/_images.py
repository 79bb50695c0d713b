"""Covariance and kriging for samples that are the pixels of an image."""

from typing import Any

import numpy as np
import xarray as xr

from lecturekit.core import validate
from lecturekit.core.types import Floats
from lecturekit.geostat._covariance import Model
from lecturekit.geostat._places import Places


def image_covariance(image: Any, *, lags: int | None = None) -> xr.Dataset:
    """The covariance of two pixels by their distance: along each axis, and in all directions.

    Each value is the mean product of the pixels' departures from the image's mean, over the pairs
    that the image holds. The sums are taken by FFT, padded so that nothing wraps around.

    Parameters
    ----------
    image : 2-D array or raster
        NaN marks a missing pixel. A raster's cells must be square.
    lags : int, optional
        The last lag, in pixels; by default a third of the shorter side.

    Returns
    -------
    xarray.Dataset
        ``along_x``, ``along_y`` and ``isotropic`` over ``lag``, in the raster's unit. The last
        pools the offsets whose length rounds to the lag; the coordinates ``distance`` and ``pairs``
        give their mean length and their number of pairs. :func:`fit_variogram` takes it.

    Examples
    --------
    >>> stripes = np.indices((12, 12))[1] % 2
    >>> covariance = lk.geostat.image_covariance(stripes, lags=1)
    >>> covariance.along_x.values.round(2), covariance.along_y.values.round(2)
    (array([ 0.25, -0.25]), array([0.25, 0.25]))
    """
    from scipy import fft

    raster = _as_raster(image)
    pixels, known = raster.values, ~np.isnan(raster.values)
    last = (
        max(min(pixels.shape) // 3, 1) if lags is None else validate.count("lags", lags, minimum=1)
    )
    if last >= max(pixels.shape):
        raise ValueError(f"lags must be less than the image's side, but is {last}.")
    steps = np.abs(np.concatenate([np.diff(raster.x), np.diff(raster.y)]))
    if not np.allclose(steps, steps[0], rtol=1e-4, atol=0):
        raise ValueError("image must have square cells; pass image.values to count in pixels.")
    size = [fft.next_fast_len(side + last, real=True) for side in pixels.shape]
    offsets = np.arange(-last, last + 1)

    def lagged_sums(values: Floats) -> Floats:
        sums = fft.irfft2(np.abs(fft.rfft2(values, size)) ** 2, size)
        return sums[np.ix_(offsets, offsets)]

    products = lagged_sums(np.where(known, pixels - pixels[known].mean(), 0))
    pairs = lagged_sums(known.astype(float)).round()
    length = np.hypot(offsets[:, None], offsets)
    ring_pairs, ring_products, ring_length = (
        np.bincount(length.round().astype(int).ravel(), weights.ravel())[: last + 1]
        for weights in (pairs, products, pairs * length)
    )
    unit = {key: value for key, value in raster.x.attrs.items() if key == "units"}
    return xr.Dataset(
        {
            "along_x": ("lag", _mean(products[last, last:], pairs[last, last:])),
            "along_y": ("lag", _mean(products[last:, last], pairs[last:, last])),
            "isotropic": ("lag", _mean(ring_products, ring_pairs)),
        },
        coords={
            "lag": (
                "lag",
                steps[0] * offsets[last:],
                unit if "x" in raster.coords else {"units": "pixels"},
            ),
            "distance": ("lag", steps[0] * _mean(ring_length, ring_pairs)),
            "pairs": ("lag", np.r_[ring_pairs[0], ring_pairs[1:] / 2].astype(np.int64)),
        },
        attrs={"long_name": "covariance"},
    )


def fill_holes(
    image: Any,
    covariance: Model,
    *,
    mean: float | None = None,
    neighbors: int | None = 32,
    progress: bool = True,
) -> xr.Dataset:
    """Predict the NaN pixels of an image by kriging from the others.

    Distances are in the raster's unit, or in pixels for a plain array. `mean` and `neighbors` are
    as for :func:`krige`. The result has the completed image as ``prediction``, and a ``variance``
    that is 0 at the known pixels.

    Examples
    --------
    >>> filled = lk.geostat.fill_holes([[1, np.nan, 3]], lk.geostat.Exponential(1, 2))
    >>> filled.prediction.values.round(6)
    array([[1., 2., 3.]])
    """
    from lecturekit.geostat._kriging import krige

    raster = _as_raster(image)
    holes = raster.isnull()
    known = Places(~holes)
    options: dict[str, Any] = {"mean": mean, "neighbors": neighbors, "progress": progress}
    result = krige(known.xy, known.pick(raster), covariance, holes, **options)
    for name, at_known in (("prediction", raster.values), ("variance", 0)):
        result[name] = result[name].where(holes, at_known)
    return result


def _mean(sums: Any, pairs: Any) -> Floats:
    return sums / np.where(pairs > 0, pairs, np.nan)


def _as_raster(image: Any) -> xr.DataArray:
    labeled = isinstance(image, xr.DataArray) and set(image.dims) == {"y", "x"}
    pixels = validate.floats("image", image.transpose("y", "x") if labeled else image)
    if pixels.ndim != 2 or np.isinf(pixels).any() or np.isfinite(pixels).sum() < 2:
        raise ValueError(
            f"image must be 2-D, with two or more known pixels and none infinite, but has shape "
            f"{pixels.shape} and {np.isfinite(pixels).sum()} finite values."
        )
    validate.moderate("image", pixels)
    return (
        image.transpose("y", "x").copy(data=pixels)
        if labeled
        else xr.DataArray(pixels, dims=("y", "x"))
    )
