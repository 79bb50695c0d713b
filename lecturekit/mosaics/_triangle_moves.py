"""Reversible jumps among colored triangulations.

Every move starts from a random face ``t`` and its corner ``k``. All but a shift are proposals: they
list the old ``faces``, turn copies of face t into the ``new`` ones, and give the numbers of both
and the log ratio of the measure and the proposal densities. No old faces means no move.
"""

import math

import numpy as np

from lecturekit.core.jit import whole
from lecturekit.core.streams import bits, uniform
from lecturekit.core.types import Floats, Integers
from lecturekit.mosaics._jit import part, tight
from lecturekit.mosaics._mesh import (
    FACES,
    STEPS,
    THINNEST,
    Mesh,
    corner_at,
    fan,
    log_likelihood,
    replace,
    twice_area,
)

_RECOLOR, _SHIFT, _FLIP, _BIRTH, _DEATH, _EDGE_BIRTH, _EDGE_DEATH = range(7)
_KINDS = np.array([0, 1, 1, 1, 2, 2, 2, 3, 3, 4, 4, 5, 6])
_MOST_AROUND = 512

Proposal = tuple[int, int, float]


@part
def _on_sides(face: Floats, k: int, shape: tuple[int, int]) -> tuple[bool, bool]:
    """Whether a corner is on the left or right of the image, and whether on its top or bottom."""
    x, y = face[k, 0], face[k, 1]
    return x == -0.5 or x == shape[1] - 0.5, y == -0.5 or y == shape[0] - 0.5


@part
def _shift(
    mesh: Mesh,
    sums: Floats,
    shape: tuple[int, int],
    t: int,
    k: int,
    faces: Integers,
    places: Integers,
    moved: Floats,
    stream: np.uint64,
) -> None:
    corners, length = mesh.corners, 8.0 / (1 << int(5 * uniform(stream, whole(6))))
    at_side, at_top = _on_sides(corners[t], k, shape)
    x = corners[t, k, 0] + length * (2 * uniform(stream, whole(4)) - 1) * (not at_side)
    y = corners[t, k, 1] + length * (2 * uniform(stream, whole(5)) - 1) * (not at_top)
    if not (-0.5 <= x <= shape[1] - 0.5 and -0.5 <= y <= shape[0] - 0.5):
        return
    around, log_ratio = fan(mesh, t, k, faces, places)[0], 0.0
    for i in range(around):
        own, color = corners[faces[i]], mesh.colors[faces[i]]
        for j in range(3):
            moved[j, 0], moved[j, 1] = (x, y) if j == places[i] else (own[j, 0], own[j, 1])
        if twice_area(moved) < THINNEST:
            return
        log_ratio += log_likelihood(sums, moved, color) - log_likelihood(sums, own, color)
    if uniform(stream, whole(1)) < math.exp(log_ratio):
        for i in range(around):
            corners[faces[i], places[i], 0], corners[faces[i], places[i], 1] = x, y


@part
def _flip(mesh: Mesh, t: int, k: int, faces: Integers, new: Floats) -> Proposal:
    """Side k gives way to the other diagonal of its two faces."""
    faces[1] = other = mesh.across[t, k]
    if other < 0:
        return 0, 0, 0.0
    far = (corner_at(mesh.corners[other], new[0, k, 0], new[0, k, 1]) + 1) % 3
    for axis in range(2):
        new[0, k, axis] = new[1, (k + 1) % 3, axis] = mesh.corners[other, far, axis]
    return 2, 2, 0.0


@part
def _birth(face: Floats, n: int, density: float, new: Floats, stream: np.uint64) -> Proposal:
    """A uniform point splits the face in three."""
    u, v = uniform(stream, whole(4)), uniform(stream, whole(5))
    u, v = (1 - u, 1 - v) if u + v > 1 else (u, v)
    for axis in range(2):
        first = face[0, axis]
        place = first + u * (face[1, axis] - first) + v * (face[2, axis] - first)
        new[0, 0, axis] = new[1, 1, axis] = new[2, 2, axis] = place
    return 1, 3, math.log(density**2 * twice_area(face) / 2 * n / (n + 2))


@part
def _death(
    mesh: Mesh, t: int, k: int, density: float, faces: Integers, places: Integers, new: Floats
) -> Proposal:
    """An inner vertex with three faces leaves one."""
    (around, outer), n = fan(mesh, t, k, faces, places), mesh.counts[FACES]
    if outer or around != 3:
        return 0, 0, 0.0
    for axis in range(2):
        new[0, k, axis] = mesh.corners[faces[1], (places[1] + 2) % 3, axis]
    return 3, 1, -math.log(density**2 * twice_area(new[0]) / 2 * (n - 2) / n)


@part
def _edge_birth(
    face: Floats, k: int, n: int, density: float, new: Floats, stream: np.uint64
) -> Proposal:
    """A uniform point on side k, which is on the boundary, splits the face in two."""
    second, u = (k + 1) % 3, uniform(stream, whole(4))
    dx, dy = face[second, 0] - face[k, 0], face[second, 1] - face[k, 1]
    new[0, k, 0] = new[1, second, 0] = face[k, 0] + u * dx
    new[0, k, 1] = new[1, second, 1] = face[k, 1] + u * dy
    return 1, 2, math.log(density * math.hypot(dx, dy) * n / (n + 1))


@part
def _edge_death(
    mesh: Mesh, t: int, k: int, density: float, faces: Integers, places: Integers, new: Floats
) -> Proposal:
    """A vertex with two faces, where the boundary side k starts, leaves one."""
    if fan(mesh, t, k, faces, places)[0] != 2:
        return 0, 0, 0.0
    for axis in range(2):
        new[0, k, axis] = mesh.corners[faces[1], (places[1] + 2) % 3, axis]
    second, n = (k + 1) % 3, mesh.counts[FACES]
    length = math.hypot(new[0, second, 0] - new[0, k, 0], new[0, second, 1] - new[0, k, 1])
    return 2, 1, -math.log(density * length * (n - 1) / n)


def make_scratch() -> tuple[Floats, Integers, Integers, Integers]:
    faces, places = np.empty(_MOST_AROUND, np.int64), np.empty(_MOST_AROUND, np.int64)
    return np.empty((3, 3, 2)), faces, places, np.empty((9, 3), np.int64)


@tight
def run(
    mesh: Mesh,
    sums: Floats,
    shape: tuple[int, int],
    density: float,
    beta: float,
    levels: int,
    scratch: tuple[Floats, Integers, Integers, Integers],
    key: np.uint64,
    until: int,
) -> None:
    """Returns early if the faces have filled their arrays."""
    (corners, across, colors, counts), (new, faces, places, room) = mesh, scratch
    while counts[STEPS] < until and counts[FACES] + 2 < len(colors):
        stream, n = bits(key, counts[STEPS]), counts[FACES]
        counts[STEPS] += 1
        kind = _KINDS[int(len(_KINDS) * uniform(stream, whole(0)))]
        t, k = int(n * uniform(stream, whole(2))), int(3 * uniform(stream, whole(3)))
        faces[0], face, old, made, log_ratio = t, corners[t], 0, 0, 0.0
        for i in range(3):
            for j in range(3):
                new[i, j, 0], new[i, j, 1] = face[j, 0], face[j, 1]
        if kind == _RECOLOR:
            old, made = 1, 1
        elif kind == _SHIFT:
            _shift(mesh, sums, shape, t, k, faces, places, new[0], stream)
        elif kind == _FLIP:
            old, made, log_ratio = _flip(mesh, t, k, faces, new)
        elif kind == _BIRTH:
            old, made, log_ratio = _birth(face, n, density, new, stream)
        elif kind == _DEATH:
            old, made, log_ratio = _death(mesh, t, k, density, faces, places, new)
        elif kind == _EDGE_BIRTH and across[t, k] < 0:
            old, made, log_ratio = _edge_birth(face, k, n, density, new, stream)
        elif across[t, k] < 0 and _on_sides(face, k, shape) != (True, True):  # corners never die
            old, made, log_ratio = _edge_death(mesh, t, k, density, faces, places, new)
        if old:
            replace(mesh, sums, beta, levels, faces[:old], new[:made], log_ratio, room, stream)
