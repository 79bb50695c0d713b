"""The kernels that change a scene on the pixel grid. Each stops once its log is full."""

import math
from typing import NamedTuple

import numpy as np

from lecturekit.core.jit import tight
from lecturekit.core.streams import bits, uniform
from lecturekit.core.types import Floats, Integers
from lecturekit.objects._canvas import Density
from lecturekit.objects._table import (
    TILE,
    Model,
    Table,
    list_options,
    refresh_around,
    score,
    toggle,
)

# The entries of Tally.counts and of Tally.levels, and the columns of a log.
OBJECTS, DRAWS, CURSOR, LOGGED = range(4)
LOG_POSTERIOR, NOW, NEXT = range(3)
COLUMNS = ("time", "removed", "added", "count", "log_posterior")
NONE = -1


class Tally(NamedTuple):
    counts: Integers
    levels: Floats
    log: Floats


@tight
def evolve(
    density: Density, model: Model, table: Table, tally: Tally, key: np.uint64, until: float
) -> None:
    """Run the birth-and-death process. A NEXT of NaN means that the wait is yet to be drawn."""
    levels, counts = tally.levels, tally.counts
    while counts[LOGGED] < len(tally.log):
        stream = bits(key, counts[DRAWS])
        if math.isnan(levels[NEXT]):
            wait = -math.log1p(-uniform(stream, 0)) * math.exp(min(-table.tree[1], 700.0))
            levels[NEXT] = levels[NOW] + wait if table.tree[1] > -math.inf else math.inf
            counts[DRAWS] += 1
        elif levels[NEXT] >= until:
            levels[NOW] = until
            return
        else:
            levels[NOW], levels[NEXT] = levels[NEXT], math.nan
            v, y, x = _choose(table, stream)
            _apply(density, model, table, tally, v, y, x, uniform(stream, 1))
            counts[DRAWS] += 1


@tight
def ascend(density: Density, model: Model, table: Table, tally: Tally, threshold: float) -> None:
    """Make the best of all changes, for as long as it gains more than the threshold."""
    while tally.counts[LOGGED] < len(tally.log) and table.tree[1] > threshold:
        v, y, x = _choose(table, np.uint64(0))
        _apply(density, model, table, tally, v, y, x, 0.0)


@tight
def scan(density: Density, model: Model, table: Table, tally: Tally, threshold: float) -> None:
    """Visit the objects row by row, and make each change that gains more than the threshold."""
    (variants, rows, columns), counts = table.values.shape, tally.counts
    while counts[LOGGED] < len(tally.log) and table.tree[1] > threshold:
        y, x = divmod(counts[CURSOR], columns)
        counts[CURSOR] = (counts[CURSOR] + 1) % (rows * columns)
        best = 0
        for v in range(variants):
            best = v if table.values[v, y, x] > table.values[best, y, x] else best
        if table.values[best, y, x] > threshold:
            _apply(density, model, table, tally, best, y, x, 0.0)


@tight
def _choose(table: Table, stream: np.uint64) -> tuple[int, int, int]:
    """Walk down the tree: to an entry at random by its rate, or at temperature 0 to the best."""
    tree, node, greedy = table.tree, 1, table.rates[0] == 0
    while node < len(tree) // 2:
        left, right = tree[2 * node], tree[2 * node + 1]
        if greedy:
            node = 2 * node + (right > left)
        else:
            node = 2 * node + (uniform(stream, 3 + node) * (1 + math.exp(left - right)) < 1)
    _, rows, columns = table.values.shape
    strip, across = divmod(node - len(tree) // 2, -(-columns // TILE))
    v, down = divmod(strip, -(-rows // TILE))
    chosen, remaining = (v, down * TILE, across * TILE), uniform(stream, 2)
    for y in range(down * TILE, min((down + 1) * TILE, rows)):
        for x in range(across * TILE, min((across + 1) * TILE, columns)):
            share = math.exp(score(table, v, y, x) - tree[node])
            if score(table, v, y, x) == tree[node] if greedy else share > 0:
                chosen, remaining = (v, y, x), remaining - share
                if remaining < 0:
                    return chosen
    return chosen


@tight
def _apply(
    density: Density,
    model: Model,
    table: Table,
    tally: Tally,
    v: int,
    y: int,
    x: int,
    chance: float,
) -> None:
    _, rows, columns = table.values.shape
    gain, removed, added, option = table.values[v, y, x], NONE, (v * rows + y) * columns + x, 0
    if table.present[v, y, x]:
        options, total = table.options, gain
        for k in range(list_options(density, model, table, v, y, x)):
            if table.rates[0] == 0:
                option = k if options[k, 0] > options[option, 0] else option
            elif chance >= 0 and options[k, 0] > -math.inf:
                option, chance = k, chance - math.exp(options[k, 0] - total)
        gain, removed, added = options[option, 1], added, NONE
        if option:
            w, row, column = (
                int(options[option, 2]),
                int(options[option, 3]),
                int(options[option, 4]),
            )
            added = (w * rows + row) * columns + column
            toggle(model, table, w, row, column)
    toggle(model, table, v, y, x)
    refresh_around(density, model, table, y, x, min(option, 1))
    counts, levels = tally.counts, tally.levels
    counts[OBJECTS] += (added != NONE) - (removed != NONE)
    levels[LOG_POSTERIOR] += gain
    entry = tally.log[counts[LOGGED]]
    entry[0], entry[1], entry[2] = levels[NOW], removed, added
    entry[3], entry[4] = counts[OBJECTS], levels[LOG_POSTERIOR]
    counts[LOGGED] += 1
