"""The grid on which a random intensity is constant, clipped to a window."""

import math
from functools import lru_cache
from typing import Any

import numpy as np
import xarray as xr

from lecturekit import geostat
from lecturekit.core import quadrature, validate
from lecturekit.core.feedback import warn
from lecturekit.core.raster import Raster
from lecturekit.core.types import Floats, Integers
from lecturekit.core.window import Window
from lecturekit.cox._roots import Root, root_of

_CELLS_A_SCALE = 8
_NUDGE = 1e-6  # of a cell


class Cells:
    def __init__(self, window: Window, shape: tuple[int, int]) -> None:
        self.window, self.shape, self.grid = window, shape, window.grid(shape)
        self.x, self.y = quadrature.even_edges(window, shape)
        self.steps = window.sides[1] / shape[0], window.sides[0] / shape[1]
        self.places, self.areas = quadrature.clipped_cells(window, self.x, self.y)

    def root(self, covariance: Any) -> Root:
        return root_of(covariance, self.shape, self.steps)

    def draw(self, covariance: Any, rng: np.random.Generator) -> Floats:
        root = self.root(covariance)
        return root.field(rng.standard_normal(root.size))

    def mean(self, mean: Any) -> Floats:
        """A model's mean on each cell that meets the window."""
        if isinstance(mean, float):
            return np.full(self.shape, mean)
        values, used = np.zeros(self.shape), self.areas > 0
        if callable(mean):
            values[used] = called(mean, self.places[used])
        else:
            values[used] = Raster.of("mean", mean).over("mean", self.window).at(self.places[used])
        return values

    def counts(self, xy: Floats, areas: Floats) -> Floats:
        """A point on a line of the grid goes up and right, however its coordinates were rounded,
        unless that cell has none of the observed `areas`."""
        places = (xy[:, ::-1] - (self.y[0], self.x[0])) / self.steps
        nudges = _NUDGE * np.array([(1, 1), (1, -1), (-1, 1), (-1, -1)])
        indices = np.floor(places + nudges[:, None]).astype(int).T
        options = np.ravel_multi_index(tuple(indices), self.shape, mode="clip")
        first = (areas.ravel()[options] > _NUDGE * areas.max()).argmax(axis=1)
        chosen = options[np.arange(len(xy)), first]
        return np.bincount(chosen, minlength=areas.size).reshape(self.shape).astype(float)

    def expected(self, field: Floats) -> Floats:
        return self.areas * np.exp(np.minimum(field, 600))

    def scatter(self, field: Floats, rng: np.random.Generator, n: int | None = None) -> Floats:
        """Poisson points with this log intensity, or exactly `n` of them."""
        expected = self.expected(field).ravel()
        total = float(expected.sum())
        validate.fits_in_memory(
            f"This field asks for {total:.3g} points, which",
            100 * (total if n is None else n),
            "The mean is the logarithm of an intensity.",
        )
        size = rng.poisson(total) if n is None else n
        chosen = np.searchsorted(np.cumsum(expected)[:-1], total * rng.random(size), side="right")
        return self._uniform_in(chosen, rng)

    def label(self, values: Floats, name: str) -> xr.DataArray:
        return self.grid.copy(data=np.where(self.grid.values, values, np.nan)).rename(name)

    def _uniform_in(self, cells: Integers, rng: np.random.Generator) -> Floats:
        row, column = np.divmod(cells, self.shape[1])
        xy, missing = self.places[row, column], np.arange(len(cells))
        for _ in range(1000):  # a point in a mere sliver of a cell may stay at its middle
            r, c = row[missing], column[missing]
            new = np.column_stack(
                [rng.uniform(self.x[c], self.x[c + 1]), rng.uniform(self.y[r], self.y[r + 1])]
            )
            inside = self.window.contains(new)
            xy[missing[inside]] = new[inside]
            if not len(missing := missing[~inside]):
                break
        return xy


cells_of = lru_cache(maxsize=4)(Cells)


def called(mean: Any, xy: Floats) -> Floats:
    values = validate.finite("mean", mean(*xy.T.copy()))
    if values.shape not in ((), (len(xy),)):
        raise ValueError(
            f"mean must give one value a place, but gave shape {values.shape} for {len(xy):,}."
        )
    return np.broadcast_to(values, len(xy))


def simulation_cells(window: Window, shape: Any, covariances: list[Any]) -> Cells:
    """The cells of a ``shape`` argument; by default, fine enough for all the covariances."""
    shape = _fine_shape(window, covariances) if shape is None else validate.shape("shape", shape)
    return cells_of(window, shape)


def _fine_shape(window: Window, covariances: list[Any]) -> tuple[int, int]:
    # A cardinal sine has no wave shorter than 2 pi scales, and its root is dear on a fine grid.
    scale = min(
        part.scale * part.ratio * (4 if isinstance(part, geostat.CardinalSine) else 1)
        for model in covariances
        for part in model._parts
    )
    longest = max(window.sides)
    # A few sizes only, so that similar models share their grid.
    wanted = 2 ** (math.ceil(2 * math.log2(_CELLS_A_SCALE * longest / scale) - 1e-9) / 2)
    along = min(max(wanted, 64), 1024)
    if longest / along > scale:
        warn(
            f"The cells, {longest / along:.3g} wide, are coarser than the covariance's scale "
            f"{scale:.3g}, so the clusters are too wide. Give a finer shape."
        )
    columns, rows = (max(round(along * side / longest), 1) for side in window.sides)
    return rows, columns
