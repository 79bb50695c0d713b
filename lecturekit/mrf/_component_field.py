"""Markov connected component fields: laws that weigh each component of an image as a whole."""

import dataclasses
from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass, field
from functools import lru_cache
from typing import Any, Self

import numba
import numpy as np
import xarray as xr

from lecturekit.core import streams, validate
from lecturekit.core.callbacks import FLOAT, VECTOR, Callback
from lecturekit.core.types import Floats, Integers, Seed
from lecturekit.mcmc import Chain
from lecturekit.mrf._component_chain import ComponentChain
from lecturekit.mrf._component_table import OUTSIDE, Component
from lecturekit.mrf._exact import normalized
from lecturekit.mrf._field import Parametric
from lecturekit.mrf._lattice import as_labels, checked_shape, labeled_image
from lecturekit.mrf._sweep_chain import state_after


class Components(Parametric):
    """What the component fields share. The image has no color beyond its edge."""

    log_weight: Any
    neighbors: int
    colors: int = 2
    background: int | None = None
    _SETTINGS = ("neighbors", "colors", "background")

    def __post_init__(self) -> None:
        validate.choice("neighbors", self.neighbors, (4, 8))
        if validate.count("colors", self.colors, minimum=2) >= OUTSIDE:
            raise ValueError(f"colors must be below {OUTSIDE}, but is {self.colors}.")
        if self.background is not None:
            validate.choice("background", self.background, range(self.colors))
        self._check_parameters()

    @property
    def values(self) -> tuple[int, ...]:
        """What a pixel can be."""
        return tuple(range(self.colors))

    def chain(
        self,
        shape: tuple[int, int],
        *,
        whole_moves: bool = True,
        start: Any = None,
        rng: Seed = None,
    ) -> Chain:
        """A Metropolis sampler on ``(rows, columns)``. A step is a sweep over the pixels.

        With `whole_moves`, each sweep also proposes, once for every 256 pixels, to insert or
        remove a component of up to 80 pixels. The default `start` is the background, or without
        one independent uniform pixels. The chain also has ``model``, ``steps``, and its current
        table of ``components``.
        """
        (rows, columns), random = checked_shape(shape, 100), streams.generator(rng)
        key = streams.new_key(random)
        if start is not None:
            labels = self._labels("start", start, (rows, columns))
        elif self.background is None:
            labels = random.integers(self.colors, size=(rows, columns))
        else:
            labels = np.full((rows, columns), self.background)
        return ComponentChain(self, labels, key, whole_moves)

    def simulate(
        self, shape: tuple[int, int], *, sweeps: int = 2000, rng: Seed = None, progress: bool = True
    ) -> xr.DataArray:
        """The image after some sweeps of :meth:`chain`.

        Large components change slowly: look at a chain's trace before you trust the default.
        """
        return state_after(self.chain(shape, rng=rng), sweeps, progress)

    def statistics(self, image: Any) -> dict[str, float]:
        """What a chain records: the number of ``components`` and their ``perimeter``, without a
        background's; the ``total`` of the values; and the ``log_density``."""
        return ComponentChain(self, self._labels("image", image), np.uint64(0)).statistics()

    def log_density(self, image: Any) -> float:
        """The sum of the components' log weights."""
        return self.statistics(image)["log_density"]

    def conditional(self, image: Any) -> xr.DataArray:
        """The probability of each ``value`` at each site, given the rest of `image`."""
        chain = ComponentChain(self, self._labels("image", image), np.uint64(0))
        laws, dims = normalized(chain._log_odds(self._parameters())), ("y", "x", "value")
        return xr.DataArray(laws, {"value": np.array(self.values)}, dims, "probability")

    def _callback(self) -> Callback:
        return _callback(self.log_weight)

    def _image(self, labels: Integers) -> xr.DataArray:
        return labeled_image(self.values, labels)

    def _labels(self, name: str, image: Any, shape: tuple[int, int] | None = None) -> Integers:
        return as_labels(name, image, self.colors, shape)


@dataclass(frozen=True)
class ComponentField(Components):
    r"""The law :math:`p(x) \propto \prod_K \Psi(K)`, over the components of the image x.

    See Waagepetersen (1997). It works in :func:`fit`, :func:`restore` and :func:`posterior`.

    Parameters
    ----------
    log_weight : callable
        ``log_weight(component, parameters)`` is :math:`\log\Psi`, and may be -inf. It is compiled
        with numba. The component has the attributes that are the columns of :func:`components`,
        with colors from 0; with 4 neighbors, its ``discontinuities`` is not available.
    parameters : dict
        Numbers by name. The function gets them as an array, in this order.
    colors : int
        How many.
    background : int, optional
        A color whose components have no weight.
    neighbors : {8, 4}
        Whether pixels connect through their corners.

    Examples
    --------
    >>> def few_holes(component, parameters):
    ...     return parameters[0] * (component.euler - 1) - 0.5 * component.perimeter
    >>> model = lk.mrf.ComponentField(few_holes, {"fine": 3.0}, background=0)
    >>> model.log_density([[1, 1, 1], [1, 0, 1], [1, 1, 1]])
    -11.0
    """

    log_weight: Callable[[Any, Floats], float]
    parameters: Mapping[str, float] = field(default_factory=dict)
    _: KW_ONLY
    colors: int = 2
    background: int | None = None
    neighbors: int = 8

    def _check_parameters(self) -> None:
        validate.function("log_weight", self.log_weight, "(component, parameters)")
        if not isinstance(self.parameters, Mapping):
            raise TypeError(f"parameters must be a dict of numbers, but is {self.parameters!r}.")
        checked = {name: validate.number(name, value) for name, value in self.parameters.items()}
        object.__setattr__(self, "parameters", checked)
        if str(getattr(self.log_weight, "__module__", "")).startswith("lecturekit."):
            try:  # compiled, a built-in weight would not check its indices
                self.log_weight(Component(0, 1, 4, 0, 0, 1), self._parameters())
            except IndexError:
                raise ValueError(
                    f"parameters has {len(checked)} numbers, too few for this log_weight."
                ) from None

    def _names(self) -> list[str]:
        return list(self.parameters)

    def _parameters(self) -> Floats:
        return np.array(list(self.parameters.values()), dtype=float)

    def _with(self, parameters: Floats) -> Self:
        values = dict(zip(self.parameters, parameters.tolist(), strict=True))
        return dataclasses.replace(self, parameters=values)


@lru_cache(maxsize=32)
def _callback(log_weight: Callable[[Any, Floats], float]) -> Callback:
    return Callback(
        "log_weight", log_weight, FLOAT(numba.types.NamedUniTuple(FLOAT, 6, Component), VECTOR)
    )
