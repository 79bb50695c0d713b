"""The Hough transform of every object on the pixel grid, kept up to date as the scene changes.

An object is (variant, y, x). Its entry in ``values`` is the log posterior's gain from adding it;
or, if it is present, the score of its leaving by a death or a shift. Tiles of entries are the
leaves of a binary tree of scores, so the next event is found in logarithmic time. Scores are log
rates, which combine by log-sum-exp; at temperature 0 they are gains, which combine by maximum.
"""

import math
from typing import NamedTuple

from lecturekit.core.jit import part, whole
from lecturekit.core.types import Booleans, Floats, Integers
from lecturekit.objects._canvas import ADD, LIFT, Canvas, Density, Picture, likelihood_gain, paint
from lecturekit.objects._outline import Outlines, place_on_grid
from lecturekit.objects._priors import Weights

Box = tuple[int, int, int, int]  # top, bottom, left, right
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
    options: Floats  # columns (score, gain, variant, y, x) of one object's ways to leave


@part
def combine(first: float, second: float, greedy: bool) -> float:
    high, low = max(first, second), min(first, second)
    if greedy or not low - high > NEGLIGIBLE:
        return high
    return high + math.log(1 + math.exp(low - high))


@part
def _prior_gain(own: float, weight: float, crowd: int) -> float:
    return own + (weight * crowd if crowd else 0.0)


@part
def _overlap(overlaps: Integers, v: int, w: int, dy: int, dx: int) -> int:
    middle = overlaps.shape[2] // 2
    if overlaps.size == 0 or max(abs(dy), abs(dx)) > middle:
        return 0
    return overlaps[v, w, middle + dy, middle + dx]


@part
def list_options(density: Density, model: Model, table: Table, v: int, y: int, x: int) -> int:
    """The ways in which a present object can leave; the first is its death."""
    picture, canvas, options = model.picture, table.canvas, table.options
    (temperature, k, shifts), (_, rows, columns) = table.rates[:3], table.values.shape
    runs = place_on_grid(model.outlines, v, x, y, table.runs)
    paint(picture.blur, canvas.cover, canvas.blurred, runs, LIFT)
    count, worth = 0, 0.0
    for w in model.outlines.adjacent[v]:
        for step in range(9 if w >= 0 else 0):
            dy, dx = (step // 3 + 1) % 3 - 1, (step + 1) % 3 - 1  # (0, 0) comes first
            row, column = y + dy, x + dx
            if count and not (shifts and 0 <= row < rows and 0 <= column < columns):
                continue
            if count and (table.present[w, row, column] or not model.allowed[w, row, column]):
                continue
            crowd = table.crowd[w, row, column] - _overlap(model.overlaps, v, w, dy, dx)
            runs = place_on_grid(model.outlines, w, column, row, table.runs)
            gain = _prior_gain(model.own[w], model.weights.overlap, whole(crowd)) + likelihood_gain(
                density, picture, canvas, runs
            )
            if count == 0:
                worth, gain, power = gain, -gain, 1 - k
            else:
                gain, power = gain - worth, 0.5
            options[0, count] = gain * power / temperature if temperature else gain
            options[1, count], options[2, count] = gain, w
            options[3, count], options[4, count] = row, column
            count += 1
    runs = place_on_grid(model.outlines, v, x, y, table.runs)
    paint(picture.blur, canvas.cover, canvas.blurred, runs, ADD)
    return count


@part
def toggle(overlaps: Integers, present: Booleans, crowd: Integers, v: int, y: int, x: int) -> int:
    """Add or remove an object, and return the sign with which it is yet to be painted."""
    sign, (variants, rows, columns) = -1 if present[v, y, x] else 1, present.shape
    present[v, y, x] = sign > 0
    middle = overlaps.shape[2] // 2
    left, right = max(x - middle, 0), min(x + middle + 1, columns)
    for w in range(variants if overlaps.size else 0):
        for row in range(max(y - middle, 0), min(y + middle + 1, rows)):
            crowds = crowd[w, row, left:]
            more = overlaps[v, w, middle + row - y, middle + left - x :]
            for j in range(right - left):
                crowds[j] += sign * more[j]
    return sign


@part
def refresh_tree(
    values: Floats, present: Booleans, rates: Floats, tree: Floats, scores: Floats, box: Box
) -> None:
    """All that lies above the entries in a box."""
    (top, bottom, left, right), (variants, rows, columns) = box, values.shape
    across, down = -(-columns // TILE), -(-rows // TILE)
    for v in range(variants):
        for row in range(top // TILE, (bottom - 1) // TILE + 1):
            start = len(tree) // 2 + (v * down + row) * across
            first, last = start + left // TILE, start + (right - 1) // TILE
            for node in range(first, last + 1):
                column = (node - start) * TILE
                tree[node] = tile_score(values[v], present[v], rates, scores, row * TILE, column)
            while first > 1:
                first, last = first // 2, last // 2
                for node in range(first, last + 1):
                    tree[node] = combine(tree[2 * node], tree[2 * node + 1], rates[0] == 0)


@part
def tile_score(
    values: Floats, present: Booleans, rates: Floats, scores: Floats, top: int, left: int
) -> float:
    """It leaves the entries' own `scores` behind, row by row."""
    (rows, columns), temperature, best, count = values.shape, rates[0], -math.inf, 0
    scale = rates[1] / temperature if temperature else 1.0
    for y in range(top, min(top + TILE, rows)):
        for x in range(left, min(left + TILE, columns)):
            value = values[y, x]
            value = value if present[y, x] or value == -math.inf else value * scale
            scores[count], best, count = value, max(best, value), count + 1
    if temperature == 0 or best == -math.inf:
        return best
    total = 0.0
    for k in range(count):
        if scores[k] - best > NEGLIGIBLE:
            total += math.exp(scores[k] - best)
    return best + math.log(total)


@part
def sum_votes(votes: Floats, cover: Integers, reach: int, box: Box, sums: Floats) -> None:
    """Running sums of the uncovered votes, along each row within reach of a box."""
    (top, bottom, left, right), (rows, columns) = box, votes.shape
    for y in range(max(top - reach, 0), min(bottom + reach, rows)):
        line, total = sums[y - top + reach], 0.0
        for x in range(left - reach, right + reach + 1):
            line[x - left + reach] = total
            if 0 <= x < columns and cover[y, x] == 0:
                total += votes[y, x]


@part
def add_votes(runs: Integers, reach: int, sums: Floats, box: Box, values: Floats) -> None:
    """To one variant's entries. A run's votes are the difference of two running sums."""
    top, bottom, left, right = box
    for y in range(top, bottom):
        gains = values[y, left:right]
        for k in range(len(runs)):
            if 0 <= y + runs[k, 0] < len(values):
                line = sums[y + runs[k, 0] - top + reach]
                before, after = line[runs[k, 1] + reach :], line[runs[k, 2] + reach :]
                for j in range(len(gains)):
                    gains[j] += after[j] - before[j]


@part
def fill_priors(
    own: float, weight: float, crowd: Integers, allowed: Booleans, box: Box, values: Floats
) -> None:
    """Start one variant's entries afresh."""
    top, bottom, left, right = box
    for y in range(top, bottom):
        for x in range(left, right):
            values[y, x] = (
                _prior_gain(own, weight, whole(crowd[y, x])) if allowed[y, x] else -math.inf
            )
