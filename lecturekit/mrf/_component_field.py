"""Markov connected component fields: laws that weigh each component of an image as a whole."""

import dataclasses
from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass, field
from functools import lru_cache
from typing import Any, Self

import numba
import numpy as np
import xarray as xr

from lecturekit.core import images, streams, validate
from lecturekit.core.callbacks import FLOAT, VECTOR, Callback
from lecturekit.core.types import Floats, Integers, Seed
from lecturekit.mcmc import Chain
from lecturekit.mrf._component_chain import ComponentChain
from lecturekit.mrf._component_table import OUTSIDE, Component

_SETTINGS = ("neighbors", "colors", "background")


class Components:
    """What the component fields share. The image has no color beyond its edge."""

    log_weight: Any
    neighbors: int
    colors: int = 2
    background: int | None = None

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
        (rows, columns), random = validate.shape("shape", shape), streams.generator(rng)
        validate.fits_in_memory(f"A lattice of {rows:,} x {columns:,} sites", 100 * rows * columns)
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
        chain: Any = self.chain(shape, rng=rng)
        chain.advance(validate.count("sweeps", sweeps), progress=progress)
        return chain.state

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
        odds = chain._log_odds(self._parameters())
        weights = np.exp(odds - odds.max(axis=2, keepdims=True))
        laws, dims = weights / weights.sum(axis=2, keepdims=True), ("y", "x", "value")
        return xr.DataArray(laws, {"value": np.array(self.values)}, dims, "probability")

    def _check_parameters(self) -> None:
        for name in self._names():
            object.__setattr__(self, name, validate.number(name, getattr(self, name)))

    def _names(self) -> list[str]:
        return [f.name for f in dataclasses.fields(self) if f.name not in _SETTINGS]  # type: ignore[arg-type]

    def _parameters(self) -> Floats:
        return np.array([getattr(self, name) for name in self._names()], dtype=float)

    def _with(self, parameters: Floats) -> Self:
        changes = dict(zip(self._names(), parameters.tolist(), strict=True))
        return dataclasses.replace(self, **changes)  # type: ignore[type-var]

    def _callback(self) -> Callback:
        return _callback(self.log_weight)

    def _image(self, labels: Integers) -> xr.DataArray:
        values = np.array(self.values)
        return xr.DataArray(values[labels], dims=("y", "x"), attrs={"levels": values})

    def _labels(self, name: str, image: Any, shape: tuple[int, int] | None = None) -> Integers:
        labels = images.labels(name, image, self.colors)
        if shape is not None and labels.shape != shape:
            raise ValueError(f"{name} must have the shape {shape}, but has {labels.shape}.")
        return labels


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

    def _names(self) -> list[str]:
        return list(self.parameters)

    def _parameters(self) -> Floats:
        return np.array(list(self.parameters.values()), dtype=float)

    def _with(self, parameters: Floats) -> Self:
        values = dict(zip(self.parameters, parameters.tolist(), strict=True))
        return dataclasses.replace(self, parameters=values)


@dataclass(frozen=True)
class PenalizedIsing(Components):
    r"""Spins of -1 and +1, with a penalty for small components (Waagepetersen, 1997).

    .. math:: p(x) \propto \exp\Big(-\sum_K \big(\beta\,\text{perimeter}(K)
              + \gamma / \text{area}(K)\big)\Big)

    With `gamma` 0 it is ``Ising(beta, boundary="free")``. `neighbors` says only how components
    connect. The methods are those of :class:`ComponentField`.

    Examples
    --------
    >>> lk.mrf.PenalizedIsing(0.5, 6).log_density([[1, 1, -1]])
    -14.0
    """

    beta: float
    gamma: float
    _: KW_ONLY
    neighbors: int = 8

    @property
    def values(self) -> tuple[int, ...]:
        """The spins."""
        return -1, 1

    @staticmethod
    def log_weight(component: Component, parameters: Floats) -> float:
        """``-beta * perimeter - gamma / area``."""
        return -parameters[0] * component.perimeter - parameters[1] / component.area


@dataclass(frozen=True)
class GeometricField(Components):
    """The component fields that are also Markov random fields with eight neighbors.

    A component's log weight is linear in its five characteristics (Waagepetersen, 1997). Each
    weight is one number for all colors, or a list with one for each; then they are estimated as
    ``area_0``, ``area_1`` and so on. Some are tied, as the areas add up to the image's: hold those
    fixed in a fit, or name a `background`. The methods are those of :class:`ComponentField`.
    """

    area: Any = 0.0
    perimeter: Any = 0.0
    concave_corners: Any = 0.0
    discontinuities: Any = 0.0
    euler: Any = 0.0
    _: KW_ONLY
    colors: int = 2
    background: int | None = None

    neighbors = 8

    @property
    def log_weight(self) -> Callable[[Any, Floats], float]:
        """The weights times the characteristics."""
        return _linear_by_color if isinstance(self.area, tuple) else _linear

    def _check_parameters(self) -> None:
        weights = {name: validate.finite(name, getattr(self, name)) for name in super()._names()}
        by_color = any(value.ndim for value in weights.values())
        for name, value in weights.items():
            if value.shape not in ((), (self.colors,)):
                raise ValueError(
                    f"{name} must be one number, or one for each of {self.colors} colors."
                )
            each = tuple(np.broadcast_to(value, self.colors).tolist())
            object.__setattr__(self, name, each if by_color else each[0])

    def _names(self) -> list[str]:
        names = super()._names()
        if not isinstance(self.area, tuple):
            return names
        return [f"{name}_{color}" for name in names for color in range(self.colors)]

    def _parameters(self) -> Floats:
        return np.ravel([getattr(self, name) for name in super()._names()])

    def _with(self, parameters: Floats) -> Self:
        rows = parameters.reshape(5, *np.shape(self.area)).tolist()
        return dataclasses.replace(self, **dict(zip(super()._names(), rows, strict=True)))


@dataclass(frozen=True)
class GrainField(Components):
    r"""Grains of color 1 on a background of 0 (Waagepetersen, 1997).

    A grain with the area a, the perimeter u and the Euler characteristic :math:`\chi` has the log
    weight :math:`\alpha a + \beta u + \epsilon (\chi - 1) + \phi + \gamma a^2`; the fields are
    these five in turn. With a positive `squared_area`, one grain that fills a large image outweighs
    everything, though a chain from the background may never find it. The methods are those of
    :class:`ComponentField`.
    """

    area: float
    perimeter: float
    euler: float = 0.0
    count: float = 0.0
    squared_area: float = 0.0
    _: KW_ONLY
    neighbors: int = 8

    background = 0

    @staticmethod
    def log_weight(component: Component, parameters: Floats) -> float:
        """As in the formula."""
        size = (parameters[0] + parameters[4] * component.area) * component.area
        shape = parameters[1] * component.perimeter + parameters[2] * (component.euler - 1)
        return size + shape + parameters[3]


def _linear(component: Component, parameters: Floats) -> float:
    total = 0.0
    for k in range(5):
        total += parameters[k] * component[k + 1]
    return total


def _linear_by_color(component: Component, parameters: Floats) -> float:
    total, colors = 0.0, len(parameters) // 5
    for k in range(5):
        total += parameters[k * colors + int(component.color)] * component[k + 1]
    return total


@lru_cache(maxsize=32)
def _callback(log_weight: Callable[[Any, Floats], float]) -> Callback:
    return Callback(
        "log_weight", log_weight, FLOAT(numba.types.NamedUniTuple(FLOAT, 6, Component), VECTOR)
    )
