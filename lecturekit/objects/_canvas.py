"""A scene painted over the picture, and what one more object would add to the log likelihood."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from lecturekit.core.jit import part, whole
from lecturekit.core.types import Floats, Integers

Density = Callable[[float, float, float, float], float]
ADD = whole(1)
LIFT = whole(-1)


class Picture(NamedTuple):
    """Without blur, ``votes`` is all that matters: what each pixel gains by being covered."""

    votes: Floats
    values: Floats
    blur: Floats  # empty if there is none
    levels: tuple[float, float]
    noise: tuple[float, float]


class Canvas(NamedTuple):
    """How many objects ``cover`` each pixel; with blur, the blurred silhouette and scratch."""

    cover: Integers
    blurred: Floats
    change: Floats


def blank_canvas(picture: Picture) -> Canvas:
    shape = picture.votes.shape if picture.blur.size else (0, 0)
    return Canvas(np.zeros(picture.votes.shape, np.int32), np.zeros(shape), np.zeros(shape))


@part
def _bounds(
    size: tuple[int, ...], blur: tuple[int, ...], runs: Integers
) -> tuple[int, int, int, int]:
    """The rows and columns of the image that the object's blur reaches."""
    (rows, columns), (tall, wide) = size, blur
    left, right = runs[0, 1], runs[0, 2]
    for k in range(len(runs)):
        left, right = min(left, runs[k, 1]), max(right, runs[k, 2])
    top, bottom = max(runs[0, 0] - tall // 2, 0), min(runs[-1, 0] + tall // 2 + 1, rows)
    return top, bottom, max(left - wide // 2, 0), min(right + wide // 2, columns)


@part
def paint(blur: Floats, cover: Integers, blurred: Floats, runs: Integers, sign: int) -> None:
    """ADD an object, or LIFT it off."""
    (rows, columns), (tall, wide) = cover.shape, blur.shape
    for k in range(len(runs)):
        if 0 <= runs[k, 0] < rows:
            for x in range(max(runs[k, 1], 0), min(runs[k, 2], columns)):
                cover[runs[k, 0], x] += sign
    if tall == 0 or len(runs) == 0:
        return
    top, bottom, left, right = _bounds(cover.shape, blur.shape, runs)
    for y in range(top, bottom):  # afresh, so that no rounding error builds up
        for x in range(left, right):
            total = 0.0
            for i in range(tall):
                row = min(max(y + tall // 2 - i, 0), rows - 1)
                for j in range(wide):
                    if cover[row, min(max(x + wide // 2 - j, 0), columns - 1)]:
                        total += blur[i, j]
            blurred[y, x] = total


@part
def likelihood_gain(density: Density, picture: Picture, canvas: Canvas, runs: Integers) -> float:
    """Of adding an object."""
    (rows, columns), total, blurred = canvas.cover.shape, 0.0, picture.blur.size > 0
    for k in range(len(runs)):
        y = runs[k, 0]
        if 0 <= y < rows:
            for x in range(max(runs[k, 1], 0), min(runs[k, 2], columns)):
                total += picture.votes[y, x] if canvas.cover[y, x] == 0 else 0.0
                if blurred and canvas.cover[y, x] == 0:
                    _spread(picture.blur, canvas.change, y, x)
    if not blurred or len(runs) == 0:
        return total
    top, bottom, left, right = _bounds(canvas.cover.shape, picture.blur.shape, runs)
    for y in range(top, bottom):
        for x in range(left, right):
            change, value, old = canvas.change[y, x], picture.values[y, x], canvas.blurred[y, x]
            canvas.change[y, x] = 0
            if change > 0 and not math.isnan(value):
                total += density(value, _signal(picture.levels, old + change), *picture.noise)
                total -= density(value, _signal(picture.levels, old), *picture.noise)
    return total


@part
def _signal(levels: tuple[float, float], share: float) -> float:
    low, high = levels
    return high if share > 1 - 1e-12 else low + share * (high - low)


@part
def _spread(blur: Floats, change: Floats, y: int, x: int) -> None:
    """A pixel on the image's edge also stands for those beyond it."""
    (rows, columns), (tall, wide) = change.shape, blur.shape
    up, across = tall // 2, wide // 2
    for row in range(y - up * (y == 0), y + up * (y == rows - 1) + 1):
        for column in range(x - across * (x == 0), x + across * (x == columns - 1) + 1):
            for i in range(max(up - row, 0), min(rows + up - row, tall)):
                for j in range(max(across - column, 0), min(columns + across - column, wide)):
                    change[row + i - up, column + j - across] += blur[i, j]
