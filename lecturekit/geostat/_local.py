"""Kriging from each place's neighbors: many small systems, solved side by side.

A place's system is one symmetric matrix, whose rows are its k neighbors, the p terms of the trend,
the target and the values:

    C
    F'  0
    c'  f'  var
    z'  0   0    0

Gaussian elimination of the first k + p columns turns ``var`` into the kriging variance, and the 0
below it into minus the prediction. The lower triangle is stored row after row, with the places
along the last axis, so that every operation is vectorized across places.
"""

import math
from collections.abc import Callable
from concurrent.futures import Executor

import numpy as np

from lecturekit.core import loops, validate
from lecturekit.core.jit import tight
from lecturekit.core.types import Floats, Integers
from lecturekit.geostat._covariance import Model
from lecturekit.geostat._neighborhoods import spatial_order
from lecturekit.geostat._samples import Samples
from lecturekit.geostat._targets import LEAST_PIVOT, Solution, Support, singular

_ENTRIES_A_BATCH = 2**17  # of the matrices solved together, which should stay in the cache
_PLACES_A_BLOCK = 1024


class LocalKriging:
    """Predictions from given neighbors among `xy`, which may list more than the samples."""

    def __init__(self, samples: Samples, model: Model, support: Support) -> None:
        self._samples, self._model, self._support = samples, model, support
        self._variance = support.variance(model)
        self.use(samples.xy, samples.centered, samples.drift)

    def use(self, xy: Floats, values: Floats, drift: Floats) -> None:
        """Take neighbors from these points, in place of the samples."""
        self._x, self._y = xy.T.copy()
        self._values, self._drift = values, self._samples.scaled(drift).T.copy()

    def solve(
        self,
        xy: Floats,
        drift: Floats,
        neighbors_of: Callable[[Integers], Integers],
        keep_weights: Callable[[Integers, Integers, Floats], None] | None,
        progress: bool,
        executor: Executor | None = None,
    ) -> Solution:
        """NaN where there is no neighbor, or too few for the trend."""
        order, weighted = spatial_order(xy), keep_weights is not None

        def one_block(start: int) -> list[tuple[Integers, Integers, Solution]]:
            places = order[start : start + _PLACES_A_BLOCK]
            rows, found = neighbors_of(places), []
            size = rows.shape[1]
            validate.fits_in_memory(
                f"{size:,} neighbors", 256 * size**2, "Lower neighbors or radius."
            )
            lanes = _places_a_batch(size)
            for first in range(0, len(places), lanes):
                these, near = places[first : first + lanes], rows[first : first + lanes]
                near = np.ascontiguousarray(near[:, : (near >= 0).sum(axis=1).max()].T)
                if len(near):
                    batch = self._batch(xy[these], drift[these], near, weighted)
                    found.append((these, near if weighted else near[:0], batch))
            return found

        starts = range(0, len(xy), _PLACES_A_BLOCK)
        results = np.full((2, len(xy)), np.nan)
        least = 1.0
        for block in loops.on_threads(one_block, starts, progress=progress, executor=executor):
            for these, near, batch in block:
                results[:, these] = batch.prediction, batch.variance
                least = min(least, batch.least_pivot)
                if keep_weights is not None and batch.weights is not None:
                    keep_weights(these, near.T, batch.weights.T)
        return Solution(results[0], results[1], None, least)

    def _batch(self, xy: Floats, drift: Floats, near: Integers, with_weights: bool) -> Solution:
        k, present = len(near), near >= 0
        dx, dy = (self._x[near] - xy[:, 0]) * present, (self._y[near] - xy[:, 1]) * present
        terms, wanted = self._terms(dx, dy, near, drift)
        p, size = len(terms), k + len(terms) + 2
        start = np.arange(size + 1).cumsum()  # where each row begins
        packed = np.empty((start[-1], len(xy)))
        self._fill_covariances(dx, dy, packed[: start[k]])
        packed[start[k] :] = 0
        covariances = sum(w * self._model._at_lags(dx - o[0], dy - o[1]) for o, w in self._support)
        for row, entries in enumerate([*terms, covariances, self._values[near]], k):
            packed[start[row] : start[row] + k] = entries * present
        target = start[k + p] + k
        packed[target : target + p], packed[target + p] = wanted, self._variance
        if not present.all():  # a missing neighbor is independent of everything
            i, j = np.tril_indices(k)
            packed[: start[k]] *= present[i] & present[j]
        packed[start[1 : k + 1] - 1] = self._model.sill

        _eliminate(packed, k + p, np.empty((size, len(xy))))
        pivots = packed[start[1 : k + p + 1] - 1]
        least = pivots[:k].min() / self._model.sill
        if not least >= LEAST_PIVOT:
            raise singular(self._model)
        sound = present[0] & (-pivots[k:] * self._model.sill > 1e-11).all(axis=0)
        weights = None
        if with_weights:
            weights = packed[start[k + p] : start[k + p] + k + p].copy()
            _substitute_back(packed, weights)
            weights = np.where(sound, weights[:k], np.nan)
        prediction, variance = np.where(sound, [-packed[-2], packed[target + p]], np.nan)
        return Solution(prediction, variance, weights, float(least))

    def _terms(self, dx: Floats, dy: Floats, near: Integers, drift: Floats) -> tuple[list, Floats]:
        """The trend at the neighbors and at the place, centered there to keep it well scaled."""
        samples, (offsets, weights) = self._samples, (self._support.offsets, self._support.weights)
        unit = (
            np.sqrt((dx * dx + dy * dy).max(axis=0)) + 1e-9 * samples.extent
            if samples.degree
            else 1
        )
        terms, wanted = [], np.zeros((samples.design.shape[1], dx.shape[1]))
        for row, (i, j) in enumerate(samples.powers):
            terms.append((dx / unit) ** i * (dy / unit) ** j if i + j else 1.0)
            wanted[row] = (weights * offsets[:, 0] ** i * offsets[:, 1] ** j).sum() / unit ** (
                i + j
            )
        for everywhere, here in zip(self._drift, samples.scaled(drift).T, strict=True):
            change = (everywhere[near] - here) * (near >= 0)
            terms.append(change / np.abs(change).max(axis=0).clip(min=1e-9))
        return terms, wanted

    def _fill_covariances(self, dx: Floats, dy: Floats, out: Floats) -> None:
        distance = np.empty(out.shape)
        for number, part in enumerate(self._model._parts):
            _pair_distances(*part._stretched(dx, dy), distance)
            if number == 0:
                np.multiply(part.correlation(distance), part.variance, out=out)
            else:
                out += part._at(distance)


def _places_a_batch(neighbors: int) -> int:
    """As many as stay in the cache, in whole vectors; but enough to pay for a call's overhead."""
    side = neighbors + 4
    return min(max(_ENTRIES_A_BATCH // side**2 // 16 * 32, 1024 // side + 1), 512)


@tight
def _pair_distances(x: Floats, y: Floats, out: Floats) -> None:
    entry = 0
    for i in range(len(x)):
        for j in range(i + 1):
            for lane in range(x.shape[1]):
                dx, dy = x[i, lane] - x[j, lane], y[i, lane] - y[j, lane]
                out[entry, lane] = math.sqrt(dx * dx + dy * dy)
            entry += 1


@tight
def _eliminate(packed: Floats, columns: int, scratch: Floats) -> None:
    """LDL': the first columns become L, with D on the diagonal, and the rest what is left."""
    lanes = packed.shape[1]
    for i in range(len(scratch)):
        row = i * (i + 1) // 2
        for j in range(i + 1):
            other, own, known = j * (j + 1) // 2, packed[row + j], min(j, columns)
            for c in range(0, known - 3, 4):  # four at a time, to write `own` less often
                a0, a1, a2, a3 = scratch[c], scratch[c + 1], scratch[c + 2], scratch[c + 3]
                b0, b1 = packed[other + c], packed[other + c + 1]
                b2, b3 = packed[other + c + 2], packed[other + c + 3]
                for m in range(lanes):
                    own[m] -= (a0[m] * b0[m] + a1[m] * b1[m]) + (a2[m] * b2[m] + a3[m] * b3[m])
            for c in range(known - known % 4, known):
                a0, b0 = scratch[c], packed[other + c]
                for m in range(lanes):
                    own[m] -= a0[m] * b0[m]
            if j < min(i, columns):
                undivided, pivot = scratch[j], packed[other + j]
                for m in range(lanes):
                    undivided[m] = own[m]
                    own[m] /= pivot[m]


@tight
def _substitute_back(packed: Floats, weights: Floats) -> None:
    for i in range(len(weights) - 1, 0, -1):
        for j in range(i):
            for lane in range(weights.shape[1]):
                weights[j, lane] -= packed[i * (i + 1) // 2 + j, lane] * weights[i, lane]
