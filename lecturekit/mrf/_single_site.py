"""Single-site samplers for any field with finitely many values.

A site's law depends only on its neighbors' labels. Where those have few enough combinations, the
model's function is evaluated once for each, and a sweep only looks up rows of that table. So a
user's model runs as fast as ours. Otherwise the function is called at each visit.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from lecturekit.core.jit import inline, kernel, merged
from lecturekit.core.streams import bits, uniform
from lecturekit.core.types import Floats, Integers
from lecturekit.mrf._lattice import Labels, Lattice

LogWeight = Callable[[float, Floats, Floats], float]

RASTER, RANDOM, METROPOLIS = range(3)
ORDERS = {"gibbs": RASTER, "raster": RASTER, "random": RANDOM, "metropolis": METROPOLIS}


class Table(NamedTuple):
    """One row a neighborhood: the log weight of each value, and the cumulative probabilities.

    Read as digits in this `base`, a site's neighbors give the number of its row.
    """

    log_weights: Floats
    cumulative: Floats
    base: int


@kernel
def evaluate(
    log_weight: LogWeight, neighborhoods: Floats, values: Floats, parameters: Floats, out: Floats
) -> None:
    """The log weight of each value in each neighborhood."""
    for row in range(len(neighborhoods)):
        around = neighborhoods[row]
        for label in range(len(values)):
            out[row, label] = log_weight(values[label], around, parameters)


def make_table(log_weights: Floats, base: int) -> Table:
    with np.errstate(invalid="ignore"):  # a row of NaN is an error only if a sweep meets it
        weights = np.exp(log_weights - log_weights.max(axis=1, keepdims=True)).cumsum(axis=1)
        return Table(log_weights, weights / weights[:, -1:], base)


def scratch_table(levels: int) -> Table:
    """In place of a table that would be too large: one row, filled anew at each visit."""
    return Table(np.empty((1, levels)), np.empty((1, levels)), 0)


@inline
def table_row(
    labels: Labels, near_rows: Integers, near_columns: Integers, i: int, j: int, base: int
) -> int:
    """The row of a `Table` for the site (i, j)."""
    row = 0
    for k in range(near_rows.shape[1]):
        row = row * base + labels[near_rows[i, k], near_columns[j, k]]
    return row


@merged
def fill_row(
    log_weight: LogWeight,
    labels: Labels,
    near_rows: Integers,
    near_columns: Integers,
    i: int,
    j: int,
    values: Floats,
    parameters: Floats,
    around: Floats,
    log_weights: Floats,
) -> int:
    """Without a table: compute the site's log weights into row 0, which it returns."""
    for k in range(len(around)):
        around[k] = values[labels[near_rows[i, k], near_columns[j, k]]]
    for label in range(len(values) - 1):
        log_weights[0, label] = log_weight(values[label], around, parameters)
    return 0


@kernel
def sweep(
    log_weight: LogWeight | None,
    labels: Labels,
    lattice: Lattice,
    table: Table,
    values: Floats,
    parameters: Floats,
    order: int,
    key: np.uint64,
    done: Integers,
    sweeps: int,
) -> None:
    """Run some sweeps, and count them in ``done[0]``. `values` ends in NaN, for 'missing'."""
    near_rows, near_columns = lattice
    log_weights, cumulative, base = table
    rows, columns, levels = len(near_rows), len(near_columns), len(values) - 1
    around = np.empty(near_rows.shape[1])
    for _ in range(sweeps):
        stream = bits(key, done[0])
        visits = rows * columns
        if order == METROPOLIS:
            # At beta = 0 every flip is accepted, and a fixed number of them would keep a parity.
            visits += int(uniform(stream, -1) < 0.5)
        i, j = 0, -1
        for visit in range(visits):
            if order == RASTER:
                i, j = (i, j + 1) if j + 1 < columns else (i + 1, 0)
            else:
                i = int(uniform(stream, 4 * visit + 1) * rows)
                j = int(uniform(stream, 4 * visit + 2) * columns)

            if log_weight is None:
                row = table_row(labels, near_rows, near_columns, i, j, base)
            else:
                row = fill_row(
                    log_weight, labels, near_rows, near_columns, i, j,
                    values, parameters, around, log_weights,
                )  # fmt: skip
                _accumulate(log_weights, cumulative)
            if cumulative[row, levels - 1] != 1:
                raise ValueError(
                    "log_weight gave NaN or +inf, or -inf for every value. On a free boundary a "
                    "missing neighbor is NaN, so use np.nansum and its like."
                )

            u, new = uniform(stream, 4 * visit), 0
            if order == METROPOLIS:
                old = labels[i, j]
                new = int(uniform(stream, 4 * visit + 3) * (levels - 1))
                new = min(new + (new >= old), levels - 1)
                gain = log_weights[row, new] - log_weights[row, old]
                new = new if gain >= 0 or u < math.exp(gain) else old
            else:
                for label in range(levels - 1):
                    new += u >= cumulative[row, label]
            labels[i, j] = new
        done[0] += 1


@inline
def _accumulate(log_weights: Floats, cumulative: Floats) -> None:
    levels, top, total = log_weights.shape[1], -math.inf, 0.0
    for label in range(levels):
        top = max(top, log_weights[0, label])
    for label in range(levels):
        total += math.exp(log_weights[0, label] - top)
        cumulative[0, label] = total
    for label in range(levels):
        cumulative[0, label] /= total


@kernel
def count_matches(labels: Labels, lattice: Lattice) -> int:
    """The number of neighbor pairs with equal labels."""
    matches = 0
    for i in range(len(lattice.rows)):
        for k in range(lattice.rows.shape[1] // 2):
            row = lattice.rows[i, k]
            for j in range(len(lattice.columns)):
                matches += labels[i, j] == labels[row, lattice.columns[j, k]]
    return matches


@kernel
def count_labels(labels: Labels, levels: int) -> Integers:
    counts = np.zeros(levels, np.int64)
    for i in range(labels.shape[0] - 1):
        for j in range(labels.shape[1] - 1):
            counts[labels[i, j]] += 1
    return counts
