"""An intensity given as a number, a function or a raster, read at some points."""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from lecturekit.core import validate
from lecturekit.core.pattern import PointPattern
from lecturekit.core.raster import Raster
from lecturekit.core.types import Floats
from lecturekit.core.window import Window

IntensityFunction: TypeAlias = Callable[[Floats, Floats], ArrayLike]
Intensity: TypeAlias = float | IntensityFunction | xr.DataArray | Floats


def intensity_at(intensity: Any, xy: Floats, window: Window) -> Floats:
    return values_at("intensity", intensity, xy, window)


def is_per_point(intensity: Any) -> bool:
    return np.ndim(intensity) == 1


def reciprocal_intensity(intensity: Any, pattern: PointPattern) -> Floats | None:
    """The weight of each point in an inhomogeneous summary."""
    if intensity is None:
        return None
    values = intensity_at(intensity, pattern.xy, pattern.window)
    if len(zero := np.flatnonzero(values == 0)):
        raise ValueError(f"intensity must be above zero at every point, but is 0 at row {zero[0]}.")
    return 1 / values


def values_at(name: str, intensity: Any, xy: Floats, window: Window) -> Floats:
    """One finite value, zero or more, for each point."""
    if callable(intensity):
        values = _call(name, intensity, xy)
    elif np.ndim(intensity) == 0:
        values = np.full(len(xy), validate.number(name, intensity))
    elif np.ndim(intensity) == 1:
        values = validate.floats(name, intensity)
    else:
        values = Raster.of(name, intensity).over(name, window).at(xy)
    if values.shape != (len(xy),):
        raise ValueError(
            f"{name} must give one value for each of {len(xy)} points, "
            f"but gave shape {values.shape}."
        )
    bad = np.flatnonzero(~(np.isfinite(values) & (values >= 0)))
    if len(bad):
        x, y = xy[bad[0]]
        raise ValueError(
            f"{name} must be finite and not negative, but is {values[bad[0]]} at ({x:g}, {y:g})."
        )
    return values


def _call(name: str, function: IntensityFunction, xy: Floats) -> Floats:
    try:
        values = function(xy[:, 0].copy(), xy[:, 1].copy())
    except (TypeError, ValueError) as error:
        raise type(error)(
            f"{name} is called as f(x, y) with two arrays, such as lambda x, y: 200 * x "
            f"(np.vectorize adapts a function of two numbers), and this one failed: {error}"
        ) from error
    values = validate.floats(f"The result of {name}", values)
    return np.full(len(xy), values) if values.ndim == 0 else values
