"""The pixels of an object, as runs: rows (y, first x, x past the last), in order of y."""

import math
from typing import NamedTuple

import numpy as np

from lecturekit.core.jit import inline, part, tight
from lecturekit.core.types import Floats, Integers

ELLIPSE, RECTANGLE, TEMPLATE = range(3)
_TIE = 1e-9  # a pixel whose center lies on the outline belongs to the object


class Outlines(NamedTuple):
    """Each variant's ``sizes``: two half-axes, and the cosine and sine of its angle.

    Centered on the pixel (0, 0), variant v has the ``runs[starts[v]:starts[v + 1]]``.
    """

    kind: int
    sizes: Floats
    runs: Integers
    starts: Integers
    reach: int  # of any variant from the pixel nearest to its center
    adjacent: Integers  # for each variant, itself and those a small change away; padded with -1


def room_for_runs(outlines: Outlines) -> Integers:
    most = max(int(np.diff(outlines.starts).max()), 2 * outlines.reach + 1)
    return np.empty((most, 3), np.int64)


@inline
def place(outlines: Outlines, variant: int, x: float, y: float, out: Integers) -> Integers:
    """The runs of an object anywhere. A template is moved to the nearest pixel."""
    return out[: _fill(outlines, variant, x, y, out)]


@tight
def _fill(outlines: Outlines, variant: int, x: float, y: float, out: Integers) -> int:
    column, row = math.floor(x + 0.5), math.floor(y + 0.5)
    if outlines.kind != TEMPLATE and (x != column or y != row):
        return trace(outlines.kind, outlines.sizes[variant], outlines.reach, x, y, out)
    return _shift(outlines.runs, outlines.starts, variant, column, row, out)


runs_at = getattr(place, "py_func", place)  # the same for Python, with no more to compile


@inline
def place_on_grid(outlines: Outlines, variant: int, x: int, y: int, out: Integers) -> Integers:
    """As `place`, at a whole pixel; its callers then need not compile `trace`."""
    return out[: _shift(outlines.runs, outlines.starts, variant, x, y, out)]


@part
def _shift(runs: Integers, starts: Integers, v: int, column: int, row: int, out: Integers) -> int:
    first, count = starts[v], starts[v + 1] - starts[v]
    for k in range(count):
        out[k, 0] = runs[first + k, 0] + row
        out[k, 1] = runs[first + k, 1] + column
        out[k, 2] = runs[first + k, 2] + column
    return count


@tight
def trace(kind: int, size: Floats, reach: int, x: float, y: float, out: Integers) -> int:
    """Fill in the runs of an ellipse or a rectangle, and count them."""
    a, b, cos, sin, count = size[0] + _TIE, size[1] + _TIE, size[2], size[3], 0
    for row in range(math.floor(y + 0.5) - reach, math.floor(y + 0.5) + reach + 1):
        dy, low, high = row - y, -math.inf, math.inf
        if kind == ELLIPSE:
            tall = (a * sin) ** 2 + (b * cos) ** 2
            if dy * dy > tall:
                continue
            middle = dy * cos * sin * (a * a - b * b) / tall
            half = a * b * math.sqrt(tall - dy * dy) / tall
            low, high = middle - half, middle + half
        else:  # between two pairs of parallel lines
            for slope, offset, half in ((cos, sin * dy, a), (-sin, cos * dy, b)):
                if abs(slope) > 1e-12:
                    low = max(low, -offset / slope - half / abs(slope))
                    high = min(high, -offset / slope + half / abs(slope))
                elif abs(offset) > half:
                    low, high = 1.0, 0.0
        if low <= high and math.ceil(x + low) <= math.floor(x + high):
            out[count, 0], out[count, 1] = row, math.ceil(x + low)
            out[count, 2] = math.floor(x + high) + 1
            count += 1
    return count


@part
def area(runs: Integers) -> int:
    total = 0
    for k in range(len(runs)):
        total += runs[k, 2] - runs[k, 1]
    return total


@part
def shared_area(first: Integers, second: Integers) -> int:
    total = start = 0
    for i in range(len(first)):
        while start < len(second) and second[start, 0] < first[i, 0]:
            start += 1
        j = start
        while j < len(second) and second[j, 0] == first[i, 0]:
            total += max(min(first[i, 2], second[j, 2]) - max(first[i, 1], second[j, 1]), 0)
            j += 1
    return total
