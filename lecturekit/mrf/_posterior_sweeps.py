"""Gibbs sampling and ICM for a discrete field, given a picture.

At the temperature T, a pixel takes the color c with a chance proportional to
exp((log weight of c among its neighbors + log likelihood of c) / T).
"""

import math

import numpy as np

from lecturekit.core.jit import kernel, tight
from lecturekit.core.streams import bits, uniform
from lecturekit.core.types import Floats, Integers
from lecturekit.mrf._lattice import Labels, Lattice
from lecturekit.mrf._single_site import LogWeight, fill_row, table_row


@kernel
def gibbs_sweep(
    log_weight: LogWeight | None,
    labels: Labels,
    lattice: Lattice,
    log_weights: Floats,
    base: int,
    values: Floats,
    parameters: Floats,
    external: Floats,
    temperature: float,
    key: np.uint64,
    done: Integers,
    sweeps: int,
) -> int:
    """Gibbs sweeps, or at temperature 0 sweeps of ICM. Counts the changes."""
    (near_rows, near_columns), (rows, columns, levels) = lattice, external.shape
    around, weights, changes = np.empty(near_rows.shape[1]), np.empty(levels), 0
    for _ in range(sweeps):
        stream = bits(key, done[0])
        for i in range(rows):
            for j in range(columns):
                if log_weight is None:
                    row = table_row(labels, near_rows, near_columns, i, j, base)
                else:
                    row = fill_row(
                        log_weight, labels, near_rows, near_columns, i, j,
                        values, parameters, around, log_weights,
                    )  # fmt: skip
                old = labels[i, j]
                new, top = old, log_weights[row, old] + external[i, j, old] + 1e-12
                for label in range(levels):
                    weights[label] = log_weights[row, label] + external[i, j, label]
                    new, top = (label, weights[label]) if weights[label] > top else (new, top)
                if not abs(top) < math.inf:
                    raise ValueError("At some pixel, the prior and the picture allow no color.")
                if temperature > 0:
                    total = 0.0
                    for label in range(levels):
                        gap = (weights[label] - top) / temperature
                        total += 1.0 if label == new else math.exp(gap) if gap > -37 else 0.0
                        weights[label] = total
                    u, new = total * uniform(stream, i * columns + j), 0
                    for label in range(levels - 1):
                        new += u >= weights[label]
                labels[i, j] = new
                changes += new != old
        done[0] += 1
    return changes


@tight
def gibbs_sweep_two(
    labels: Labels,
    lattice: Lattice,
    base: int,
    prior_odds: Floats,
    odds: Floats,
    temperature: float,
    key: np.uint64,
    done: Integers,
    sweeps: int,
) -> int:
    """The same for two colors, from log odds. Most pixels need no exponential."""
    (near_rows, near_columns), (rows, columns) = lattice, odds.shape
    radix, coldness, changes = np.uint64(base), 1 / temperature, 0
    for _ in range(sweeps):
        stream = bits(key, done[0])
        for i in range(rows):
            for j in range(columns):
                row, old = np.uint64(0), labels[i, j]
                for k in range(near_rows.shape[1]):
                    row = row * radix + labels[near_rows[i, k], near_columns[j, k]]
                gap = prior_odds[row] + odds[i, j]
                new = gap > (-1e-12 if old else 1e-12)
                if temperature > 0:
                    u, t = uniform(stream, i * columns + j), abs(gap) * coldness
                    u = u if new else 1 - u
                    # The worse color has the chance 1 / (1 + exp(t)); the series is below exp(t).
                    if u * (2 + t * (1 + t * (0.5 + t * 0.166))) < 1 and u * (1 + math.exp(t)) < 1:
                        new = not new
                labels[i, j] = new
                changes += new != old
        done[0] += 1
    return changes
