"""Checks of arguments that are images, and results that keep their coordinates."""

from typing import Any

import numpy as np
import xarray as xr

from lecturekit.core import validate
from lecturekit.core.types import Booleans, Floats, Integers


def pixels(name: str, image: Any, *, missing: bool = False) -> Floats:
    """A new 2-D float array. With `missing`, it may hold NaN."""
    if isinstance(image, xr.DataArray) and set(image.dims) == {"y", "x"}:
        image = image.transpose("y", "x")
    values = validate.floats(name, image)
    if values.ndim != 2 or values.size == 0:
        hint = " Take one channel, or their mean." if values.ndim == 3 else ""
        raise ValueError(f"{name} must be a 2-D image, but has shape {values.shape}.{hint}")
    if (bad := np.isinf(values) if missing else ~np.isfinite(values)).any():
        row, column = np.argwhere(bad)[0]
        raise ValueError(f"{name} is {values[row, column]} at row {row}, column {column}.")
    return validate.moderate(name, values)


def labels(name: str, image: Any, colors: int) -> Integers:
    """Colors numbered from 0. Two colors may also be -1 and +1."""
    values = pixels(name, image)
    if colors == 2 and np.isin(values, (-1, 1)).all():
        values = (values + 1) / 2
    if not np.isin(values, np.arange(colors)).all():
        wanted = "0 and 1, -1 and +1, or be boolean" if colors == 2 else f"0 to {colors - 1}"
        found = np.array2string(np.unique(values), threshold=6)
        raise ValueError(f"{name} must hold only {wanted}, but holds {found}.")
    return values.astype(np.int64)


def binary(name: str, image: Any) -> Booleans:
    return labels(name, image, 2) == 1


def like(image: Any, values: Any, name: str | None = None, **attrs: Any) -> xr.DataArray:
    """`values` over y and x, with the coordinates of `image` if it has any."""
    coords = {}
    if isinstance(image, xr.DataArray):
        coords = {axis: image[axis].variable for axis in ("y", "x") if axis in image.coords}
        attrs |= {key: image.attrs[key] for key in ("origin",) if key in image.attrs}
    return xr.DataArray(values, coords, ("y", "x"), name, attrs)


def same_shape(**images: Any) -> None:
    if len({image.shape for image in images.values()}) > 1:
        found = " and ".join(f"{name} has {image.shape}" for name, image in images.items())
        raise ValueError(f"The images must have one shape, but {found}.")
