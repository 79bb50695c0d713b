"""Neighbor search among points that come and go: a linked list of points for each grid cell."""

import math
from typing import NamedTuple

import numpy as np

from lecturekit.core.jit import merged, tight
from lecturekit.core.types import Floats, Integers

_END = -1


class Grid(NamedTuple):
    """Cells over a box. A point beyond the box belongs to the nearest cell."""

    left: float
    bottom: float
    width: float
    height: float
    columns: int
    rows: int
    periodic: bool
    slack: float  # taken off each distance, so that rounding cannot break a tie with a radius


class Points(NamedTuple):
    """``first`` holds one point of each cell, and ``after`` the next point in the same cell."""

    xy: Floats
    after: Integers
    first: Integers


class Near(NamedTuple):
    """Room for what `gather` finds: a row for each point, and one more."""

    distances: Floats
    offsets: Floats
    slots: Integers


def make_grid(
    bounds: tuple[float, ...], reach: float, count: float, periodic: bool, slack: float = 0.0
) -> Grid:
    """Cells no smaller than `reach`, and not many more of them than `count`."""
    left, bottom, right, top = bounds
    width, height = right - left, top - bottom
    most = 2 * min(max(count, 16), 2**22)
    side = max(reach, math.sqrt(width * height / most), max(width, height) / most)
    columns, rows = max(int(width / side), 1), max(int(height / side), 1)
    return Grid(left, bottom, width, height, columns, rows, periodic, slack)


def make_points(grid: Grid, xy: Floats, capacity: int) -> Points:
    points = Points(
        np.zeros((capacity, 2)), np.full(capacity, _END), np.full(grid.rows * grid.columns, _END)
    )
    points.xy[: len(xy)] = xy
    _link_all(grid, points, len(xy))
    return points


def enlarged(points: Points, capacity: int) -> Points:
    more = capacity - len(points.xy)
    return Points(
        np.pad(points.xy, ((0, more), (0, 0))), np.pad(points.after, (0, more)), points.first
    )


def make_near(capacity: int) -> Near:
    size = capacity + 1  # `gather` writes one slot ahead
    return Near(np.empty(size), np.empty((size, 2)), np.empty(size, np.int64))


@tight
def _cell(grid: Grid, x: float, y: float) -> int:
    column = min(max((x - grid.left) * (grid.columns / grid.width), 0.0), grid.columns - 1)
    row = min(max((y - grid.bottom) * (grid.rows / grid.height), 0.0), grid.rows - 1)
    return int(row) * grid.columns + int(column)


@tight
def link(grid: Grid, points: Points, slot: int) -> None:
    cell = _cell(grid, points.xy[slot, 0], points.xy[slot, 1])
    points.after[slot] = points.first[cell]
    points.first[cell] = slot


@tight
def unlink(grid: Grid, points: Points, slot: int) -> None:
    cell = _cell(grid, points.xy[slot, 0], points.xy[slot, 1])
    before = points.first[cell]
    if before == slot:
        points.first[cell] = points.after[slot]
        return
    while points.after[before] != slot:
        before = points.after[before]
    points.after[before] = points.after[slot]


@tight
def put(grid: Grid, points: Points, slot: int, x: float, y: float) -> None:
    """Fill a free slot."""
    points.xy[slot, 0], points.xy[slot, 1] = x, y
    link(grid, points, slot)


@tight
def remove(grid: Grid, points: Points, slot: int, last: int) -> None:
    """The last point takes over the slot, so that the slots in use stay together."""
    unlink(grid, points, slot)
    if slot != last:
        unlink(grid, points, last)
        put(grid, points, slot, points.xy[last, 0], points.xy[last, 1])


@tight
def _link_all(grid: Grid, points: Points, count: int) -> None:
    for slot in range(count):
        link(grid, points, slot)


@merged
def _span(place: float, reach: float, side: float, cells: int, periodic: bool) -> tuple[int, int]:
    """The first cell within reach along one axis, and how many there are."""
    scale = cells / side
    low, high = (place - reach) * scale, (place + reach) * scale
    if not periodic:
        start = int(min(max(low, 0.0), cells - 1))
        return start, int(min(max(high, 0.0), cells - 1)) - start + 1
    if high - low >= cells - 1:
        return 0, cells
    start = int(low + cells)
    count = int(high + cells) - start + 1
    return (start - cells if cells <= start < 2 * cells else start % cells), min(count, cells)


@merged
def gather(
    grid: Grid, points: Points, near: Near, x: float, y: float, reach: float, skip: int, below: int
) -> int:
    """List the points within `reach` of (x, y) whose slot is under `below` and is not `skip`.

    Branches here could not be predicted, so entries are written always and kept sometimes. The
    first point of each cell joins a queue, and each point that leaves it brings in the next.
    """
    reach += grid.slack
    left, across = _span(x - grid.left, reach, grid.width, grid.columns, grid.periodic)
    row, up = _span(y - grid.bottom, reach, grid.height, grid.rows, grid.periodic)
    queue, queued = near.slots, 0
    for _ in range(up):
        column = left
        for _ in range(across):
            slot = points.first[np.uint64(row * grid.columns + column)]
            queue[np.uint64(queued)] = slot
            queued += slot != _END
            column = column + 1 if column + 1 < grid.columns else 0
        row = row + 1 if row + 1 < grid.rows else 0
    found = done = 0
    while done < queued:
        slot = queue[np.uint64(done)]
        point, entry = np.uint64(slot), np.uint64(found)  # unsigned indices need no wrapping
        queue[np.uint64(queued)] = following = points.after[point]
        done, queued = done + 1, queued + (following != _END)
        dx, dy = points.xy[point, 0] - x, points.xy[point, 1] - y
        if grid.periodic:
            dx -= grid.width * ((dx > grid.width / 2) - (dx < -grid.width / 2))
            dy -= grid.height * ((dy > grid.height / 2) - (dy < -grid.height / 2))
        squared = dx * dx + dy * dy
        near.distances[entry], near.slots[entry] = squared, slot
        near.offsets[entry, 0], near.offsets[entry, 1] = dx, dy
        found += (squared <= reach * reach) & (slot != skip) & (slot < below)
    for k in range(found):
        near.distances[k] = max(math.sqrt(near.distances[k]) - grid.slack, 0.0)
    return found
