"""The connected component fields that have names."""

import dataclasses
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from typing import Any, Self

import numpy as np

from lecturekit.core import validate
from lecturekit.core.types import Floats
from lecturekit.mrf._component_field import Components
from lecturekit.mrf._component_table import Component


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

    A grain with the area a, the perimeter b and the Euler characteristic :math:`\chi` has the log
    weight :math:`\theta_1 a + \theta_2 b + \theta_3 (\chi - 1) + \theta_4 + \theta_5 a^2`; the
    fields are these five in turn. With a positive `squared_area`, one grain that fills a large
    image outweighs everything, though a chain from the background may never find it. The methods
    are those of :class:`ComponentField`.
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
