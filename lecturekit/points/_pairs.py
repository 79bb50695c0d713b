"""Sums over the ordered pairs within each distance. Pairs are binned as they are met, not kept."""

import math

import numpy as np

from lecturekit.core import geometry, loops
from lecturekit.core.bins import SPARE, Bins, fill_bins, make_bins
from lecturekit.core.jit import tight
from lecturekit.core.neighbors import Sorted, Strips, fill_distances, first_runs, move_runs
from lecturekit.core.types import Floats, Integers
from lecturekit.core.window import Window
from lecturekit.points._overlap import (
    OverlapTable,
    overlap_table,
    polygon_weights,
    rectangle_weights,
)
from lecturekit.points._ripley import isotropic_weights

_PAIRS_A_BLOCK = 4_000_000


def pair_sums(
    xy: Floats,
    window: Window,
    r: Floats,
    *,
    correction: str,
    mass: Floats | None,
    stops: Integers | None = None,
    between: tuple[Integers, Integers] | None = None,
    progress: bool,
) -> Floats:
    """For each r, the sum over i != j with d_ij <= r of mass_i mass_j times the edge weight.

    Point i counts as a center only for the first ``stops[i]`` values of r. With `between`, i
    runs over its first rows only, and j over its second.
    """
    rounding = geometry.rounding(window.bounds)
    bins = make_bins(r, rounding)
    reach = float(bins.upper[-1])
    strips = Strips(window.bounds, reach, len(xy))

    def sort(points: Floats, rows: Integers) -> Sorted:
        found = strips.sort(points)
        return found._replace(order=rows[found.order])

    if between is None:
        sources = targets = strips.sort(xy)
    else:
        sources, targets = (sort(xy[rows], rows) for rows in between)
    if correction == "periodic":
        copies, original = _with_copies(xy[targets.order], window, reach)
        targets = sort(copies, targets.order[original])

    edges: Floats = np.empty((0, 4))
    margins: Floats = np.empty(0)
    sides, table = (0.0, 0.0), None
    block_size = _PAIRS_A_BLOCK
    if correction == "isotropic":
        edges, margins = geometry.edges(window.geometry), window.boundary_distance(xy) + rounding
        block_size //= 1 + len(edges) // 64
    elif correction == "translation" and window.is_rectangle:
        sides = window.sides
    elif correction == "translation":
        table = overlap_table(window.geometry, reach)
        block_size //= 8 + len(table.edges) // 8
    mass = np.empty(0) if mass is None else mass
    stops = np.empty(0, np.intp) if stops is None else stops
    weighting = edges, margins, sides, table, mass, stops

    def one_block(block: tuple[int, int]) -> Floats:
        sums = np.zeros(len(r) + SPARE)
        size = len(targets.x)
        scratch = np.empty(size), np.empty(size), np.empty(size, np.uint32)
        runs = first_runs(strips.spans, sources.key[block[0]], targets)
        _add_pairs(sources, targets, block, strips.spans, runs, bins, *weighting, scratch, sums)
        return sums[: len(r)]

    blocks = strips.blocks(sources, targets, block_size)
    with loops.long_kernel():
        increments = sum(loops.on_threads(one_block, blocks, progress=progress), np.zeros(len(r)))
    return np.maximum(np.cumsum(increments), 0)


def _with_copies(xy: Floats, window: Window, reach: float) -> tuple[Floats, Integers]:
    """The points and their periodic copies within reach, and the row that each one repeats."""
    original = np.arange(len(xy))
    for axis, shift in enumerate(np.diag(window.sides)):
        low = xy[:, axis] <= window.bounds[axis] + reach
        high = xy[:, axis] >= window.bounds[axis + 2] - reach
        xy = np.concatenate([xy, xy[low] + shift, xy[high] - shift])
        original = np.concatenate([original, original[low], original[high]])
    return xy, original


@tight
def _add_pairs(
    sources: Sorted,
    targets: Sorted,
    block: tuple[int, int],
    spans: Floats,
    runs: Integers,
    bins: Bins,
    edges: Floats,
    margins: Floats,
    sides: tuple[float, float],
    table: OverlapTable | None,
    mass: Floats,
    stops: Integers,
    scratch: tuple[Floats, Floats, Integers],
    sums: Floats,
) -> None:
    """Add each pair of a block to its bin.

    Weights that do not apply are empty, or have `sides` of 0, so that one compilation serves all.
    The `table` is None instead, which keeps its slow compilation from those who do not need it.
    """
    size, reach = len(bins.upper), bins.upper[-1]
    distance, weight, which = scratch
    for i in range(block[0], block[1]):
        x, y, row = sources.x[i], sources.y[i], sources.order[i]
        move_runs(runs, spans, sources.key[i], targets.key)

        found = 0
        for strip in range(len(runs)):
            first, last = runs[strip, 0], runs[strip, 1]
            xs, ys = targets.x[first:last], targets.y[first:last]
            fill_distances(x, y, xs, ys, distance[found:])
            if strip == len(runs) // 2:
                _drop_self(row, targets.order[first:last], distance[found:])
            if sides[0] > 0:
                rectangle_weights(x, y, xs, ys, sides, weight[found:])
            if table is not None:
                polygon_weights(x, y, xs, ys, table, weight[found:])
            found += last - first

        if len(margins) and margins[row] < reach:
            isotropic_weights(x, y, margins[row], edges, reach, distance[:found], weight[:found])
        elif sides[0] == 0 and table is None:
            for j in range(found):
                weight[j] = 1.0
        if len(mass):
            _scale_by_mass(row, runs, targets.order, mass, weight)

        stop = stops[row] if len(stops) else size
        fill_bins(distance[:found], bins, stop, which)
        for j in range(found):
            sums[which[j]] += weight[j]
        if stop < size:  # from here on the point is too near the edge: take its pairs back
            counted = 0.0
            for j in range(found):
                counted += weight[j] if which[j] < stop else 0.0
            sums[stop] -= counted


@tight
def _drop_self(row: int, rows: Integers, distance: Floats) -> None:
    for j in range(len(rows)):
        distance[j] = math.inf if rows[j] == row else distance[j]


@tight
def _scale_by_mass(row: int, runs: Integers, rows: Integers, mass: Floats, weight: Floats) -> None:
    found = 0
    for strip in range(len(runs)):
        for j in range(runs[strip, 0], runs[strip, 1]):
            weight[found] *= mass[row] * mass[rows[j]]
            found += 1
