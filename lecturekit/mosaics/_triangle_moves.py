"""Reversible jumps among colored triangulations of an image's rectangle.

Each face has its own copy of its corners, in the order that gives it a positive area. Side k runs
from corner k to corner k + 1, and ``across`` holds the face beyond it, or -1. Every move starts
from a random face and corner.
"""

import math
from typing import NamedTuple

import numpy as np

from lecturekit.core.jit import kernel
from lecturekit.core.streams import bits, uniform
from lecturekit.core.types import Floats, Integers

FACES, STEPS = range(2)
_RECOLOR, _SHIFT, _FLIP, _BIRTH, _DEATH, _EDGE_BIRTH, _EDGE_DEATH = range(7)
_KINDS = np.array([0, 1, 1, 1, 2, 2, 2, 3, 3, 4, 4, 5, 6])
_FRESH = 0.2  # the chance that a new face does not take the color of one that it replaces
_THINNEST = 1e-10  # twice the least area of a face, in square pixels
_MOST_AROUND = 512


class Mesh(NamedTuple):
    corners: Floats
    across: Integers
    colors: Integers
    counts: Integers


@kernel
def twice_area(face: Floats) -> float:
    return (face[1, 0] - face[0, 0]) * (face[2, 1] - face[0, 1]) - (face[2, 0] - face[0, 0]) * (
        face[1, 1] - face[0, 1]
    )


@kernel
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


@kernel
def _rows(face: Floats) -> tuple[int, int]:
    return math.ceil(min(face[0, 1], face[1, 1], face[2, 1])), math.ceil(
        max(face[0, 1], face[1, 1], face[2, 1])
    )


@kernel
def log_likelihood(sums: Floats, face: Floats, color: int) -> float:
    """`sums` holds each color's log likelihoods, added up along the rows; it may be empty."""
    total, (top, bottom) = 0.0, _rows(face)
    for row in range(top, bottom if sums.size else top):
        first, last = _span(face, row)
        total += sums[color, row, last] - sums[color, row, first]
    return total


@kernel
def paint(mesh: Mesh, image: Integers) -> None:
    for t in range(mesh.counts[FACES]):
        top, bottom = _rows(mesh.corners[t])
        for row in range(top, bottom):
            first, last = _span(mesh.corners[t], row)
            image[row, first:last] = mesh.colors[t]


@kernel
def _corner_at(face: Floats, x: float, y: float) -> int:
    for k in range(3):
        if face[k, 0] == x and face[k, 1] == y:
            return k
    return -1


@kernel
def _side_along(face: Floats, other: Floats, k: int, backward: bool) -> int:
    """The side of `face` that is side k of `other`, run the same way or `backward`; or -1."""
    a, b = ((k + 1) % 3, k) if backward else (k, (k + 1) % 3)
    j = _corner_at(face, other[a, 0], other[a, 1])
    same = j >= 0 and face[(j + 1) % 3, 0] == other[b, 0] and face[(j + 1) % 3, 1] == other[b, 1]
    return j if same else -1


@kernel
def _fan(mesh: Mesh, t: int, k: int, faces: Integers, places: Integers) -> tuple[int, bool]:
    """The faces around a vertex and its corner in each, and whether it is on the boundary."""
    x, y, size, face, side = mesh.corners[t, k, 0], mesh.corners[t, k, 1], 0, t, 2
    while size < len(faces):
        faces[size], places[size] = face, _corner_at(mesh.corners[face], x, y)
        face, size = mesh.across[face, (places[size] + side) % 3], size + 1
        if face == t:
            return size, False
        if face < 0 and side == 2:  # go round the other way too
            face, side = mesh.across[t, k], 0
        if face < 0:
            return size, True
    return 0, True


@kernel
def _holds(faces: Integers, face: int) -> bool:
    found = False
    for each in faces:
        found |= each == face
    return found


@kernel
def _color_chance(new: Integers, old: Integers, levels: int) -> float:
    total = 0.0
    for color in new:
        same = 0
        for other in old:
            same += color == other
        total += math.log(_FRESH / levels + (1 - _FRESH) * same / len(old))
    return total


@kernel
def _replace(
    mesh: Mesh,
    sums: Floats,
    beta: float,
    levels: int,
    old: Integers,
    new: Floats,
    log_ratio: float,
    stream: np.uint64,
) -> None:
    """Propose other faces, with new colors, for the same ground."""
    corners, across, colors, counts = mesh
    before, after, links = (
        np.empty(len(old), np.int64),
        np.empty(len(new), np.int64),
        np.full((len(new), 3), -1, np.int64),
    )
    slots, outer = np.empty(len(new), np.int64), np.zeros((len(new), 3), np.bool_)
    for i in range(len(old)):
        before[i] = colors[old[i]]
    for i in range(len(new)):
        if twice_area(new[i]) < _THINNEST:
            return
        u, slots[i] = (
            uniform(stream, 10 + i),
            old[i] if i < len(old) else counts[FACES] + i - len(old),
        )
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
                side = _side_along(new[j], corners[old[i]], k, inner)
                if side >= 0:
                    links[j, side], outer[j, side] = beyond, True
                    log_ratio -= beta * (colors[beyond] != after[j])
    for i in range(len(new)):
        for j in range(i):
            for k in range(3):
                side = _side_along(new[j], new[i], k, i > j)
                if side >= 0:
                    links[i, k], links[j, side] = slots[j], slots[i]
                    log_ratio -= beta * (after[i] != after[j])
    log_ratio += _color_chance(before, after, levels) - _color_chance(after, before, levels)
    if not uniform(stream, 1) < math.exp(log_ratio):
        return
    for i in range(len(new)):
        colors[slots[i]] = after[i]
        for k in range(3):
            corners[slots[i], k, 0], corners[slots[i], k, 1] = new[i, k, 0], new[i, k, 1]
            across[slots[i], k] = links[i, k]
            if outer[i, k]:
                across[links[i, k], _side_along(corners[links[i, k]], new[i], k, outer[i, k])] = (
                    slots[i]
                )
    counts[FACES] += max(len(new) - len(old), 0)
    _free(mesh, old[len(new) :])


@kernel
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


@kernel
def run(
    mesh: Mesh,
    sums: Floats,
    size: tuple[int, int],
    density: float,
    beta: float,
    levels: int,
    key: np.uint64,
    until: int,
) -> None:
    """Returns early if the faces have filled their arrays."""
    (corners, across, colors, counts), new = mesh, np.empty((3, 3, 2))
    faces, places = np.empty(_MOST_AROUND, np.int64), np.empty(_MOST_AROUND, np.int64)
    while counts[STEPS] < until and counts[FACES] + 2 < len(colors):
        stream, n = bits(key, counts[STEPS]), counts[FACES]
        counts[STEPS] += 1
        kind, t, k = (
            _KINDS[int(len(_KINDS) * uniform(stream, 0))],
            int(n * uniform(stream, 2)),
            int(3 * uniform(stream, 3)),
        )
        u, v, face, second = uniform(stream, 4), uniform(stream, 5), corners[t], (k + 1) % 3
        x, y, old, made, log_ratio = face[k, 0], face[k, 1], 1, 1, 0.0
        at_side, at_top = x == -0.5 or x == size[1] - 0.5, y == -0.5 or y == size[0] - 0.5
        faces[0] = t
        for i in range(3):  # most moves change one corner of a copy of this face
            for j in range(3):
                new[i, j, 0], new[i, j, 1] = face[j, 0], face[j, 1]
        if kind == _SHIFT:
            length = 8.0 / (1 << int(5 * uniform(stream, 6)))
            x, y = x + length * (2 * u - 1) * (not at_side), y + length * (2 * v - 1) * (not at_top)
            around = _fan(mesh, t, k, faces, places)[0]
            for i in range(around):
                own = corners[faces[i]]
                for j in range(3):
                    new[0, j, 0], new[0, j, 1] = (
                        (x, y) if j == places[i] else (own[j, 0], own[j, 1])
                    )
                inside = -0.5 <= x <= size[1] - 0.5 and -0.5 <= y <= size[0] - 0.5
                if not inside or twice_area(new[0]) < _THINNEST:
                    log_ratio = -math.inf
                    break
                log_ratio += log_likelihood(sums, new[0], colors[faces[i]]) - log_likelihood(
                    sums, own, colors[faces[i]]
                )
            for i in range(around if uniform(stream, 1) < math.exp(log_ratio) else 0):
                corners[faces[i], places[i], 0], corners[faces[i], places[i], 1] = x, y
            continue
        if kind == _FLIP:
            if across[t, k] < 0:
                continue
            faces[1], old, made = across[t, k], 2, 2
            far = corners[faces[1], (_corner_at(corners[faces[1]], x, y) + 1) % 3]
            new[0, k, 0], new[0, k, 1], new[1, second, 0], new[1, second, 1] = (
                far[0],
                far[1],
                far[0],
                far[1],
            )
        elif kind == _BIRTH:
            (u, v), made = (1 - u, 1 - v) if u + v > 1 else (u, v), 3
            for i in range(3):
                for axis in range(2):
                    new[i, i, axis] = (
                        face[0, axis]
                        + u * (face[1, axis] - face[0, axis])
                        + v * (face[2, axis] - face[0, axis])
                    )
            log_ratio = math.log(density**2 * twice_area(face) / 2 * n / (n + 2))
        elif kind == _EDGE_BIRTH:
            if across[t, k] >= 0:
                continue
            dx, dy, made = face[second, 0] - x, face[second, 1] - y, 2
            new[0, k, 0] = new[1, second, 0] = x + u * dx
            new[0, k, 1] = new[1, second, 1] = y + u * dy
            log_ratio = math.log(density * math.hypot(dx, dy) * n / (n + 1))
        elif kind != _RECOLOR:  # a vertex with three sides can die
            old, outer = _fan(mesh, t, k, faces, places)
            if kind == _DEATH and (outer or old != 3):
                continue
            if kind == _EDGE_DEATH and (across[t, k] >= 0 or old != 2 or (at_side and at_top)):
                continue
            far = corners[faces[1], (places[1] + 2) % 3]
            new[0, k, 0], new[0, k, 1] = far[0], far[1]
            if kind == _DEATH:
                log_ratio = -math.log(density**2 * twice_area(new[0]) / 2 * (n - 2) / n)
            else:
                length = math.hypot(face[second, 0] - far[0], face[second, 1] - far[1])
                log_ratio = -math.log(density * length * (n - 1) / n)
        _replace(mesh, sums, beta, levels, faces[:old], new[:made], log_ratio, stream)
