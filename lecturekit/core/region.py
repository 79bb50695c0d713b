"""A window in the form that a kernel can ask "is this place inside?" of."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from lecturekit.core import geometry
from lecturekit.core.jit import tight
from lecturekit.core.types import Floats, Integers
from lecturekit.core.window import Window

_OUTSIDE, _INSIDE, _ON_EDGE = 0, 1, 2
_CELLS = 96


class Region(NamedTuple):
    """The bounding box, in cells; only a cell that an edge may cross needs the edges."""

    left: float
    bottom: float
    right: float
    top: float
    cells: Integers
    edges: Floats


@lru_cache(maxsize=16)
def region_of(window: Window) -> Region:
    cells = np.full((1, 1), _INSIDE, np.int8)
    if not window.is_rectangle:
        grid = window.grid((_CELLS, _CELLS))
        centers = np.stack(np.meshgrid(grid.x, grid.y), axis=-1).reshape(-1, 2)
        crossed = window.boundary_distance(centers) <= 0.51 * np.hypot(*window.sides) / _CELLS
        cells = np.where(crossed.reshape(grid.shape), _ON_EDGE, grid.values).astype(np.int8)
    return Region(*window.bounds, cells, np.ascontiguousarray(geometry.edges(window.geometry)))


@tight
def contains(region: Region, x: float, y: float) -> bool:
    if not (region.left <= x <= region.right and region.bottom <= y <= region.top):
        return False
    size = len(region.cells)
    if size == 1:
        return True
    row = min(int((y - region.bottom) / (region.top - region.bottom) * size), size - 1)
    column = min(int((x - region.left) / (region.right - region.left) * size), size - 1)
    if region.cells[row, column] != _ON_EDGE:
        return region.cells[row, column] == _INSIDE
    inside, edges = False, region.edges
    for k in range(len(edges)):  # a ray to the right crosses the boundary an odd number of times
        x0, y0, x1, y1 = edges[k, 0], edges[k, 1], edges[k, 2], edges[k, 3]
        if (y0 > y) != (y1 > y) and x < x0 + (y - y0) / (y1 - y0) * (x1 - x0):
            inside = not inside
    return inside
