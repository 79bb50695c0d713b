"""The kernel that changes a scene on the pixel grid. It stops once its log is full."""

import math
from typing import NamedTuple

import numpy as np

from lecturekit.core.jit import part, tight, whole
from lecturekit.core.streams import bits, uniform
from lecturekit.core.types import Booleans, Floats, Integers
from lecturekit.objects._canvas import Density, likelihood_gain, paint
from lecturekit.objects._outline import place_on_grid
from lecturekit.objects._table import (
    TILE,
    Box,
    Model,
    Table,
    add_votes,
    combine,
    fill_priors,
    list_options,
    refresh_tree,
    sum_votes,
    tile_score,
    toggle,
)

# The entries of Tally.counts and of Tally.levels, and the columns of a log.
OBJECTS, DRAWS, CURSOR, LOGGED = range(4)
LOG_POSTERIOR, NOW, NEXT = range(3)
COLUMNS = ("time", "removed", "added", "count", "log_posterior")
NONE = -1
EVOLVE, ASCEND, SCAN, FILL, RESCORE = range(5)


class Tally(NamedTuple):
    counts: Integers
    levels: Floats
    log: Floats


@tight
def change(
    density: Density,
    model: Model,
    table: Table,
    tally: Tally,
    rule: int,
    key: np.uint64,
    limit: float,
    box: Box,
) -> None:
    """Make one change after another. The rules share a kernel, as each would be slow to compile.

    EVOLVE runs the birth-and-death process until the time `limit`. ASCEND makes the best of all
    changes, and SCAN the best at each pixel in turn, for as long as one gains more than `limit`.
    FILL only computes the entries in the `box`, and RESCORE those that depend on the rates.
    """
    picture, outlines, weights, own, overlaps, allowed = model
    canvas, present, crowd, values, tree, rates, room, sums, ways = table
    (counts, levels, log), (variants, rows, columns) = tally, values.shape
    (tall, wide), greedy = picture.blur.shape, rates[0] == 0
    reach = 2 * outlines.reach + 2 * (max(tall, wide) // 2) + int(rates[2])
    while True:
        if box[0] < box[1]:
            if rule != RESCORE:
                sum_votes(picture.votes, canvas.cover, outlines.reach, box, sums)
                for v in range(variants):
                    fill_priors(own[v], weights.overlap, crowd[v], allowed[v], box, values[v])
                    if tall == 0:
                        runs = outlines.runs[outlines.starts[v] : outlines.starts[v + 1]]
                        add_votes(runs, outlines.reach, sums, box, values[v])
            for v in range(variants):
                for y in range(box[0], box[1]):
                    for x in range(box[2], box[3]):
                        if present[v, y, x]:
                            values[v, y, x] = -math.inf
                            for k in range(list_options(density, model, table, v, y, x)):
                                values[v, y, x] = combine(values[v, y, x], ways[0, k], greedy)
                        elif tall and rule != RESCORE and values[v, y, x] > -math.inf:
                            runs = place_on_grid(outlines, v, x, y, room)
                            values[v, y, x] += likelihood_gain(density, picture, canvas, runs)
            refresh_tree(values, present, rates, tree, sums[0], box)
        if rule >= FILL or counts[LOGGED] == len(log):
            return
        if not (_wait(counts, levels, tree[1], key, limit) if rule == EVOLVE else tree[1] > limit):
            return
        stream = bits(key, counts[DRAWS])
        counts[DRAWS] += 1
        if rule == SCAN:
            v, y, x = _scan(values, counts, limit)
        else:
            v, y, x = _choose(values, present, rates, tree, sums[0], stream)
        gain, removed, added, option = values[v, y, x], NONE, (v * rows + y) * columns + x, 0
        w, row, column = v, y, x
        if present[v, y, x]:
            count = list_options(density, model, table, v, y, x)
            option = _pick(ways[0, :count], gain, greedy, uniform(stream, whole(1)))
            w, row, column = int(ways[2, option]), int(ways[3, option]), int(ways[4, option])
            gain, removed = ways[1, option], added
            added = (w * rows + row) * columns + column if option else NONE
        for _ in range(2 if option else 1):  # a shift is a birth and then a death
            runs = place_on_grid(outlines, w, column, row, room)
            sign = toggle(overlaps, present, crowd, w, row, column)
            paint(picture.blur, canvas.cover, canvas.blurred, runs, sign)
            w, row, column = v, y, x
        far = reach + min(option, 1)  # all that the change can have altered
        box = max(y - far, 0), min(y + far + 1, rows), max(x - far, 0), min(x + far + 1, columns)
        counts[OBJECTS] += (added != NONE) - (removed != NONE)
        levels[LOG_POSTERIOR] += gain
        entry = log[counts[LOGGED]]
        entry[0], entry[1], entry[2] = levels[NOW], removed, added
        entry[3], entry[4] = counts[OBJECTS], levels[LOG_POSTERIOR]
        counts[LOGGED] += 1


@part
def _wait(counts: Integers, levels: Floats, log_rate: float, key: np.uint64, until: float) -> bool:
    """Move on to the next event, if it comes in time. A NEXT of NaN is yet to be drawn."""
    if math.isnan(levels[NEXT]):
        wait = -math.log1p(-uniform(bits(key, counts[DRAWS]), whole(0))) * math.exp(
            min(-log_rate, 700.0)
        )
        levels[NEXT] = levels[NOW] + wait if log_rate > -math.inf else math.inf
        counts[DRAWS] += 1
    if levels[NEXT] >= until:
        levels[NOW] = until
        return False
    levels[NOW], levels[NEXT] = levels[NEXT], math.nan
    return True


@part
def _scan(values: Floats, counts: Integers, threshold: float) -> tuple[int, int, int]:
    """The next pixel, row by row, at which a change gains enough; there must be one."""
    variants, rows, columns = values.shape
    while True:
        y, x, best = counts[CURSOR] // columns, counts[CURSOR] % columns, 0
        counts[CURSOR] = (counts[CURSOR] + 1) % (rows * columns)
        for v in range(variants):
            best = v if values[v, y, x] > values[best, y, x] else best
        if values[best, y, x] > threshold:
            return best, y, x


@part
def _choose(
    values: Floats,
    present: Booleans,
    rates: Floats,
    tree: Floats,
    scores: Floats,
    stream: np.uint64,
) -> tuple[int, int, int]:
    """Walk down the tree: to an entry at random by its rate, or at temperature 0 to the best."""
    node, greedy = 1, rates[0] == 0
    while node < len(tree) // 2:
        first, second = tree[2 * node], tree[2 * node + 1]
        if greedy:
            node = 2 * node + (second > first)
        else:
            node = 2 * node + (uniform(stream, 3 + node) * (1 + math.exp(first - second)) < 1)
    _, rows, columns = values.shape
    leaf, across, down = node - len(tree) // 2, -(-columns // TILE), -(-rows // TILE)
    v, top, left = leaf // (across * down), leaf // across % down * TILE, leaf % across * TILE
    wide = min(columns - left, TILE)
    total = tile_score(values[v], present[v], rates, scores, top, left)
    scores = scores[: wide * min(rows - top, TILE)]
    k = _pick(scores, total, greedy, uniform(stream, whole(2)))
    return v, top + k // wide, left + k % wide


@part
def _pick(scores: Floats, total: float, greedy: bool, remaining: float) -> int:
    """One of some scores: at random by its rate, or the best."""
    option = 0
    for k in range(len(scores)):
        if greedy:
            option = k if scores[k] > scores[option] else option
        elif remaining >= 0 and scores[k] > -math.inf:
            option, remaining = k, remaining - math.exp(scores[k] - total)
    return option
