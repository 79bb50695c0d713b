"""The Hough transform of every object on the pixel grid, kept up to date as the scene changes.

An object is (variant, y, x). Its entry in ``values`` is the log posterior's gain from adding it;
or, if it is present, the score of its leaving by a death or a shift. Tiles of entries are the
leaves of a binary tree of scores, so the next event is found in logarithmic time. Scores are log
rates, which combine by log-sum-exp; at temperature 0 they are gains, which combine by maximum.
"""

import math
from typing import NamedTuple

from lecturekit.core.jit import tight
from lecturekit.core.types import Booleans, Floats, Integers
from lecturekit.objects._canvas import Canvas, Density, Picture, likelihood_gain, paint
from lecturekit.objects._outline import Outlines, place
from lecturekit.objects._priors import Weights

TILE = 8
NEGLIGIBLE = -37.0  # a term this far below another is lost in rounding


class Model(NamedTuple):
    """``overlaps[v, w, dy, dx]`` counts for the prior, with offsets from the array's middle."""

    picture: Picture
    outlines: Outlines
    weights: Weights
    own: Floats  # each variant's log prior when alone
    overlaps: Integers
    allowed: Booleans


class Table(NamedTuple):
    canvas: Canvas
    present: Booleans
    crowd: Integers  # the overlaps that each object has, or would have
    values: Floats
    tree: Floats
    rates: Floats  # the temperature, k, and whether shifts are allowed
    runs: Integers  # the rest is scratch
    sums: Floats
    options: Floats  # rows (score, gain, variant, y, x) of one object's ways to leave


@tight
def combine(first: float, second: float, greedy: bool) -> float:
    high, low = max(first, second), min(first, second)
    if greedy or not low - high > NEGLIGIBLE:
        return high
    return high + math.log(1 + math.exp(low - high))


@tight
def score(table: Table, v: int, y: int, x: int) -> float:
    value, temperature = table.values[v, y, x], table.rates[0]
    if temperature == 0 or table.present[v, y, x] or value == -math.inf:
        return value
    return value * (table.rates[1] / temperature)


@tight
def _prior_gain(model: Model, v: int, crowd: int) -> float:
    return model.own[v] + (model.weights.overlap * crowd if crowd else 0.0)


@tight
def _overlap(model: Model, v: int, w: int, dy: int, dx: int) -> int:
    middle = model.overlaps.shape[2] // 2
    if model.overlaps.size == 0 or max(abs(dy), abs(dx)) > middle:
        return 0
    return model.overlaps[v, w, middle + dy, middle + dx]


@tight
def list_options(density: Density, model: Model, table: Table, v: int, y: int, x: int) -> int:
    """The ways in which a present object can leave; the first is its death."""
    picture, canvas, options = model.picture, table.canvas, table.options
    (temperature, k, shifts), (_, rows, columns) = table.rates[:3], table.values.shape
    paint(picture, canvas, place(model.outlines, v, float(x), float(y), table.runs), -1)
    count, worth = 0, 0.0
    for w in model.outlines.adjacent[v]:
        for step in range(9 if w >= 0 else 0):
            dy, dx = (step // 3 + 1) % 3 - 1, (step + 1) % 3 - 1  # (0, 0) comes first
            row, column = y + dy, x + dx
            if count and not (shifts and 0 <= row < rows and 0 <= column < columns):
                continue
            if count and (table.present[w, row, column] or not model.allowed[w, row, column]):
                continue
            crowd = table.crowd[w, row, column] - _overlap(model, v, w, dy, dx)
            runs = place(model.outlines, w, float(column), float(row), table.runs)
            gain = _prior_gain(model, w, crowd) + likelihood_gain(density, picture, canvas, runs)
            if count == 0:
                worth, gain, power = gain, -gain, 1 - k
            else:
                gain, power = gain - worth, 0.5
            options[count, 0] = gain * power / temperature if temperature else gain
            options[count, 1], options[count, 2] = gain, w
            options[count, 3], options[count, 4] = row, column
            count += 1
    paint(picture, canvas, place(model.outlines, v, float(x), float(y), table.runs), 1)
    return count


@tight
def toggle(model: Model, table: Table, v: int, y: int, x: int) -> None:
    """Add or remove an object. The entries around it are then out of date."""
    sign, (variants, rows, columns) = -1 if table.present[v, y, x] else 1, table.values.shape
    table.present[v, y, x] = sign > 0
    runs = place(model.outlines, v, float(x), float(y), table.runs)
    paint(model.picture, table.canvas, runs, sign)
    middle = model.overlaps.shape[2] // 2
    left, right = max(x - middle, 0), min(x + middle + 1, columns)
    for w in range(variants if model.overlaps.size else 0):
        for row in range(max(y - middle, 0), min(y + middle + 1, rows)):
            crowds, more = table.crowd[w, row, left:right], model.overlaps[v, w, middle + row - y]
            more = more[middle + left - x :]
            for j in range(len(crowds)):
                crowds[j] += sign * more[j]


@tight
def refresh_around(density: Density, model: Model, table: Table, y: int, x: int, more: int) -> None:
    """All that a change at (y, x), or `more` pixels from it, can have altered."""
    (_, rows, columns), blur = table.values.shape, model.picture.blur
    reach = 2 * model.outlines.reach + 2 * (max(blur.shape) // 2) + int(table.rates[2]) + more
    box = (
        max(y - reach, 0),
        min(y + reach + 1, rows),
        max(x - reach, 0),
        min(x + reach + 1, columns),
    )
    refresh(density, model, table, box, True)


@tight
def refresh(
    density: Density, model: Model, table: Table, box: tuple[int, int, int, int], gains: bool
) -> None:
    """The entries in a box and the tree above them. A new temperature leaves the `gains` alone."""
    (top, bottom, left, right), greedy = box, table.rates[0] == 0
    if gains:
        _fill_gains(density, model, table, box)
    variants, rows, columns = table.values.shape
    across, down = -(-columns // TILE), -(-rows // TILE)
    for v in range(variants):
        for y in range(top, bottom):
            for x in range(left, right):
                if table.present[v, y, x]:
                    total = -math.inf
                    for k in range(list_options(density, model, table, v, y, x)):
                        total = combine(total, table.options[k, 0], greedy)
                    table.values[v, y, x] = total
        for row in range(top // TILE, (bottom - 1) // TILE + 1):
            start = len(table.tree) // 2 + (v * down + row) * across
            first, last = start + left // TILE, start + (right - 1) // TILE
            for node in range(first, last + 1):
                table.tree[node] = _tile_score(table, v, row * TILE, (node - start) * TILE)
            while first > 1:
                first, last = first // 2, last // 2
                for node in range(first, last + 1):
                    table.tree[node] = combine(
                        table.tree[2 * node], table.tree[2 * node + 1], greedy
                    )


@tight
def _tile_score(table: Table, v: int, top: int, left: int) -> float:
    _, rows, columns = table.values.shape
    temperature, best, count, scores = table.rates[0], -math.inf, 0, table.sums[0]
    scale = table.rates[1] / temperature if temperature else 1.0
    for y in range(top, min(top + TILE, rows)):
        for x in range(left, min(left + TILE, columns)):
            value = table.values[v, y, x]
            value = value if table.present[v, y, x] or value == -math.inf else value * scale
            scores[count], best, count = value, max(best, value), count + 1
    if temperature == 0 or best == -math.inf:
        return best
    total = 0.0
    for k in range(count):
        if scores[k] - best > NEGLIGIBLE:
            total += math.exp(scores[k] - best)
    return best + math.log(total)


@tight
def _fill_gains(
    density: Density, model: Model, table: Table, box: tuple[int, int, int, int]
) -> None:
    """Without blur, a run's votes are the difference of two running sums along its row."""
    (top, bottom, left, right), (variants, rows, columns) = box, table.values.shape
    outlines, picture, sums, reach = model.outlines, model.picture, table.sums, model.outlines.reach
    for y in range(max(top - reach, 0), min(bottom + reach, rows)):
        line, total = sums[y - top + reach], 0.0
        for x in range(left - reach, right + reach + 1):
            line[x - left + reach] = total
            if 0 <= x < columns and table.canvas.cover[y, x] == 0:
                total += picture.votes[y, x]
    for v in range(variants):
        for y in range(top, bottom):
            gains = table.values[v, y, left:right]
            gains[:] = 0.0
            for k in range(outlines.starts[v], 0 if picture.blur.size else outlines.starts[v + 1]):
                dy, first, last = outlines.runs[k, 0], outlines.runs[k, 1], outlines.runs[k, 2]
                if 0 <= y + dy < rows:
                    line = sums[y + dy - top + reach]
                    before, after = line[first + reach :], line[last + reach :]
                    for j in range(len(gains)):
                        gains[j] += after[j] - before[j]
            for x in range(left, right):
                prior = _prior_gain(model, v, table.crowd[v, y, x])
                gains[x - left] += prior if model.allowed[v, y, x] else -math.inf
                if picture.blur.size and gains[x - left] > -math.inf:
                    runs = place(outlines, v, float(x), float(y), table.runs)
                    gains[x - left] += likelihood_gain(density, picture, table.canvas, runs)
