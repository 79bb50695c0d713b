"""Integrals over a window, as sums over the cells of a grid clipped to it."""

import numpy as np
import shapely

from lecturekit.core.types import Floats
from lecturekit.core.window import Window


def even_edges(window: Window, shape: tuple[int, int]) -> tuple[Floats, Floats]:
    left, bottom, right, top = window.bounds
    return np.linspace(left, right, shape[1] + 1), np.linspace(bottom, top, shape[0] + 1)


def clipped_cells(window: Window, x: Floats, y: Floats) -> tuple[Floats, Floats]:
    """For the cells with these edges, by row and column: a point of each, and its area inside."""
    centers = np.stack(np.meshgrid((x[1:] + x[:-1]) / 2, (y[1:] + y[:-1]) / 2), axis=-1)
    areas = np.outer(np.diff(y), np.diff(x))
    if window.is_rectangle:
        left, bottom, right, top = window.bounds
        return centers, np.outer(np.diff(y.clip(bottom, top)), np.diff(x.clip(left, right)))
    flat, half_diagonal = centers.reshape(-1, 2), np.hypot.outer(np.diff(y), np.diff(x)) / 2
    row, column = np.nonzero(window.boundary_distance(flat).reshape(areas.shape) < half_diagonal)
    areas *= window.contains(flat).reshape(areas.shape)
    pieces = shapely.intersection(
        shapely.box(x[column], y[row], x[column + 1], y[row + 1]), window.geometry
    )
    areas[row, column] = shapely.area(pieces)
    some = areas[row, column] > 0
    centers[row[some], column[some]] = shapely.get_coordinates(
        shapely.point_on_surface(pieces[some])
    )
    return centers, areas


def nodes(window: Window, x: Floats, y: Floats) -> tuple[Floats, Floats]:
    """Points in the window, and weights that add up to its area."""
    centers, areas = clipped_cells(window, x, y)
    used = areas > 1e-9 * areas.max()
    return centers[used], areas[used]
