"""Rasters as functions of place: constant on each cell."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Self

import numpy as np
import xarray as xr

from lecturekit.core import geometry, validate
from lecturekit.core.types import Booleans, Floats, Integers

if TYPE_CHECKING:
    from lecturekit.core.window import Window


@dataclass(frozen=True, eq=False)
class Raster:
    """Values by row and column, and the increasing borders of their cells."""

    values: Floats
    x_edges: Floats
    y_edges: Floats

    @classmethod
    def of(cls, name: str, raster: Any) -> Self:
        """Read a DataArray over y and x, or a plain image, where x is the column and y the row."""
        if not isinstance(raster, xr.DataArray):
            values = validate.floats(name, raster)
            if values.ndim != 2:
                raise ValueError(f"{name} must be a 2-D image, but has shape {values.shape}.")
            raster = xr.DataArray(values, dims=("y", "x"))
        if set(raster.dims) != {"y", "x"} or raster.size == 0:
            raise ValueError(
                f"{name} must have cells along the dims ('y', 'x'), but has {dict(raster.sizes)}. "
                "window.grid(shape) makes such an array."
            )
        raster = raster.transpose("y", "x")
        if placed := [axis for axis in ("y", "x") if axis in raster.coords]:
            raster = raster.sortby(placed)
        return cls(validate.floats(name, raster), _edges(name, raster.x), _edges(name, raster.y))

    def over(self, name: str, window: "Window") -> Self:
        """With a value everywhere in the window, or an error.

        A NaN cell whose center is outside may still reach in: it takes the nearest cell's value.
        """
        x, y = self.x_edges, self.y_edges
        left, bottom, right, top = window.bounds
        slack = 1e-3 * min(x[1] - x[0], y[1] - y[0], *window.sides)
        if max(x[0] - left, right - x[-1], y[0] - bottom, top - y[-1]) > slack:
            raise ValueError(
                f"{name} covers [{x[0]:g}, {x[-1]:g}] x [{y[0]:g}, {y[-1]:g}], not the whole "
                f"window ({window}). Give it the coordinates of window.grid(shape)."
            )
        missing = np.isnan(self.values)
        if not missing.any():
            return self
        row, column = np.nonzero(missing)
        centers = np.column_stack([x[column] + x[column + 1], y[row] + y[row + 1]]) / 2
        gaps = centers[geometry.covers(window.geometry, centers)]
        gaps = gaps[window.boundary_distance(gaps) > geometry.rounding(window.bounds)]
        if len(gaps):
            raise ValueError(
                f"{name} is NaN in {validate.plural(len(gaps), 'cell')} inside the window, first "
                f"at ({gaps[0, 0]:g}, {gaps[0, 1]:g}). Fill them, for instance with .fillna(0)."
            )
        from scipy.ndimage import distance_transform_edt

        nearest = distance_transform_edt(missing, return_distances=False, return_indices=True)
        return type(self)(self.values[tuple(nearest)], x, y)

    def covers(self, xy: Floats) -> Booleans:
        x, y, (across, up) = self.x_edges, self.y_edges, xy.T
        return (x[0] <= across) & (across <= x[-1]) & (y[0] <= up) & (up <= y[-1])

    def at(self, xy: Floats) -> Floats:
        """The value of the cell that holds each point, or of the nearest cell."""
        return self.values[_cell(self.y_edges, xy[:, 1]), _cell(self.x_edges, xy[:, 0])]


def _cell(edges: Floats, coordinate: Floats) -> Integers:
    return np.searchsorted(edges[1:-1], coordinate, side="right")


def _edges(name: str, axis: xr.DataArray) -> Floats:
    centers = validate.finite(f"{name}.{axis.name}", axis)
    steps = np.diff(centers) if len(centers) > 1 else np.array([axis.attrs.get("step", 1.0)])
    if (steps <= 0).any():
        raise ValueError(f"{name} repeats a coordinate along {axis.name}; each must occur once.")
    between = (centers[1:] + centers[:-1]) / 2
    return np.concatenate([[centers[0] - steps[0] / 2], between, [centers[-1] + steps[-1] / 2]])
