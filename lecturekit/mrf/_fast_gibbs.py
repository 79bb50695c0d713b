"""The tuned Gibbs sampler of the Ising model.

Each row is updated in two halves, its even columns and then its odd ones. No two sites of a half
are neighbors, so a half is one loop without branches, which the compiler vectorizes. The loop
compares only the first 16 bits of each uniform number with the probability. That decides all but
one site in 65,536, and those draw further bits, so nothing is rounded.

``halves[i, p, 1 + m]`` is 1 where the spin at row i, column 2 m + p is +1. The cells around the
image, and the extra row that stands for a missing one, hold 0.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lecturekit.core.jit import inline, merged, part, tight, whole
from lecturekit.core.streams import bits, uniform
from lecturekit.core.types import Floats, Integers
from lecturekit.mrf._lattice import NEIGHBORHOODS, Lattice

Bytes = NDArray[np.uint8]
Shorts = NDArray[np.uint16]
_TIE = 2
_COLUMN_STEP = np.array([step for _, step in NEIGHBORHOODS[8]])


class Thresholds(NamedTuple):
    """65,536 P(+1), by the number of neighbors and the number of them that are +1."""

    whole: Shorts
    fraction: Floats


def make_thresholds(beta: float, field: float) -> Thresholds:
    degree, plus = np.indices((9, 9))
    scaled = 2**16 * np.exp(-np.logaddexp(0, -2 * (beta * (2 * plus - degree) + field)))
    floor = np.minimum(np.floor(scaled), 2**16 - 1)
    return Thresholds(floor.astype(np.uint16), scaled - floor)


def split(labels: Integers) -> Bytes:
    rows, columns = labels.shape
    halves = np.zeros((rows + 1, 2, (columns + 1) // 2 + 2), np.uint8)
    for parity in (0, 1):
        halves[:-1, parity, 1 : 1 + (columns + 1 - parity) // 2] = labels[:, parity::2]
    return halves


def join(halves: Bytes, columns: int) -> Bytes:
    labels = np.empty((len(halves) - 1, columns), np.uint8)
    for parity in (0, 1):
        labels[:, parity::2] = halves[:-1, parity, 1 : 1 + (columns + 1 - parity) // 2]
    return labels


def sweep(
    halves: Bytes,
    lattice: Lattice,
    thresholds: Thresholds,
    key: np.uint64,
    done: Integers,
    sweeps: int,
) -> None:
    """Run some sweeps, and count them in ``done[0]``."""
    words = np.empty((len(lattice.columns) + 7) // 8, np.uint64)
    _sweep(halves, lattice, thresholds, key, done, sweeps, words, words.view(np.uint16))


@tight
def _sweep(
    halves: Bytes,
    lattice: Lattice,
    thresholds: Thresholds,
    key: np.uint64,
    done: Integers,
    sweeps: int,
    words: NDArray[np.uint64],
    noise: Shorts,
) -> None:
    rows, columns = len(lattice.rows), len(lattice.columns)
    eight = lattice.rows.shape[1] == 8
    for _ in range(sweeps):
        first_bits, further_bits = bits(key, 2 * done[0]), bits(key, 2 * done[0] + 1)
        for i in range(rows):
            below, above = lattice.rows[i, 1], lattice.rows[i, 5 if eight else 3]
            degree = 2 + (3 if eight else 1) * (int(above < rows) + int(below < rows))
            limits = thresholds.whole[degree]
            for parity in range(min(2, columns)):
                size = (columns + 1 - parity) // 2
                for m in range(len(words)):
                    words[m] = bits(first_bits, (2 * i + parity) * len(words) + m)
                last = halves[i, parity, size]
                if eight:
                    tie = _update_eight(halves, i, above, below, parity, limits, noise[:size])
                else:
                    tie = _update_four(halves, i, above, below, parity, limits, noise[:size])
                if tie:
                    for m in range(1 - parity, size):
                        j = 2 * m + parity
                        if halves[i, parity, 1 + m] == _TIE and j < columns - 1:
                            _update_site(halves, lattice, i, j, thresholds, noise[m], further_bits)
                # Those loops know nothing of the sides, so the first and last column are done
                # again. On a torus of odd width the first must see the old value of the last.
                j = 2 * (size - 1) + parity
                if j == columns - 1:
                    halves[i, parity, size] = last
                if parity == 0:
                    _update_site(halves, lattice, i, whole(0), thresholds, noise[0], further_bits)
                if j == columns - 1:
                    _update_site(halves, lattice, i, j, thresholds, noise[size - 1], further_bits)
        done[0] += 1


@inline
def _update_four(
    halves: Bytes, i: int, above: int, below: int, parity: int, limits: Shorts, noise: Shorts
) -> bool:
    own, beside = halves[i, parity, 1:], halves[i, 1 - parity, parity:]
    up, down = halves[above, parity, 1:], halves[below, parity, 1:]
    none, one, two, three, four = limits[0], limits[1], limits[2], limits[3], limits[4]
    tie = False
    for m in range(len(noise)):
        plus = np.uint8(beside[m] + beside[m + 1] + up[m] + down[m])
        limit = one if plus >= 1 else none
        limit = two if plus >= 2 else limit
        limit = three if plus >= 3 else limit
        limit = four if plus >= 4 else limit
        own[m] = _TIE if noise[m] == limit else noise[m] < limit
        tie |= noise[m] == limit
    return tie


@inline
def _update_eight(
    halves: Bytes, i: int, above: int, below: int, parity: int, limits: Shorts, noise: Shorts
) -> bool:
    own, beside = halves[i, parity, 1:], halves[i, 1 - parity, parity:]
    up, up_beside = halves[above, parity, 1:], halves[above, 1 - parity, parity:]
    down, down_beside = halves[below, parity, 1:], halves[below, 1 - parity, parity:]
    tie = False
    for m in range(len(noise)):
        corners = up_beside[m] + up_beside[m + 1] + down_beside[m] + down_beside[m + 1]
        limit = limits[np.uint8(beside[m] + beside[m + 1] + up[m] + down[m] + corners)]
        own[m] = _TIE if noise[m] == limit else noise[m] < limit
        tie |= noise[m] == limit
    return tie


@merged
def _update_site(
    halves: Bytes,
    lattice: Lattice,
    i: int,
    j: int,
    thresholds: Thresholds,
    noise: int,
    further_bits: np.uint64,
) -> None:
    rows, columns = len(lattice.rows), len(lattice.columns)
    degree, plus = 0, 0
    for k in range(lattice.rows.shape[1]):
        row, column = lattice.rows[i, k], lattice.columns[j, k]
        degree += (row < rows) & (column < columns)
        plus += halves[row, column & 1, 1 + (column >> 1)]
    up = noise < thresholds.whole[degree, plus]
    if noise == thresholds.whole[degree, plus]:
        up = uniform(further_bits, i * columns + j) < thresholds.fraction[degree, plus]
    halves[i, j & 1, 1 + (j >> 1)] = up


@tight
def count_plus_and_unlike(halves: Bytes, lattice: Lattice) -> tuple[int, int]:
    """The number of +1 spins, and of neighbor pairs that differ."""
    rows, columns = len(lattice.rows), len(lattice.columns)
    plus, unlike = 0, 0
    for i in range(rows):
        for parity in range(2):
            own = halves[i, parity, 1 : 1 + (columns + 1 - parity) // 2]
            plus += _count_unlike(own, halves[rows, 0])
            for k in range(lattice.rows.shape[1] // 2):
                row, shift = lattice.rows[i, k], parity + _COLUMN_STEP[k]
                if row == rows:
                    continue
                # All sites but those whose neighbor lies across a side; these follow below.
                first, stop = int(shift < 0), min(len(own), (columns + 1 - shift) // 2)
                other = halves[row, shift & 1, 1 + first + (shift >> 1) :]
                unlike += _count_unlike(own[first:stop], other)
                j = 0 if _COLUMN_STEP[k] < 0 else columns - 1
                column = lattice.columns[j, k]
                if _COLUMN_STEP[k] != 0 and j & 1 == parity and column < columns:
                    unlike += own[j >> 1] != halves[row, column & 1, 1 + (column >> 1)]
    return plus, unlike


@part
def _count_unlike(first: Bytes, second: Bytes) -> int:
    count = np.uint32(0)
    for m in range(len(first)):
        count = np.uint32(count + (first[m] ^ second[m]))
    return int(count)
