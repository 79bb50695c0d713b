"""A discrete model's local conditional, evaluated for many neighborhoods at once."""

from collections.abc import Callable
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from lecturekit.core.callbacks import FLOAT, VECTOR, Callback
from lecturekit.core.types import Floats, Integers
from lecturekit.mrf import _single_site
from lecturekit.mrf._lattice import Labels, Lattice, neighbor_values
from lecturekit.mrf._single_site import Table

_MOST_TABLE_ENTRIES = 2_000_000


class Conditional:
    """``log_weight`` for these values. The label after the last stands for a missing neighbor."""

    def __init__(self, name: str, log_weight: Callable[..., float], values: tuple) -> None:
        self.callback = Callback(f"{name}.log_weight", log_weight, FLOAT(FLOAT, VECTOR, VECTOR))
        self.levels = len(values)
        self.values = np.array([*values, np.nan], dtype=float)

    def log_weights(self, neighborhoods: Integers, parameters: Floats) -> Floats:
        """For each row of neighbors' labels, the log weight of each value."""
        out = np.empty((len(neighborhoods), self.levels))
        around = np.ascontiguousarray(self.values[neighborhoods])
        self._evaluate(around, self.values[:-1].copy(), np.array(parameters, dtype=float), out)
        return out

    def table(self, lattice: Lattice, parameters: Floats) -> Table | None:
        """The laws in all neighborhoods, or None if there are too many."""
        rows, columns = lattice.shape
        base = self.levels + bool(
            (lattice.rows == rows).any() or (lattice.columns == columns).any()
        )
        if base**lattice.degree * self.levels > _MOST_TABLE_ENTRIES:
            return None
        return _table(self, base, lattice.degree, tuple(parameters))

    def distinct(self, neighborhoods: Integers) -> tuple[Integers, Integers]:
        """The distinct rows of neighbors' labels, and which of them each row is."""
        digits = (self.levels + 1,) * neighborhoods.shape[1]
        if (self.levels + 1) ** len(digits) >= 2**62:
            return np.unique(neighborhoods, axis=0, return_inverse=True)
        codes = np.ravel_multi_index(tuple(neighborhoods.T), digits)
        codes, which = np.unique(codes, return_inverse=True)
        return np.column_stack(np.unravel_index(codes, digits)), which

    def log_density(
        self, labels: Labels, lattice: Lattice, parameters: Floats, rank: Integers | None = None
    ) -> Floats:
        """For each row of `parameters`, log p(image) - log p(the first value everywhere).

        By Brook's lemma: change the sites one at a time, in the order of `rank`, and add up the
        log odds of each change.
        """
        rank = np.arange(labels.size).reshape(labels.shape) if rank is None else rank
        around = neighbor_values(labels, lattice, self.levels)
        around[neighbor_values(rank, lattice, -1) > rank[..., None]] = 0
        neighborhoods, which = self.distinct(around.reshape(labels.size, -1))
        totals = []
        for row in parameters:
            log_weights = self.log_weights(neighborhoods, row)
            with np.errstate(invalid="ignore"):
                totals.append((log_weights[which, labels.ravel()] - log_weights[which, 0]).sum())
        return np.array(totals)

    @cached_property
    def _evaluate(self) -> Callable[..., Any]:
        return self.callback.bind(_single_site.evaluate)


conditional_of = lru_cache(maxsize=32)(Conditional)


@lru_cache(maxsize=4)
def _table(conditional: Conditional, base: int, degree: int, parameters: tuple) -> Table:
    neighborhoods = np.indices((base,) * degree, dtype=np.uint16).reshape(degree, -1).T
    log_weights = conditional.log_weights(neighborhoods, np.array(parameters))
    return _single_site.make_table(log_weights, base)
