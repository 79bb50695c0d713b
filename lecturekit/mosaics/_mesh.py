"""A colored triangulation of an image's rectangle, and the exchange of some faces for others.

Each face has its own copy of its corners, in the order that gives it a positive area. Side k runs
from corner k to corner k + 1, and ``across`` holds the face beyond it, or -1.
"""

import math
from typing import NamedTuple

import numpy as np

from lecturekit.core.jit import whole
from lecturekit.core.streams import uniform
from lecturekit.core.types import Floats, Integers
from lecturekit.mosaics._jit import part, tight

FACES, STEPS = range(2)
_FRESH = 0.2  # the chance that a new face does not take the color of one that it replaces
_FORWARD, _BACKWARD = range(2)
THINNEST = 1e-10  # twice the least area of a face, in square pixels


class Mesh(NamedTuple):
    corners: Floats
    across: Integers
    colors: Integers
    counts: Integers


@tight
def twice_area(face: Floats) -> float:
    return (face[1, 0] - face[0, 0]) * (face[2, 1] - face[0, 1]) - (face[2, 0] - face[0, 0]) * (
        face[1, 1] - face[0, 1]
    )


@part
def _span(face: Floats, row: int) -> tuple[int, int]:
    """The pixels of a row in a face. Both faces along a side compute the same crossing."""
    low, high = math.inf, -math.inf
    for k in range(3):
        a, b = (k, (k + 1) % 3) if face[k, 1] < face[(k + 1) % 3, 1] else ((k + 1) % 3, k)
        if face[a, 1] <= row < face[b, 1]:
            x = face[a, 0] + (row - face[a, 1]) / (face[b, 1] - face[a, 1]) * (
                face[b, 0] - face[a, 0]
            )
            low, high = min(low, x), max(high, x)
    return math.ceil(low), math.ceil(high)


@part
def _rows(face: Floats) -> tuple[int, int]:
    return math.ceil(min(face[0, 1], face[1, 1], face[2, 1])), math.ceil(
        max(face[0, 1], face[1, 1], face[2, 1])
    )


@tight
def log_likelihood(sums: Floats, face: Floats, color: int) -> float:
    """`sums` holds each color's log likelihoods, added up along the rows; it may be empty."""
    total, (top, bottom) = 0.0, _rows(face)
    for row in range(top, bottom if sums.size else top):
        first, last = _span(face, row)
        total += sums[color, row, last] - sums[color, row, first]
    return total


@tight
def paint(mesh: Mesh, image: Integers) -> None:
    for t in range(mesh.counts[FACES]):
        top, bottom = _rows(mesh.corners[t])
        for row in range(top, bottom):
            first, last = _span(mesh.corners[t], row)
            for column in range(first, last):
                image[row, column] = mesh.colors[t]


@part
def corner_at(face: Floats, x: float, y: float) -> int:
    for k in range(3):
        if face[k, 0] == x and face[k, 1] == y:
            return k
    return -1


@part
def _side_along(face: Floats, other: Floats, k: int, backward: int) -> int:
    """The side of `face` that is side k of `other`, run the same way or `backward`; or -1."""
    a, b = ((k + 1) % 3, k) if backward else (k, (k + 1) % 3)
    j = corner_at(face, other[a, 0], other[a, 1])
    same = j >= 0 and face[(j + 1) % 3, 0] == other[b, 0] and face[(j + 1) % 3, 1] == other[b, 1]
    return j if same else -1


@part
def fan(mesh: Mesh, t: int, k: int, faces: Integers, places: Integers) -> tuple[int, bool]:
    """The faces around a vertex and its corner in each, and whether it is on the boundary."""
    x, y, size, face, side = mesh.corners[t, k, 0], mesh.corners[t, k, 1], 0, t, 2
    while size < len(faces):
        faces[size], places[size] = face, corner_at(mesh.corners[face], x, y)
        face, size = mesh.across[face, (places[size] + side) % 3], size + 1
        if face == t:
            return size, False
        if face < 0 and side == 2:  # go round the other way too
            face, side = mesh.across[t, k], 0
        if face < 0:
            return size, True
    return 0, True


@part
def _holds(faces: Integers, face: int) -> bool:
    found = False
    for each in faces:
        found |= each == face
    return found


@part
def _color_chance(new: Integers, old: Integers, levels: int) -> float:
    total = 0.0
    for color in new:
        same = 0
        for other in old:
            same += color == other
        total += math.log(_FRESH / levels + (1 - _FRESH) * same / len(old))
    return total


@part
def replace(
    mesh: Mesh,
    sums: Floats,
    beta: float,
    levels: int,
    old: Integers,
    new: Floats,
    log_ratio: float,
    room: Integers,
    stream: np.uint64,
) -> None:
    """Propose other faces, with new colors, for the same ground. `room` is scratch, 9 by 3."""
    corners, across, colors, counts = mesh
    before, after, slots = room[0, : len(old)], room[1, : len(new)], room[2]
    links, outer = room[3:6], room[6:9]  # by new face and side: what lies across, and if it stays
    for i in range(len(old)):
        before[i] = colors[old[i]]
    for i in range(len(new)):
        if twice_area(new[i]) < THINNEST:
            return
        for k in range(3):
            links[i, k], outer[i, k] = -1, False
        u = uniform(stream, 10 + i)
        slots[i] = old[i] if i < len(old) else counts[FACES] + i - len(old)
        after[i] = (
            int(u / _FRESH * levels)
            if u < _FRESH
            else before[int((u - _FRESH) / (1 - _FRESH) * len(old))]
        )
        log_ratio += log_likelihood(sums, new[i], after[i])
    for i in range(len(old)):
        log_ratio -= log_likelihood(sums, corners[old[i]], before[i])
        for k in range(3):
            beyond = across[old[i], k]
            inner = _holds(old, beyond)
            if beyond >= 0:
                log_ratio += beta * (colors[beyond] != before[i]) / (1 + inner)
            for j in range(0 if inner or beyond < 0 else len(new)):
                side = _side_along(new[j], corners[old[i]], k, whole(_FORWARD))
                if side >= 0:
                    links[j, side], outer[j, side] = beyond, True
                    log_ratio -= beta * (colors[beyond] != after[j])
    for i in range(len(new)):
        for j in range(i):
            for k in range(3):
                side = _side_along(new[j], new[i], k, whole(_BACKWARD))
                if side >= 0:
                    links[i, k], links[j, side] = slots[j], slots[i]
                    log_ratio -= beta * (after[i] != after[j])
    log_ratio += _color_chance(before, after, levels) - _color_chance(after, before, levels)
    if not uniform(stream, whole(1)) < math.exp(log_ratio):
        return
    for i in range(len(new)):
        colors[slots[i]] = after[i]
        for k in range(3):
            corners[slots[i], k, 0], corners[slots[i], k, 1] = new[i, k, 0], new[i, k, 1]
            across[slots[i], k] = links[i, k]
            if outer[i, k]:
                side = _side_along(corners[links[i, k]], new[i], k, whole(_BACKWARD))
                across[links[i, k], side] = slots[i]
    counts[FACES] += max(len(new) - len(old), 0)
    _free(mesh, old[len(new) :])


@part
def _free(mesh: Mesh, holes: Integers) -> None:
    """The last face takes over each of up to two free slots, the higher first."""
    corners, across, colors, counts = mesh
    if len(holes) == 2 and holes[0] < holes[1]:
        holes[0], holes[1] = holes[1], holes[0]
    for hole in holes:
        counts[FACES] -= 1
        last = counts[FACES]
        colors[hole] = colors[last]
        for k in range(3 if hole != last else 0):
            corners[hole, k, 0], corners[hole, k, 1] = corners[last, k, 0], corners[last, k, 1]
            beyond = across[last, k]
            across[hole, k] = beyond
            for j in range(3 if beyond >= 0 else 0):
                across[beyond, j] = hole if across[beyond, j] == last else across[beyond, j]
