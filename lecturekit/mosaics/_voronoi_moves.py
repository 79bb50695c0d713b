"""Reversible jumps among Voronoi step functions.

A move changes only the cells around one generator. Those are measured before and after, so nothing
but the generators and their levels is stored.
"""

import math
from typing import NamedTuple

import numpy as np

from lecturekit.core import cells
from lecturekit.core.jit import inline, kernel, whole
from lecturekit.core.streams import bits, normal, uniform
from lecturekit.core.types import Floats, Integers
from lecturekit.mosaics._jit import part, tight
from lecturekit.mosaics._polygons import area_within, cut_out

CELLS, STEPS = range(2)
_LEVEL, _SHIFT, _BIRTH, _DEATH = range(4)


class Prior(NamedTuple):
    expected: float  # generators in the box
    mean: float
    sd: float
    smoothing: float
    hierarchical: bool


class Data(NamedTuple):
    """The window's ``edges`` are left out if it is its box."""

    observed: bool
    grid: cells.Grid
    points: cells.Points
    near: cells.Near
    edges: Floats


class Mosaic(NamedTuple):
    grid: cells.Grid
    points: cells.Points
    levels: Floats
    counts: Integers
    log_determinant: Floats
    near: cells.Near  # the rest is scratch
    room: Floats


@inline
def _outline(mosaic: Mosaic, slot: int) -> tuple[Floats, float]:
    grid = mosaic.grid
    horizon = 2.2 * math.sqrt(grid.width * grid.height / mosaic.counts[CELLS])
    size, radius = cut_out(grid, mosaic.points, mosaic.near, slot, horizon, mosaic.room)
    return mosaic.room[0, :size], radius


@tight
def measure(data: Data, mosaic: Mosaic, slot: int) -> tuple[float, int, int, float, float]:
    """A cell's observed area and points; its neighbors' number, levels' sum, and squared gaps."""
    (polygon, radius), xy = _outline(mosaic, slot), mosaic.points.xy
    x, y, area, count, degree, total, gaps = xy[slot, 0], xy[slot, 1], 0.0, 0, 0, 0.0, 0.0
    for tag in polygon[:, 2]:
        if tag >= 0:
            level = mosaic.levels[int(tag)]
            degree, total = degree + 1, total + level
            gaps += (level - mosaic.levels[slot]) ** 2
    if data.observed:
        area, offsets = area_within(polygon, x, y, data.edges, mosaic.room), data.near.offsets
        every = len(data.points.xy)  # no slot has this number, so none is skipped
        found = cells.gather(data.grid, data.points, data.near, x, y, 1.0001 * radius, every, every)
        for tag in polygon[:, 2]:  # each neighbor takes its share of those that are left
            if tag < 0:
                continue
            dx, dy, kept = xy[int(tag), 0] - x, xy[int(tag), 1] - y, 0
            # A point on a side belongs to the cell on its left, or else below.
            limit, tie = (dx * dx + dy * dy) / 2, dx > 0 or (dx == 0 and dy > 0)
            for k in range(found):
                along = offsets[k, 0] * dx + offsets[k, 1] * dy
                offsets[kept, 0], offsets[kept, 1] = offsets[k, 0], offsets[k, 1]
                kept += (along < limit) | (tie & (along == limit))
            found = kept
        count = found
    return area, count, degree, total, gaps


@part
def _log_density(prior: Prior, data: Data, mosaic: Mosaic, slots: Integers) -> float:
    """The share of these cells; each has half of its pairs."""
    total = 0.0
    for slot in slots:
        (area, count, _, _, gaps), level = measure(data, mosaic, slot), mosaic.levels[slot]
        total += count * level - area * math.exp(level) - math.log(prior.sd)
        total -= ((level - prior.mean) ** 2 + prior.smoothing * gaps / 2) / (2 * prior.sd**2)
    return total


@part
def _around(mosaic: Mosaic, slot: int, listed: Integers, size: int) -> int:
    """Add a cell's neighbors to the first `size` of a list; give its new size."""
    for tag in _outline(mosaic, slot)[0][:, 2]:
        new = tag >= 0
        for k in range(size):
            new &= listed[k] != tag
        if new:
            listed[size], size = int(tag), size + 1
    return size


@part
def _sort_by_x(xy: Floats, order: Integers) -> None:
    """Shell's sort, as numba takes two seconds to compile `argsort`."""
    for i in range(len(order)):
        order[i] = i
    gap = len(order)
    while gap > 1:
        gap = gap // 3 + 1
        for i in range(gap, len(order)):
            slot, k = order[i], i
            while k >= gap and xy[order[k - gap], 0] > xy[slot, 0]:
                order[k], k = order[k - gap], k - gap
            order[k] = slot


@kernel
def log_determinant(mosaic: Mosaic, smoothing: float, last: int, absent: int) -> float:
    """Of I + smoothing L, over the slots below `last` but one. In the order of x, the Cholesky
    factor stays within each row's span."""
    order, rank, first = (
        np.empty(last, np.int64),
        np.empty(last, np.int64),
        np.empty(last, np.int64),
    )
    factor = np.empty((last, last))
    _sort_by_x(mosaic.points.xy, order)
    for i in range(last):
        rank[order[i]] = first[i] = i
    total = 0.0
    for i in range(last):
        factor[i, : i + 1], pivot = 0.0, 1.0
        if order[i] != absent:
            for tag in _outline(mosaic, order[i])[0][:, 2]:
                if tag >= 0:
                    j, pivot = rank[int(tag)], pivot + smoothing
                    factor[i, j], first[i] = -smoothing, min(first[i], j)
        for j in range(first[i], i):
            value = factor[i, j]
            for k in range(max(first[i], first[j]), j):
                value -= factor[i, k] * factor[j, k]
            factor[i, j] = value / factor[j, j]
            pivot -= factor[i, j] ** 2
        factor[i, i] = math.sqrt(pivot)
        total += math.log(pivot)
    return total


@tight
def run(
    prior: Prior, data: Data, mosaic: Mosaic, listed: Integers, key: np.uint64, until: int
) -> None:
    """Returns early if the generators have filled their arrays. `listed` is scratch.

    The moves share one body: as separate kernels they run and compile a fifth slower.
    """
    grid, points, levels, counts = mosaic.grid, mosaic.points, mosaic.levels, mosaic.counts
    precision = prior.sd**-2
    # The determinant is computed only for a jump that passes a first test with this guess of what
    # one cell adds to it. The second test then corrects the guess exactly.
    guess = math.log(1 + 5 * prior.smoothing) / 2 if prior.hierarchical else 0.0
    while counts[STEPS] < until and counts[CELLS] < len(levels) - 2:
        stream, n = bits(key, counts[STEPS]), counts[CELLS]
        counts[STEPS] += 1
        kind, slot = (
            max(int(6 * uniform(stream, whole(0))) - 2, _LEVEL),
            int(n * uniform(stream, whole(1))),
        )
        bar, z = math.log1p(-uniform(stream, whole(2))), normal(stream, whole(3))
        across = uniform(stream, whole(5))
        up = uniform(stream, whole(6))
        x = points.xy[slot, 0]
        y = points.xy[slot, 1]
        if kind == _LEVEL:
            area, count, degree, total, _ = measure(data, mosaic, slot)
            own, old = precision * (1 + prior.smoothing * degree), levels[slot]
            center = precision * (prior.mean + prior.smoothing * total) / own
            new = old + 2.4 * z / math.sqrt(own + count)
            gain = count * (new - old) - area * (math.exp(new) - math.exp(old))
            levels[slot] = (
                new if bar < gain - own * ((new - center) ** 2 - (old - center) ** 2) / 2 else old
            )
            continue
        if kind == _DEATH and n == 1:
            continue
        if kind == _BIRTH:
            slot, levels[n] = n, 0.0
            cells.put(
                grid, points, slot, grid.left + across * grid.width, grid.bottom + up * grid.height
            )
        listed[0] = slot
        size, sign = _around(mosaic, slot, listed, whole(1)), 0
        if kind == _SHIFT:
            length = math.sqrt(grid.width * grid.height / n) / (
                1 << int(4 * uniform(stream, whole(7)))
            )
            new_x, new_y = x + length * (2 * across - 1), y + length * (2 * up - 1)
            if not (
                0 <= new_x - grid.left <= grid.width and 0 <= new_y - grid.bottom <= grid.height
            ):
                continue
            cells.unlink(grid, points, slot)
            cells.put(grid, points, slot, new_x, new_y)
            size = _around(mosaic, slot, listed, size)
            ratio = _log_density(prior, data, mosaic, listed[:size])
            cells.unlink(grid, points, slot)
            cells.put(grid, points, slot, x, y)
            ratio -= _log_density(prior, data, mosaic, listed[:size])
        else:  # a new level is drawn from its prior given the neighbors
            sign, total = 1 if kind == _BIRTH else -1, 0.0
            for k in range(1, size):
                total += levels[listed[k]]
            own = precision * (1 + prior.smoothing * (size - 1))
            center = precision * (prior.mean + prior.smoothing * total) / own
            levels[slot] = center + z / math.sqrt(own) if kind == _BIRTH else levels[slot]
            ratio = _log_density(prior, data, mosaic, listed[:size])
            cells.unlink(grid, points, slot)
            ratio -= _log_density(prior, data, mosaic, listed[1:size])
            ratio += own * (levels[slot] - center) ** 2 / 2 - math.log(own) / 2
            ratio = sign * (ratio + guess + math.log(prior.expected / (n + (kind == _BIRTH))))
        accepted = bar < ratio
        if accepted and kind == _SHIFT:
            cells.unlink(grid, points, slot)
            cells.put(grid, points, slot, new_x, new_y)
        elif accepted and kind == _BIRTH:
            cells.link(grid, points, slot)
        passed = accepted
        if accepted and prior.hierarchical:
            value = log_determinant(
                mosaic, prior.smoothing, n + (kind == _BIRTH), slot if kind == _DEATH else -1
            )
            accepted = uniform(stream, whole(8)) < math.exp(
                (value - mosaic.log_determinant[0]) / 2 - sign * guess
            )
            mosaic.log_determinant[0] = value if accepted else mosaic.log_determinant[0]
        if kind == _DEATH:
            cells.link(grid, points, slot)
        if accepted and kind == _DEATH:
            cells.remove(grid, points, slot, n - 1)
            levels[slot] = levels[n - 1]
        elif passed and not accepted and kind != _DEATH:
            cells.unlink(grid, points, slot)
            if kind == _SHIFT:
                cells.put(grid, points, slot, x, y)
        counts[CELLS] += sign * accepted


@tight
def totals(data: Data, mosaic: Mosaic) -> tuple[float, float]:
    """The expected number of points, and the log likelihood."""
    expected = height = 0.0
    for slot in range(mosaic.counts[CELLS]):
        area, count, _, _, _ = measure(data, mosaic, slot)
        expected += area * math.exp(mosaic.levels[slot])
        height += count * mosaic.levels[slot]
    return expected, height - expected
