"""Fields with real values, defined by a draw from the local conditional."""

import math
from collections.abc import Callable
from typing import Any

import numba
import numpy as np
import xarray as xr

from lecturekit.core import streams, validate
from lecturekit.core.callbacks import FLOAT, VECTOR, Callback
from lecturekit.core.jit import kernel
from lecturekit.core.types import Floats, Integers, Seed
from lecturekit.mcmc import Chain
from lecturekit.mrf._chains import LatticeChain
from lecturekit.mrf._field import Field
from lecturekit.mrf._lattice import Lattice, as_image, padded
from lecturekit.mrf._sweep_chain import state_after

GIBBS_METHODS = ("gibbs", "raster", "random")
_SIGNATURE = FLOAT(VECTOR, VECTOR, numba.typeof(np.random.default_rng(0)))


class ContinuousField(Field):
    """The base of a Markov random field of your own with real values, run by Gibbs sampling.

    Write a frozen dataclass whose fields are its parameters, and a function that draws a pixel
    given its neighbors; it is compiled with numba. ``neighbors`` and ``boundary`` are as for
    :class:`DiscreteField`. That the conditionals belong to a joint law is for you to make sure.

    Examples
    --------
    >>> from dataclasses import dataclass
    >>> @dataclass(frozen=True)
    ... class AutoExponential(lk.mrf.ContinuousField):
    ...     beta: float
    ...
    ...     @staticmethod
    ...     def draw(neighbors, parameters, rng):
    ...         return rng.exponential(1 / (1 + parameters[0] * np.nansum(neighbors)))
    >>> bool(AutoExponential(0.5).simulate((32, 32), rng=1).mean() < 1)
    True
    """

    @staticmethod
    def draw(neighbors: Floats, parameters: Floats, rng: np.random.Generator) -> float:
        """A pixel's value given its `neighbors`; `parameters` holds the fields, in order."""
        raise NotImplementedError

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.draw is ContinuousField.draw:
            raise TypeError(f"{type(self).__name__} must define draw; see ContinuousField.")

    def chain(
        self, shape: tuple[int, int], *, method: str = "gibbs", start: Any = None, rng: Seed = None
    ) -> Chain:
        """A Gibbs sampler on a lattice of ``(rows, columns)``. A step is a sweep.

        ``"gibbs"`` and ``"raster"`` visit the sites row by row, and ``"random"`` at random. The
        default `start` is independent pixels, uniform on (0, 1). The chain also has ``model``,
        ``method`` and ``steps``.
        """
        method = validate.choice("method", method, GIBBS_METHODS)
        return GibbsChain(self, self._lattice(shape), method, start, streams.generator(rng))

    def simulate(
        self, shape: tuple[int, int], *, sweeps: int = 500, rng: Seed = None, progress: bool = True
    ) -> xr.DataArray:
        """The image after some Gibbs sweeps. Trace a chain to see whether they are enough."""
        return state_after(self.chain(shape, rng=rng), sweeps, progress)

    def statistics(self, image: Any) -> dict[str, float]:
        """What a chain records: the ``total`` of the values, and that of their ``squares``."""
        pixels = as_image("image", image)
        return {"total": float(pixels.sum()), "squares": float((pixels**2).sum())}

    def _noise(self, shape: tuple[int, int], rng: np.random.Generator) -> Floats:
        return rng.random(shape)


class RealChain(LatticeChain):
    """A chain whose image is stored as padded floats."""

    def __init__(
        self, model: Any, lattice: Lattice, method: str, start: Any, rng: np.random.Generator
    ) -> None:
        super().__init__(model, lattice, method, streams.new_key(rng))
        self._rng = streams.child(self._key, 0)
        if start is None:
            start = model._noise(lattice.shape, self._rng)
        self._pixels = padded(as_image("start", start, lattice.shape), np.nan, np.float64)

    @property
    def state(self) -> xr.DataArray:
        return xr.DataArray(self._pixels[:-1, :-1].copy(), dims=("y", "x"))

    def statistics(self) -> dict[str, float]:
        return self.model.statistics(self._pixels[:-1, :-1])


class GibbsChain(RealChain):
    def __init__(
        self, model: Any, lattice: Lattice, method: str, start: Any, rng: np.random.Generator
    ) -> None:
        super().__init__(model, lattice, method, start, rng)
        draw = Callback(f"{type(model).__name__}.draw", model.draw, _SIGNATURE)
        self._kernel, self._parameters = draw.bind(_gibbs_sweeps), model._parameters()

    def _sweep(self, sweeps: int) -> None:
        at_random = self.method == "random"
        self._kernel(
            self._pixels, self._lattice, self._parameters, at_random, self._rng, self._done, sweeps
        )


@kernel
def _gibbs_sweeps(
    draw: Callable[[Floats, Floats, np.random.Generator], float],
    pixels: Floats,
    lattice: Lattice,
    parameters: Floats,
    at_random: bool,
    rng: np.random.Generator,
    done: Integers,
    sweeps: int,
) -> None:
    rows, columns = len(lattice.rows), len(lattice.columns)
    around = np.empty(lattice.rows.shape[1])
    for _ in range(sweeps):
        for visit in range(rows * columns):
            site = int(rng.random() * (rows * columns)) if at_random else visit
            i, j = divmod(site, columns)
            for k in range(len(around)):
                around[k] = pixels[lattice.rows[i, k], lattice.columns[j, k]]
            value = draw(around, parameters, rng)
            if not math.isfinite(value):
                raise ValueError(
                    "draw gave NaN or infinity. Either the field explodes, or it met a missing "
                    "neighbor, which is NaN on a free boundary: use np.nansum and its like."
                )
            pixels[i, j] = value
        done[0] += 1
