"""The chains of discrete fields: each holds a sampler's arrays between calls."""

from abc import abstractmethod
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
import xarray as xr

from lecturekit.mrf import _clusters, _fast_gibbs, _single_site
from lecturekit.mrf._lattice import Labels, Lattice, padded
from lecturekit.mrf._sweep_chain import SweepChain

if TYPE_CHECKING:
    from lecturekit.mrf._discrete import DiscreteField

_PILOT_SWEEPS = 40


class LatticeChain(SweepChain):
    """A chain of a field whose neighbors are those of a `Lattice`."""

    def __init__(self, model: Any, lattice: Lattice, method: str, key: np.uint64) -> None:
        super().__init__(model, lattice.shape, key)
        self.method, self._lattice = method, lattice

    def _title(self) -> str:
        return f"{self.method} chain of {self.model!r}"


class LabelChain(LatticeChain):
    """A chain whose image is stored as padded labels."""

    def __init__(
        self, model: "DiscreteField", lattice: Lattice, method: str, key: np.uint64, start: Labels
    ) -> None:
        super().__init__(model, lattice, method, key)
        self._padded = padded(start, len(model.values), np.uint16)
        self._prepare()

    @property
    def state(self) -> xr.DataArray:
        return self.model._image(self._labels)

    def statistics(self) -> dict[str, float]:
        return self.model._statistics(self._padded, self._lattice)

    @property
    def _labels(self) -> Labels:
        return self._padded[:-1, :-1]

    @abstractmethod
    def _prepare(self) -> None: ...


class SingleSiteChain(LabelChain):
    _UNSAVED = ("_arguments", "_kernel")  # the table can be far larger than the image

    def _prepare(self) -> None:
        conditional, parameters = self.model._conditional(), self.model._parameters()
        table = conditional.table(self._lattice, parameters)
        one_row = _single_site.scratch_table(conditional.levels)
        order = _single_site.ORDERS.get(self.method, _single_site.RASTER)
        self._arguments = (self._lattice, table or one_row, conditional.values, parameters, order)
        self._kernel: Any = partial(_single_site.sweep, None)
        if table is None:
            self._kernel = conditional.callback.bind(_single_site.sweep)

    def _sweep(self, sweeps: int) -> None:
        self._kernel(self._padded, *self._arguments, self._key, self._done, sweeps)

    def _tables(self) -> list[Any]:
        """What a worker need be sent only once."""
        return [self._arguments]


class SwendsenWangChain(LabelChain):
    def _prepare(self) -> None:
        self._coupling = self.model._coupling()
        if self._padded.size >= 2**31:
            raise ValueError("shape must have fewer than 2**31 sites for a cluster method.")
        self._parent = np.zeros(self._padded.size, np.uint32)

    def _sweep(self, sweeps: int) -> None:
        _clusters.swendsen_wang(
            self._padded, self._lattice, self._coupling, self._parent, self._key, self._done, sweeps
        )

    def _mean_cluster_size(self) -> float:
        """The size of the last sweep's cluster around a random site."""
        sizes = np.bincount(self._parent.reshape(self._padded.shape)[:-1, :-1].ravel())
        return float(sizes @ sizes / sizes.sum())


class WolffChain(LabelChain):
    """A sweep is as many clusters as cover the lattice once, on average.

    That number is fixed by a pilot run. To stop when enough sites have flipped would favor the
    states that follow large clusters.
    """

    def _prepare(self) -> None:
        self._coupling = self.model._coupling()
        start = self._labels
        pilot = SwendsenWangChain(self.model, self._lattice, "pilot", ~self._key, start)
        sizes = []
        for _ in range(_PILOT_SWEEPS):
            pilot.advance()
            sizes.append(pilot._mean_cluster_size())
        self._clusters = int(np.ceil(start.size / np.mean(sizes[_PILOT_SWEEPS // 2 :])))
        self._warm_start = pilot._padded

    def _sweep(self, sweeps: int) -> None:
        _clusters.wolff(
            self._padded,
            self._lattice,
            self._coupling,
            self._clusters,
            self._key,
            self._done,
            sweeps,
        )


class AlternatingChain(LabelChain):
    """Cluster sweeps, which cross between phases, in turn with single-site sweeps, which still
    move in a strong field or a frustrated model."""

    def _prepare(self) -> None:
        shared = self.model, self._lattice, self.method
        start = self._labels
        self._parts = (
            SwendsenWangChain(*shared, self._key, start),
            SingleSiteChain(*shared, ~self._key, start),
        )
        for part in self._parts:
            part._padded = self._padded

    def _sweep(self, sweeps: int) -> None:
        for _ in range(sweeps):
            for part in self._parts:
                part._sweep(1)
            self._done += 1


class FastGibbsChain(LatticeChain):
    """The Ising model's tuned Gibbs sampler; see `_fast_gibbs`."""

    def __init__(
        self, model: Any, lattice: Lattice, method: str, key: np.uint64, start: Labels
    ) -> None:
        super().__init__(model, lattice, method, key)
        self._halves = _fast_gibbs.split(start)
        self._thresholds = _fast_gibbs.make_thresholds(model.beta, model.field)
        self._pairs = lattice.count_pairs()

    @property
    def state(self) -> xr.DataArray:
        return self.model._image(_fast_gibbs.join(self._halves, self._lattice.shape[1]))

    def statistics(self) -> dict[str, float]:
        plus, unlike = _fast_gibbs.count_plus_and_unlike(self._halves, self._lattice)
        rows, columns = self._lattice.shape
        return {"agreement": self._pairs - 2.0 * unlike, "total": 2.0 * plus - rows * columns}

    def _sweep(self, sweeps: int) -> None:
        _fast_gibbs.sweep(
            self._halves, self._lattice, self._thresholds, self._key, self._done, sweeps
        )
