"""A table of components that follows the image as single pixels change.

A pixel that changes color joins the components around it, whose rows just add up. It may also cut
its old component. That is possible only if its neighbors there fall into several groups; then a
search spreads from each group in turn, and ends when all but one have met or run out. So a cut
costs as much as its smaller pieces, and the largest is found by subtraction.

The image is flat, with a border of OUTSIDE.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from lecturekit.core.jit import part, tight, whole
from lecturekit.core.types import Floats, Integers
from lecturekit.mrf._components import AROUND, masks_for, tabulate

OUTSIDE = 255
FORBIDDEN = -1e9  # stands for -inf, so that differences stay defined
_DOWN, _RIGHT = map(tuple, AROUND.T.tolist())
# The rows of Table.work: the pieces of a cut come first.
_REST, _JOINED, _QUEUES, _MERGED, _COUNTS = 4, 5, 6, 10, 11
_LOWEST = 14  # the column of `masks` with a mask's lowest bit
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


# All that has a fixed size is one record, which passes as a pointer; an array is seven numbers.
_FIXED = np.dtype(
    [
        ("masks", np.int32, (256, 16)),  # by mask: share, gain and groups, side by side
        ("offsets", np.int64, 8),
        ("stride", np.int64),  # through `offsets`: 1 for eight neighbors, 2 for four
        ("links", np.int64),  # the mask of the neighbors that connect
        ("background", np.int64),
        ("top", np.int64),  # how many rows have been in use
        ("free", np.int64),  # the first of a list of free rows, linked through `next`
        ("stamp", np.int64),  # the rest is scratch
        ("work", np.int32, (12, 6)),
    ],
    align=True,
)
_SITE = np.dtype([("id", np.int32), ("mark", np.int32), ("after", np.int32)], align=True)
_ROW = np.dtype([("sums", np.int32, 6), ("weight", float), ("next", np.int64)], align=True)


class Table(NamedTuple):
    """A row's ``sums`` are the five characteristics and the color; a free row has no area."""

    colors: Integers
    sites: Any
    rows: Any
    fixed: Any


def make_table(labels: Integers, neighbors: int, background: int) -> Table:
    """The weights are still to be filled in. The `background`, if not -1, has no rows."""
    ids, colors, found = tabulate(labels, neighbors)
    wide = np.pad(labels.astype(np.uint8), 1, constant_values=OUTSIDE)
    sites, rows = np.zeros(wide.size, _SITE), np.zeros(labels.size + 8, _ROW)
    sites["id"] = np.pad(ids, 1).ravel()
    rows["sums"][: len(found)] = np.column_stack([found * (colors != background)[:, None], colors])
    free = np.r_[np.flatnonzero(colors == background), -1]
    rows["next"][free[:-1]] = free[1:]
    fixed = np.zeros(1, _FIXED)[0]
    fixed["masks"][:, :14] = np.hstack(masks_for(neighbors))
    fixed["masks"][:, _LOWEST] = [(mask & -mask).bit_length() - 1 for mask in range(256)]
    fixed["offsets"], fixed["stride"] = AROUND @ [wide.shape[1], 1], 8 // neighbors
    fixed["links"] = 0xFF if neighbors == 8 else 0xAA
    fixed["background"], fixed["top"], fixed["free"] = background, len(found), free[0]
    return Table(wide.ravel(), sites, rows, fixed)


@part
def mask_of(colors: Integers, width: int, pixel: int, color: int) -> int:
    mask = 0
    for bit in range(8):  # unsigned, or each index would be checked for counting from the end
        mask |= (colors[np.uint64(pixel + _DOWN[bit] * width + _RIGHT[bit])] == color) << bit
    return mask


@part
def weigh(model: LogWeight, parameters: Floats, s: Any, stride: int) -> float:
    gaps = s[3] / 2 if stride == 1 else math.nan
    value = model(
        Component(float(s[5]), float(s[0]), float(s[1]), float(s[2]), gaps, s[4] / 4), parameters
    )
    if not value < math.inf:
        raise ValueError(
            "log_weight gave NaN or +inf. (With 4 neighbors, discontinuities is not available.)"
        )
    return value if value > FORBIDDEN else FORBIDDEN


@tight
def weigh_all(model: LogWeight, parameters: Floats, table: Table, out: Floats) -> None:
    for row in range(len(out)):
        sums = table.rows[row].sums
        out[row] = weigh(model, parameters, sums, table.fixed.stride) if sums[0] else 0.0


@part
def probe(model: LogWeight, parameters: Floats, table: Table, pixel: int, new: int) -> float:
    """The change in log density if the pixel took a new color; `commit` can then make it."""
    colors, sites, rows, fixed = table
    work, masks, width = fixed.work, fixed.masks, fixed.offsets[5]
    old, change, groups, merged = whole(colors[pixel]), 0.0, 0, 0
    if new != fixed.background:
        mask = mask_of(colors, width, pixel, new)
        for k in range(5):
            work[_JOINED, k] = masks[mask, 5 + k]
        work[_JOINED, 5] = new
        for group in range(4):
            if masks[mask, 10 + group] < 0:
                break
            row, known = sites[pixel + fixed.offsets[masks[mask, 10 + group]]].id, False
            for k in range(merged):
                known |= work[_MERGED, k] == row
            if not known:
                work[_MERGED, merged], work[_COUNTS, 2 + merged] = row, masks[mask, 10 + group]
                merged, change = merged + 1, change - rows[row].weight
                for k in range(5):
                    work[_JOINED, k] += rows[row].sums[k]
        change += weigh(model, parameters, work[_JOINED], fixed.stride)
    if old != fixed.background:
        mask, row = mask_of(colors, width, pixel, old), sites[pixel].id
        for k in range(5):
            work[_REST, k] = rows[row].sums[k] - masks[mask, 5 + k]
        work[_REST, 5] = old
        if masks[mask, 11] >= 0:
            colors[pixel] = new
            groups = _search(table, pixel, old, mask)
            colors[pixel] = old
        for piece in range(groups):
            if work[piece, 0]:
                change += weigh(model, parameters, work[piece], fixed.stride)
                for k in range(5):
                    work[_REST, k] -= work[piece, k]
        if work[_REST, 0]:
            change += weigh(model, parameters, work[_REST], fixed.stride)
        change -= rows[row].weight
    work[_COUNTS, 0], work[_COUNTS, 1] = groups, merged
    return change


@part
def new_stamp(table: Table) -> int:
    """The first of four marks that no site has yet."""
    if table.fixed.stamp > 2**30:
        table.fixed.stamp = 0
        for pixel in range(len(table.sites)):
            table.sites[pixel].mark = 0
    table.fixed.stamp += 4
    return table.fixed.stamp


@part
def _search(table: Table, pixel: int, color: int, mask: int) -> int:
    """Leave the sums of each piece that is cut off in its leader's row, and no area in others."""
    colors, sites, _, fixed = table
    work, offsets = fixed.work, fixed.offsets
    stamp, groups, queues = new_stamp(table), 0, work[_QUEUES:_MERGED]
    while groups < 4 and fixed.masks[mask, 10 + groups] >= 0:
        seed = pixel + offsets[fixed.masks[mask, 10 + groups]]
        sites[seed].mark, sites[seed].after = stamp + groups, -1
        for k in range(6):
            work[groups, k] = color if k == 5 else 0
        queues[groups, _HEAD], queues[groups, _TAIL], queues[groups, _LEADER] = seed, seed, groups
        queues[groups, _SEED] = seed
        groups += 1
    spreading = groups
    while spreading > 1:
        for group in range(groups):
            here = whole(queues[group, _HEAD])
            if here < 0 or spreading <= 1:
                continue
            own = mask_of(colors, offsets[5], here, color)
            for k in range(5):
                work[group, k] += fixed.masks[own, k]
            for bit in range(8):  # without branches, which would be guessed wrong half the time
                own &= ~((sites[np.uint64(here + offsets[bit])].mark == stamp + group) << bit)
            own &= fixed.links
            while own:
                there, own = here + offsets[fixed.masks[own, _LOWEST]], own & (own - 1)
                if sites[there].mark < stamp:
                    sites[there].mark, sites[there].after = stamp + group, -1
                    sites[queues[group, _TAIL]].after, queues[group, _TAIL] = there, there
                else:
                    spreading -= _unite(
                        fixed, sites, group, queues[sites[there].mark - stamp, _LEADER]
                    )
            queues[group, _HEAD] = sites[here].after
            spreading -= sites[here].after < 0
    for group in range(groups):
        if queues[group, _HEAD] >= 0:  # the piece that was still spreading is the rest
            work[group, 0] = 0
    return groups


@part
def _unite(fixed: Any, sites: Any, group: int, other: int) -> int:
    """Two searches have met: `group` takes over the other's queue and sums. 1 if that is news."""
    if other == group:
        return 0
    work = fixed.work
    queues = work[_QUEUES:_MERGED]
    sites[queues[group, _TAIL]].after = queues[other, _HEAD]
    queues[group, _TAIL] = queues[other, _TAIL]
    queues[other, _HEAD] = -1
    for k in range(5):
        work[group, k], work[other, k] = work[group, k] + work[other, k], 0
    for k in range(4):
        queues[k, _LEADER] = group if queues[k, _LEADER] == other else queues[k, _LEADER]
    return 1


@part
def _relabel(table: Table, seed: int, row: int) -> None:
    """Give a new id to all that is connected to the seed."""
    (colors, sites, _, fixed), here, last = table, seed, seed
    sites[seed].id, sites[seed].after, color = row, -1, whole(colors[seed])
    while here >= 0:
        todo = mask_of(colors, fixed.offsets[5], here, color) & fixed.links
        for bit in range(8):
            todo &= ~((sites[np.uint64(here + fixed.offsets[bit])].id == row) << bit)
        while todo:
            there, todo = here + fixed.offsets[fixed.masks[todo, _LOWEST]], todo & (todo - 1)
            sites[there].id, sites[there].after, sites[last].after, last = row, -1, there, there
        here = sites[here].after


@part
def _store(model: LogWeight, parameters: Floats, table: Table, source: int, row: int) -> int:
    """Copy a row of the scratch into the table; a `row` of -1 takes a free one."""
    rows, fixed = table.rows, table.fixed
    if row < 0 and fixed.free >= 0:
        row = fixed.free
        fixed.free = rows[row].next
    elif row < 0:
        row = fixed.top
        fixed.top += 1
    for k in range(6):
        rows[row].sums[k] = fixed.work[source, k]
    rows[row].weight = weigh(model, parameters, rows[row].sums, fixed.stride)
    return row


@part
def _release(table: Table, row: int) -> None:
    table.rows[row].sums[0], table.rows[row].next, table.fixed.free = 0, table.fixed.free, row


@part
def commit(model: LogWeight, parameters: Floats, table: Table, pixel: int, new: int) -> None:
    """Make the change that was probed last."""
    colors, sites, rows, fixed = table
    work, old, old_row, largest = fixed.work, colors[pixel], whole(sites[pixel].id), whole(-1)
    colors[pixel] = OUTSIDE  # so that no relabeling runs through it
    for k in range(work[_COUNTS, 1]):
        if largest < 0 or rows[work[_MERGED, k]].sums[0] > rows[largest].sums[0]:
            largest = work[_MERGED, k]
    for k in range(work[_COUNTS, 1]):
        if work[_MERGED, k] != largest:
            _relabel(table, pixel + fixed.offsets[work[_COUNTS, 2 + k]], largest)
            _release(table, whole(work[_MERGED, k]))
    for piece in range(work[_COUNTS, 0]):
        if work[piece, 0]:
            _relabel(
                table,
                whole(work[_QUEUES + piece, _SEED]),
                _store(model, parameters, table, whole(piece), whole(-1)),
            )
    if old != fixed.background and work[_REST, 0]:
        _store(model, parameters, table, whole(_REST), old_row)
    elif old != fixed.background:
        _release(table, old_row)
    colors[pixel] = new
    if new != fixed.background:
        sites[pixel].id = _store(model, parameters, table, whole(_JOINED), largest)
