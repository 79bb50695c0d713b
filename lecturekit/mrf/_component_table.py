"""A table of components that follows the image as single pixels change.

A pixel that changes color joins the components around it, whose rows just add up. It may also cut
its old component. That is possible only if its neighbors there fall into several groups; then a
search spreads from each group in turn, and ends when all but one have met or run out. So a cut
costs as much as its smaller pieces, and the largest is found by subtraction.

The image is flat, with a border of OUTSIDE.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from lecturekit.core.jit import inline, tight
from lecturekit.core.types import Floats, Integers
from lecturekit.mrf._components import AROUND, masks_for, tabulate

OUTSIDE = 255
FORBIDDEN = -1e9  # stands for -inf, so that differences stay defined
FREE, TOP, STAMP = range(3)
# The rows of Table.work: the pieces of a cut come first.
_REST, _JOINED, _QUEUES, _MERGED, _COUNTS = 4, 5, 6, 10, 11
_HEAD, _TAIL, _LEADER, _SEED = range(4)


class Component(NamedTuple):
    """What a model's ``log_weight`` sees."""

    color: float
    area: float
    perimeter: float
    concave_corners: float
    discontinuities: float
    euler: float


LogWeight = Callable[[Component, Floats], float]


class Table(NamedTuple):
    """A row of ``sums`` holds the five characteristics and the color; a free row has no area."""

    colors: Integers
    ids: Integers
    sums: Integers
    weights: Floats
    free: Integers
    counts: Integers
    masks: Integers  # by mask: share, gain and groups, side by side
    offsets: Integers
    stride: int  # through `offsets`: 1 for eight neighbors, 2 for four
    background: int
    marks: Integers  # the rest is scratch
    after: Integers
    work: Integers


def make_table(labels: Integers, neighbors: int, background: int) -> Table:
    """The weights are still to be filled in. The `background`, if not -1, has no rows."""
    ids, colors, found = tabulate(labels, neighbors)
    wide = np.pad(labels.astype(np.uint8), 1, constant_values=OUTSIDE)
    sums = np.zeros((labels.size + 8, 6), np.int32)
    sums[: len(found)] = np.column_stack([found * (colors != background)[:, None], colors])
    free, unused = np.zeros(len(sums), np.int32), np.flatnonzero(colors == background)
    free[: len(unused)] = unused
    return Table(
        wide.ravel(),
        np.pad(ids, 1).ravel(),
        sums,
        np.zeros(len(sums)),
        free,
        np.array([len(unused), len(found), 0]),
        np.hstack(masks_for(neighbors)).astype(np.int32),
        AROUND @ [wide.shape[1], 1],
        8 // neighbors,
        background,
        np.zeros(wide.size, np.int32),
        np.zeros(wide.size, np.int32),
        np.zeros((12, 6), np.int32),
    )


@inline
def _mask(colors: Integers, offsets: Integers, pixel: int, color: int) -> int:
    mask = 0
    for bit in range(8):
        mask |= (colors[pixel + offsets[bit]] == color) << bit
    return mask


@tight
def weigh(model: LogWeight, parameters: Floats, sums: Integers, row: int, stride: int) -> float:
    s = sums[row]
    gaps = s[3] / 2 if stride == 1 else math.nan
    value = model(
        Component(float(s[5]), float(s[0]), float(s[1]), float(s[2]), gaps, s[4] / 4), parameters
    )
    if not value < math.inf:
        raise ValueError(
            "log_weight gave NaN or +inf. (With 4 neighbors, discontinuities is not available.)"
        )
    return max(value, FORBIDDEN)


@tight
def weigh_all(model: LogWeight, parameters: Floats, table: Table, out: Floats) -> float:
    total = 0.0
    for row in range(table.counts[TOP]):
        out[row] = (
            weigh(model, parameters, table.sums, row, table.stride) if table.sums[row, 0] else 0.0
        )
        total += out[row]
    return total


@tight
def probe(model: LogWeight, parameters: Floats, table: Table, pixel: int, new: int) -> float:
    """The change in log density if the pixel took a new color; `commit` can then make it."""
    colors, sums, work, masks = table.colors, table.sums, table.work, table.masks
    old, change, groups, merged = colors[pixel], 0.0, 0, 0
    if new != table.background:
        mask = _mask(colors, table.offsets, pixel, new)
        for k in range(5):
            work[_JOINED, k] = masks[mask, 5 + k]
        work[_JOINED, 5] = new
        for group in range(4):
            if masks[mask, 10 + group] < 0:
                break
            row, known = table.ids[pixel + table.offsets[masks[mask, 10 + group]]], False
            for k in range(merged):
                known |= work[_MERGED, k] == row
            if not known:
                work[_MERGED, merged], work[_COUNTS, 2 + merged] = row, masks[mask, 10 + group]
                merged, change = merged + 1, change - table.weights[row]
                for k in range(5):
                    work[_JOINED, k] += sums[row, k]
        change += weigh(model, parameters, work, _JOINED, table.stride)
    if old != table.background:
        mask, row = _mask(colors, table.offsets, pixel, old), table.ids[pixel]
        for k in range(5):
            work[_REST, k] = sums[row, k] - masks[mask, 5 + k]
        work[_REST, 5] = old
        if masks[mask, 11] >= 0:
            colors[pixel] = new
            groups = _search(table, pixel, old, mask)
            colors[pixel] = old
        for piece in range(groups):
            if work[piece, 0]:
                change += weigh(model, parameters, work, piece, table.stride)
                for k in range(5):
                    work[_REST, k] -= work[piece, k]
        if work[_REST, 0]:
            change += weigh(model, parameters, work, _REST, table.stride)
        change -= table.weights[row]
    work[_COUNTS, 0], work[_COUNTS, 1] = groups, merged
    return change


@tight
def _search(table: Table, pixel: int, color: int, mask: int) -> int:
    """Leave the sums of each piece that is cut off in its leader's row, and no area in others."""
    colors, marks, after, work, offsets = (
        table.colors,
        table.marks,
        table.after,
        table.work,
        table.offsets,
    )
    if table.counts[STAMP] > 2**30:
        marks[:], table.counts[STAMP] = 0, 0
    table.counts[STAMP] += 4
    stamp, groups, queues = table.counts[STAMP], 0, work[_QUEUES:_MERGED]
    while groups < 4 and table.masks[mask, 10 + groups] >= 0:
        seed = pixel + offsets[table.masks[mask, 10 + groups]]
        marks[seed], after[seed], work[groups, :5], work[groups, 5] = stamp + groups, -1, 0, color
        queues[groups, _HEAD], queues[groups, _TAIL], queues[groups, _LEADER] = seed, seed, groups
        queues[groups, _SEED] = seed
        groups += 1
    spreading = groups
    while spreading > 1:
        for group in range(groups):
            here = queues[group, _HEAD]
            if here < 0 or spreading <= 1:
                continue
            own = _mask(colors, offsets, here, color)
            for k in range(5):
                work[group, k] += table.masks[own, k]
            for bit in range(table.stride - 1, 8, table.stride):
                there = here + offsets[bit]
                if not own >> bit & 1:
                    continue
                if marks[there] < stamp:
                    marks[there], after[there] = stamp + group, -1
                    after[queues[group, _TAIL]], queues[group, _TAIL] = there, there
                elif marks[there] != stamp + group:
                    spreading -= _unite(work, after, group, queues[marks[there] - stamp, _LEADER])
            queues[group, _HEAD] = after[here]
            spreading -= after[here] < 0
    for group in range(groups):
        if queues[group, _HEAD] >= 0:  # the piece that was still spreading is the rest
            work[group, 0] = 0
    return groups


@tight
def _unite(work: Integers, after: Integers, group: int, other: int) -> int:
    """Two searches have met: `group` takes over the other's queue and sums. 1 if that is news."""
    if other == group:
        return 0
    queues = work[_QUEUES:_MERGED]
    after[queues[group, _TAIL]], queues[group, _TAIL] = queues[other, _HEAD], queues[other, _TAIL]
    queues[other, _HEAD] = -1
    for k in range(5):
        work[group, k], work[other, k] = work[group, k] + work[other, k], 0
    for k in range(4):
        queues[k, _LEADER] = group if queues[k, _LEADER] == other else queues[k, _LEADER]
    return 1


@tight
def _relabel(table: Table, seed: int, row: int) -> None:
    """Give a new id to all that is connected to the seed."""
    colors, ids, after, here, last = table.colors, table.ids, table.after, seed, seed
    ids[seed], after[seed] = row, -1
    while here >= 0:
        for bit in range(table.stride - 1, 8, table.stride):
            there = here + table.offsets[bit]
            if colors[there] == colors[seed] and ids[there] != row:
                ids[there], after[there], after[last], last = row, -1, there, there
        here = after[here]


@tight
def _store(model: LogWeight, parameters: Floats, table: Table, source: int, row: int) -> int:
    """Copy a row of the scratch into the table; a `row` of -1 takes a free one."""
    counts = table.counts
    if row < 0 and counts[FREE]:
        counts[FREE] -= 1
        row = table.free[counts[FREE]]
    elif row < 0:
        row = counts[TOP]
        counts[TOP] += 1
    for k in range(6):
        table.sums[row, k] = table.work[source, k]
    table.weights[row] = weigh(model, parameters, table.sums, row, table.stride)
    return row


@inline
def _release(table: Table, row: int) -> None:
    table.sums[row, 0], table.free[table.counts[FREE]] = 0, row
    table.counts[FREE] += 1


@tight
def commit(model: LogWeight, parameters: Floats, table: Table, pixel: int, new: int) -> None:
    """Make the change that was probed last."""
    work, old, old_row, largest = table.work, table.colors[pixel], table.ids[pixel], -1
    table.colors[pixel] = OUTSIDE  # so that no relabeling runs through it
    for k in range(work[_COUNTS, 1]):
        if largest < 0 or table.sums[work[_MERGED, k], 0] > table.sums[largest, 0]:
            largest = work[_MERGED, k]
    for k in range(work[_COUNTS, 1]):
        if work[_MERGED, k] != largest:
            _relabel(table, pixel + table.offsets[work[_COUNTS, 2 + k]], largest)
            _release(table, work[_MERGED, k])
    for piece in range(work[_COUNTS, 0]):
        if work[piece, 0]:
            _relabel(
                table, work[_QUEUES + piece, _SEED], _store(model, parameters, table, piece, -1)
            )
    if old != table.background and work[_REST, 0]:
        _store(model, parameters, table, _REST, old_row)
    elif old != table.background:
        _release(table, old_row)
    table.colors[pixel] = new
    if new != table.background:
        table.ids[pixel] = _store(model, parameters, table, _JOINED, largest)
