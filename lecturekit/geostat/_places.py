"""Where a field is wanted, and how its values there are labeled."""

from typing import Any

import numpy as np
import xarray as xr

from lecturekit.core import validate
from lecturekit.core.types import Floats
from lecturekit.core.window import Window


class Places:
    """Scattered points, or the cells of a grid; of a boolean grid, only the true ones."""

    def __init__(self, at: Any) -> None:
        self.grid: xr.DataArray | None = None
        if isinstance(at, Window):
            raise TypeError("at must be points or a grid: use window.grid((rows, columns)).")
        if isinstance(at, xr.DataArray) and set(at.dims) == {"y", "x"}:
            self.grid = at.transpose("y", "x")
            self.inside = self.grid.values if at.dtype == bool else np.ones(self.grid.shape, bool)
            self.x, self.y = validate.finite("at.x", at.x), validate.finite("at.y", at.y)
        else:
            self._xy = validate.coordinates("at", at)

    @property
    def xy(self) -> Floats:
        if self.grid is None:
            return self._xy
        rows, columns = np.nonzero(self.inside)
        return np.column_stack([self.x[columns], self.y[rows]])

    def pick(self, values: Any) -> Any:
        """Of values given on the whole grid, those at the places; anything else as it is."""
        if self.grid is None:
            return values
        if isinstance(values, xr.DataArray) and set(values.dims) >= {"y", "x"}:
            values = values.transpose("y", "x", ...)
        on_grid = np.shape(values)[:2] == self.grid.shape
        return np.asarray(values)[self.inside] if on_grid else values

    def label(self, values: Floats, name: str, extra: tuple[str, ...] = ()) -> xr.DataArray:
        """`values` has the places along its first axis, and then the dims `extra`."""
        if self.grid is None:
            coords = {"x": ("place", self._xy[:, 0]), "y": ("place", self._xy[:, 1])}
            return xr.DataArray(values, coords, ("place", *extra), name)
        full = np.full((*self.grid.shape, *values.shape[1:]), np.nan)
        full[self.inside] = values
        axes = {axis: self.grid[axis].variable for axis in "yx" if axis in self.grid.coords}
        return xr.DataArray(full, axes, ("y", "x", *extra), name)

    def label_draws(self, fields: Floats, draws: int | None) -> xr.DataArray:
        """One column a realization; without `draws`, the one realization has no such dim."""
        if draws is None:
            return self.label(fields[:, 0], "field")
        return self.label(fields, "field", ("draw",)).transpose("draw", ...)
