"""Samplers of the Ising and Potts models that recolor whole clusters of pixels.

Neighbors that agree are bonded with some probability. Given the bonds, the interaction says
nothing more about a cluster's color, so clusters can be recolored freely.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lecturekit.core.jit import inline, kernel, part
from lecturekit.core.streams import bits, uniform
from lecturekit.core.types import Integers
from lecturekit.mrf._lattice import Labels, Lattice

Sites = NDArray[np.uint32]  # positions in the flattened image, with its extra row and column


class Coupling(NamedTuple):
    """A pair adds `strength` to the log density if its labels agree.

    With two colors `strength` may be negative, and label 1 adds `field`.
    """

    strength: float
    field: float
    colors: int


@kernel
def swendsen_wang(
    labels: Labels,
    lattice: Lattice,
    coupling: Coupling,
    parent: Sites,
    key: np.uint64,
    done: Integers,
    sweeps: int,
) -> None:
    """Bond the whole image and recolor every cluster. `parent` is left holding the clusters."""
    flat, width = labels.reshape(-1), labels.shape[1]
    pairs, is_open = np.empty((2, width), np.uint32), np.empty(width, np.bool_)
    shift = np.empty(len(flat), np.uint16)
    gain = np.zeros(len(flat) if coupling.field != 0 else 0, np.int32)
    for _ in range(sweeps):
        _join_bonded(
            labels, lattice, coupling.strength, parent, pairs, is_open, bits(key, 2 * done[0])
        )
        _recolor(flat, width, coupling, parent, shift, gain, bits(key, 2 * done[0] + 1))
        done[0] += 1


@part
def _join_bonded(
    labels: Labels,
    lattice: Lattice,
    strength: float,
    parent: Sites,
    pairs: Sites,
    is_open: NDArray[np.bool_],
    stream: np.uint64,
) -> None:
    """Draw the bonds. Afterwards each site's parent is the first site of its cluster."""
    rows, columns, width = len(lattice.rows), len(lattice.columns), labels.shape[1]
    limit = np.uint64(-math.expm1(-abs(strength)) * 2.0**53)
    attract = strength > 0
    # Bonds along a row only make runs, which need no search.
    for i in range(rows):
        own, head = labels[i], np.uint32(i * width)
        _draw_open(stream, i * width, limit, is_open)
        parent[head] = head
        for j in range(1, columns):
            bonded = is_open[j] & ((own[j - 1] == own[j]) == attract)
            head = head if bonded else np.uint32(i * width + j)
            parent[np.uint32(i * width + j)] = head
        if is_open[0] and lattice.columns[-1, 0] == 0 and (own[columns - 1] == own[0]) == attract:
            parent[head] = i * width
    # Other bonds are listed first, without a branch, and then joined.
    for k in range(1, lattice.rows.shape[1] // 2):
        for i in range(rows):
            row, found = lattice.rows[i, k], np.uint32(0)
            if row == rows:
                continue
            _draw_open(stream, (k * rows + i) * width, limit, is_open)
            own, other = labels[i], labels[row]
            for j in range(columns):
                column = lattice.columns[j, k]
                pairs[0, found] = parent[np.uint32(i * width + j)]
                pairs[1, found] = row * width + column
                bonded = is_open[j] & (column < columns) & ((own[j] == other[column]) == attract)
                found = np.uint32(found + bonded)
            for pair in range(found):
                a, b = _root(parent, pairs[0, pair]), _root(parent, pairs[1, pair])
                parent[max(a, b)] = min(a, b)
    for i in range(rows):  # a parent precedes its child, so one pass reaches the roots
        for site in range(i * width, i * width + columns):
            parent[np.uint32(site)] = parent[parent[np.uint32(site)]]


@inline
def _draw_open(stream: np.uint64, first: int, limit: np.uint64, out: NDArray[np.bool_]) -> None:
    for j in range(len(out)):
        out[j] = bits(stream, first + j) >> np.uint64(11) < limit


@part
def _root(parent: Sites, site: np.uint32) -> np.uint32:
    above = parent[parent[parent[site]]]  # usually the root already, and found without a branch
    while parent[above] != above:
        parent[above] = parent[parent[above]]
        above = parent[above]
    parent[site] = above
    return above


@part
def _recolor(
    flat: Labels,
    width: int,
    coupling: Coupling,
    parent: Sites,
    shift: Labels,
    gain: NDArray[np.int32],
    stream: np.uint64,
) -> None:
    """Add one random number to all labels of a cluster, modulo the number of colors."""
    starts, colors = range(0, len(flat) - width, width), coupling.colors
    if coupling.field == 0:
        for site in range(len(flat)):
            shift[site] = int(uniform(stream, site) * colors)
    else:
        for site in range(len(gain)):
            gain[site] = 0
        for start in starts:
            for site in range(start, start + width - 1):
                gain[parent[site]] += 1 - 2 * np.int32(flat[site])
        for start in starts:
            for site in range(start, start + width - 1):
                if parent[site] == site:
                    odds_against = math.exp(-coupling.field * gain[site])
                    shift[site] = uniform(stream, site) < 1 / (1 + odds_against)
    for start in starts:
        own, roots = flat[start : start + width - 1], parent[start:]
        for j in range(len(own)):
            label = np.int32(own[j]) + np.int32(shift[roots[j]])
            own[j] = label - colors if label >= colors else label


@kernel
def wolff(
    labels: Labels,
    lattice: Lattice,
    coupling: Coupling,
    clusters: int,
    key: np.uint64,
    done: Integers,
    sweeps: int,
) -> None:
    """In each sweep, grow and recolor `clusters` clusters, or by a coin toss one more."""
    rows, columns = len(lattice.rows), len(lattice.columns)
    chance = -math.expm1(-coupling.strength)
    members = np.empty((rows * columns, 2), np.uint32)
    for _ in range(sweeps):
        stream, drawn = bits(key, done[0]), 1
        for _ in range(clusters + int(uniform(stream, 0) < 0.5)):  # a fixed count keeps a parity
            i, j = int(uniform(stream, drawn) * rows), int(uniform(stream, drawn + 1) * columns)
            old = np.int64(labels[i, j])
            new = (
                old + 1 + int(uniform(stream, drawn + 2) * (coupling.colors - 1))
            ) % coupling.colors
            drawn += 3
            labels[i, j], members[0, 0], members[0, 1] = new, i, j
            size, visited = 1, 0
            while visited < size:
                i, j = members[visited, 0], members[visited, 1]
                visited += 1
                for k in range(lattice.rows.shape[1]):
                    row, column = lattice.rows[i, k], lattice.columns[j, k]
                    drawn += 1
                    if (labels[row, column] == old) & (uniform(stream, drawn) < chance):
                        labels[row, column], members[size, 0], members[size, 1] = new, row, column
                        size += 1
            drawn += 2
            if uniform(stream, drawn - 1) >= math.exp(coupling.field * (new - old) * size):
                for member in range(size):  # the field refuses the flip
                    labels[members[member, 0], members[member, 1]] = old
        done[0] += 1
