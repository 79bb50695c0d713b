"""Fields with finitely many values, defined by a local conditional."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any, ClassVar

import numpy as np
import xarray as xr

from lecturekit.core import streams, validate
from lecturekit.core.feedback import warn
from lecturekit.core.types import Floats, Seed
from lecturekit.mcmc import Chain, FiniteChain
from lecturekit.mrf import _equilibrium, _exact, _single_site
from lecturekit.mrf._chains import LatticeChain, SingleSiteChain
from lecturekit.mrf._conditional import Conditional, conditional_of
from lecturekit.mrf._field import Field
from lecturekit.mrf._lattice import (
    Labels,
    Lattice,
    Offsets,
    as_image,
    labeled_image,
    make_lattice,
    neighbor_values,
    padded,
)
from lecturekit.mrf._sweep_chain import state_after

_MOST_VALUES = 2**15


class DiscreteField(Field):
    """The base of a Markov random field with finitely many values, such as one of your own.

    Write a frozen dataclass whose fields are its parameters, list its ``values``, and give the
    log of the weight of a value among its neighbors. The function is compiled with numba; the
    model then has every method below, and works in :func:`fit`.

    Attributes
    ----------
    values : tuple of numbers
        What a pixel can be.
    neighbors : {4, 8}
        Four by default; the function sees them in the order right, below, left, above. With eight
        the order is right, below, below right, below left, and then their opposites.
    boundary : {"periodic", "free"}
        On a torus (the default), a side of two sites joins them twice, and a side of one does not
        wrap. A missing neighbor is NaN. Both settings may be class attributes or fields.

    Examples
    --------
    >>> from dataclasses import dataclass
    >>> @dataclass(frozen=True)
    ... class Terraces(lk.mrf.DiscreteField):
    ...     beta: float
    ...     values = (0, 1, 2, 3)
    ...
    ...     @staticmethod
    ...     def log_weight(value, neighbors, parameters):
    ...         return -parameters[0] * np.nansum(np.abs(neighbors - value))
    >>> image = Terraces(0.5).simulate((64, 64), rng=1)
    >>> round(lk.mrf.fit(image, Terraces(0)).model.beta, 1)
    0.5
    """

    values: Sequence[float]
    # The statistic that each parameter multiplies, where the chain records it anyway.
    _SUFFICIENT: ClassVar[tuple[str, ...] | None] = None
    _CHAINS: ClassVar[dict[str, Any]] = dict.fromkeys(_single_site.ORDERS, SingleSiteChain)

    @staticmethod
    def log_weight(value: float, neighbors: Floats, parameters: Floats) -> float:
        """The log probability of `value` given its `neighbors`, up to a constant.

        `parameters` holds the dataclass's fields, in order.
        """
        raise NotImplementedError

    def __post_init__(self) -> None:
        super().__post_init__()
        name = type(self).__name__
        if self.log_weight is DiscreteField.log_weight or not hasattr(self, "values"):
            raise TypeError(f"{name} must define values and log_weight; see DiscreteField.")
        values = validate.finite("values", self.values)
        if values.ndim != 1 or not 2 <= len(np.unique(values)) == len(values) <= _MOST_VALUES:
            raise ValueError(f"values must be 2 to {_MOST_VALUES} distinct numbers, not {values}.")

    def chain(
        self, shape: tuple[int, int], *, method: str = "gibbs", start: Any = None, rng: Seed = None
    ) -> Chain:
        """A sampler on a lattice of ``(rows, columns)``. A step is a sweep.

        Parameters
        ----------
        shape : (int, int)
            The size of the image.
        method : str
            ``"gibbs"``
                Draw each site from its conditional law, in the fastest order for the model.
            ``"raster"``
                The same, row by row from the left.
            ``"random"``
                The same, at as many random sites as the image has.
            ``"metropolis"``
                Propose another value at as many random sites, or by a coin toss one more.
            ``"swendsen-wang"``
                Recolor all clusters. For :class:`Ising` and :class:`Potts`, with beta >= 0.
            ``"wolff"``
                Likewise, one cluster at a time. A sweep is the number of clusters that covers
                the lattice once on average, as measured by 40 Swendsen-Wang sweeps; unless
                `start` is given, the chain begins where those ended.
        start : array_like, optional
            The first image; by default independent uniform pixels.
        rng : int, numpy.random.Generator or None
            The source of randomness.

        Returns
        -------
        Chain
            It also has ``model``, ``method``, and ``steps``, the number of sweeps so far.
        """
        self._check_method(method)
        lattice, random = self._lattice(shape), streams.generator(rng)
        labels = None if start is None else self._labels("start", start, lattice.shape)
        self._check_joint_law()
        return self._chain(lattice, method, labels, random)

    def simulate(
        self,
        shape: tuple[int, int],
        *,
        method: str | None = None,
        sweeps: int | None = None,
        rng: Seed = None,
        progress: bool = True,
    ) -> xr.DataArray:
        """One image from the model.

        By default one chain starts from noise and another from perfect order. Once their counts
        of equal neighbors have crossed, the first runs three times as long again, and 30 sweeps
        more. If they have not crossed in 2,000 sweeps, a warning says so. :class:`Ising` and
        :class:`Potts` use cluster moves for this, so they reach equilibrium at and past the
        critical point.

        Parameters
        ----------
        shape : (int, int)
            The size of the image.
        method : str, optional
            Another sampler; see :meth:`chain`. :class:`Ising` also has ``"perfect"``.
        sweeps : int, optional
            Stop after this many sweeps from noise, in equilibrium or not.
        rng : int, numpy.random.Generator or None
            The source of randomness.
        progress : bool
            Show a bar if the call takes over a second.
        """
        if method is not None:
            self._check_method(method)
        lattice, random = self._lattice(shape), streams.generator(rng)
        self._check_joint_law()
        chain = self._chain(lattice, method, None, random)
        if sweeps is not None:
            return state_after(chain, sweeps, progress)
        ordered = self._chain(lattice, method, self._ordered(lattice), random)
        _equilibrium.run_until_forgotten(chain, ordered, progress)
        return chain.state

    def statistics(self, image: Any) -> dict[str, float]:
        """What a chain records of an image.

        For a model of your own, that is the ``total`` of the values and the number of ``matches``:
        neighbor pairs that are equal.
        """
        labels = self._labels("image", image)
        extended = padded(labels, len(self.values), np.uint16)
        return self._statistics(extended, self._lattice(labels.shape))

    def conditional(self, image: Any) -> xr.DataArray:
        """The probability of each ``value`` at each site, given the rest of `image`."""
        labels, conditional = self._labels("image", image), self._conditional()
        around = neighbor_values(labels, self._lattice(labels.shape), conditional.levels)
        distinct, which = conditional.distinct(around.reshape(labels.size, -1))
        laws = _exact.normalized(conditional.log_weights(distinct, self._parameters()))
        return xr.DataArray(
            laws[which].reshape(*labels.shape, -1),
            coords={"value": np.array(self.values)},
            dims=("y", "x", "value"),
            name="probability",
        )

    def exact_law(self, shape: tuple[int, int]) -> xr.Dataset:
        """Every ``image`` of a tiny lattice with its ``probability``, over ``state``.

        There may be up to 2**20 images. State numbers read the pixels as digits, row by row.
        """
        self._check_joint_law()
        return _exact.exact_law(self, self._lattice(shape))

    def finite_chain(self, shape: tuple[int, int], *, method: str = "raster") -> FiniteChain:
        """The transition matrix of one sweep, on a lattice with at most 4,096 images.

        `method` is ``"raster"``, ``"random"`` or ``"metropolis"``; states are in the order of
        :meth:`exact_law`.
        """
        method = validate.choice("method", method, ("raster", "random", "metropolis"))
        return _exact.finite_chain(self, self._lattice(shape), method)

    def _check_method(self, method: Any) -> None:
        validate.choice("method", method, self._CHAINS)

    def _chain(
        self, lattice: Lattice, method: str | None, start: Labels | None, rng: np.random.Generator
    ) -> LatticeChain:
        """With no method, the sampler that mixes best."""
        key = streams.new_key(rng)
        if start is None:
            start = rng.integers(len(self.values), size=lattice.shape, dtype=np.uint16)
        return self._chain_class(method)(self, lattice, method or "gibbs", key, start)

    def _chain_class(self, method: str | None) -> Any:
        return self._CHAINS[method or "gibbs"]

    def _conditional(self) -> Conditional:
        return conditional_of(type(self).__name__, self.log_weight, tuple(self.values))

    def _ordered(self, lattice: Lattice) -> Labels:
        small = self._offsets(), self.boundary
        best = _likeliest_tile(self._conditional(), *small, tuple(self._parameters()))
        return best[np.ix_(*(np.arange(side) % 2 for side in lattice.shape))]

    def _has_joint_law(self) -> bool:
        """Brook's lemma gives the same density in every order of the sites if there is one."""
        rng, lattice = np.random.default_rng(0), self._lattice((6, 6))
        labels = rng.integers(len(self.values), size=(6, 6), dtype=np.uint16)
        ranks = [rng.permutation(36).reshape(6, 6) for _ in range(4)]
        parameters = self._parameters()[None]
        totals = np.hstack(
            [self._conditional().log_density(labels, lattice, parameters, r) for r in ranks]
        )
        return not np.isfinite(totals).all() or np.allclose(totals, totals[0], 1e-9, 1e-9)

    def _check_joint_law(self) -> None:
        if not self._has_joint_law():
            warn(
                f"No joint law has the conditionals of {self!r}, so what a sampler converges to "
                "depends on its order of visits. A pair of neighbors must weigh the same from "
                "both ends."
            )

    def _statistics(self, labels: Labels, lattice: Lattice) -> dict[str, float]:
        counts = _single_site.count_labels(labels, len(self.values))
        matches = _single_site.count_matches(labels, lattice)
        return {"total": float(counts @ self.values), "matches": float(matches)}

    def _image(self, labels: Labels) -> xr.DataArray:
        return labeled_image(self.values, labels)

    def _labels(self, name: str, image: Any, shape: tuple[int, int] | None = None) -> Labels:
        pixels, values = as_image(name, image, shape), np.array(self.values)
        for coding in [values, *np.array([(0, 1), (-1, 1)] if len(values) == 2 else [])]:
            order = np.argsort(coding)
            labels = order[np.searchsorted(coding, pixels, sorter=order).clip(max=len(order) - 1)]
            if (coding[labels] == pixels).all():
                return labels.astype(np.uint16)
        found = np.array2string(np.unique(pixels), threshold=6)
        if len(values) == 2:
            raise ValueError(
                f"{name} must be a two-color image (0 and 1, -1 and +1, or boolean), but holds "
                f"{found}. Threshold it first, as in image > 0."
            )
        allowed = np.array2string(values, threshold=6)
        raise ValueError(f"{name} must hold only the values {allowed}, but holds {found}.")


@lru_cache(maxsize=16)
def _likeliest_tile(
    conditional: Conditional, offsets: Offsets, boundary: str, parameters: tuple[float, ...]
) -> Labels:
    """Among the constant images, the checkerboard and the stripes."""
    rows, columns = np.indices((4, 4), dtype=np.uint16) % 2
    last, lattice = conditional.levels - 1, make_lattice((4, 4), offsets, boundary)
    tiles = [0 * rows, 0 * rows + last, (rows ^ columns) * last, rows * last, columns * last]
    scores = [conditional.log_density(tile, lattice, np.array([parameters]))[0] for tile in tiles]
    return tiles[np.nanargmax(scores)]
