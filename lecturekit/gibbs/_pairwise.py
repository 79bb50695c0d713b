"""Models whose density is a product over pairs of points."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, ClassVar

import numba
import numpy as np
from numpy.typing import ArrayLike

from lecturekit.core import validate
from lecturekit.core.callbacks import FLOAT, Callback
from lecturekit.core.intensity import Intensity
from lecturekit.core.types import Floats
from lecturekit.gibbs._built_in import BuiltIn
from lecturekit.gibbs._space import SIGNATURE

_PILES_UP = (
    "has no density: the reward for close pairs grows as the square of the count, so points would "
    "pile up without end. For clustering, try Saturation or AreaInteraction."
)
_MAY_PILE_UP = (
    "attracts at some distance and has no hard core, so it may have no density: points could pile "
    "up without end."
)
_STEEP_CORE = 1e6


class Pairwise(BuiltIn):
    def interaction(self, r: ArrayLike) -> Floats:
        """The factor h(r) that a pair of points at the distance r gives the density."""
        distances, kernel = validate.finite("r", r), self._callback().compiled
        parameters = self._parameters()
        logs = [
            kernel(np.array([d]), np.array([[d, 0.0]]), parameters) if d <= self.reach else 0.0
            for d in np.abs(distances).ravel()
        ]
        return np.exp(logs).reshape(distances.shape)

    @property
    def repulsive(self) -> bool:  # type: ignore[override]
        """Whether no pair is rewarded."""
        parameters = self._parameters()
        return all(parameters[each.slot] <= 0 for each in self._coefficients())

    def _least_period(self) -> float:
        return 2 * self.reach


@dataclass(frozen=True, repr=False)
class Strauss(Pairwise):
    r"""The density :math:`\beta^n \gamma^{\text{pairs}}`, over the pairs within `radius`.

    `gamma` runs from 0, a hard core, to 1, a Poisson process. Above 1 there is a density only if
    the count is fixed (Kelly and Ripley, 1976).

    Examples
    --------
    >>> model = lk.gibbs.Strauss(0.03, 0.2, 7.1)
    >>> model.statistics(lk.datasets.swedishpines())
    {'points': 71.0, 'pairs': 15.0}
    """

    beta: Intensity
    gamma: float
    radius: float

    _FACTORS: ClassVar = {"gamma": "pairs"}

    @staticmethod
    def _kernel(distances: Floats, offsets: Floats, parameters: Floats) -> float:
        return len(distances) * parameters[0] if len(distances) else 0.0

    def _why_no_density(self) -> str:
        return _PILES_UP if self.gamma > 1 else ""


@dataclass(frozen=True, repr=False)
class HardCore(Pairwise):
    """A Poisson process, given that no two points lie within `radius` of each other."""

    beta: Intensity
    radius: float

    @staticmethod
    def _kernel(distances: Floats, offsets: Floats, parameters: Floats) -> float:
        return -math.inf if len(distances) else 0.0


@dataclass(frozen=True, repr=False)
class StraussHardCore(Pairwise):
    """:class:`Strauss` with no pair within `hard_core`. Any `gamma` is then allowed."""

    beta: Intensity
    gamma: float
    radius: float
    hard_core: float

    _FACTORS: ClassVar = {"gamma": "pairs"}

    @staticmethod
    def _kernel(distances: Floats, offsets: Floats, parameters: Floats) -> float:
        total = 0.0
        for distance in distances:
            total += -math.inf if distance <= parameters[2] else parameters[0]
        return total

    def _check_fields(self) -> None:
        super()._check_fields()
        _check_inside(self.hard_core, self.radius)


@dataclass(frozen=True, repr=False)
class Multiscale(Pairwise):
    """A step function: a pair within ``radii[k]``, but no smaller radius, weighs ``gammas[k]``.

    The model is that of Penttinen (1984). With a free count, a gamma above 1 needs a hard core:
    ``gammas[0] = 0``.

    Examples
    --------
    >>> lk.gibbs.Multiscale(100, [0.02, 0.05], [0, 0.5]).interaction([0.01, 0.03, 0.06])
    array([0. , 0.5, 1. ])
    """

    beta: Intensity
    radii: tuple[float, ...]
    gammas: tuple[float, ...]

    _FACTORS: ClassVar = {"gammas": "pairs"}

    @staticmethod
    def _kernel(distances: Floats, offsets: Floats, parameters: Floats) -> float:
        steps, total = len(parameters) // 2, 0.0
        for distance in distances:
            step = 0
            for k in range(steps - 1):
                step += distance > parameters[k]
            total += parameters[steps + step]
        return total

    @property
    def reach(self) -> float:
        return self.radii[-1]

    def _why_no_density(self) -> str:
        if self.gammas[0] > 1:
            return _PILES_UP
        return _MAY_PILE_UP if self.gammas[0] > 0 and max(self.gammas) > 1 else ""


@dataclass(frozen=True, repr=False)
class DiggleGratton(Pairwise):
    r"""A repulsion that fades from `hard_core` :math:`\delta` to `radius` :math:`\rho`.

    Between the two, a pair weighs :math:`((r - \delta) / (\rho - \delta))^\kappa` (Diggle and
    Gratton, 1984). The hard core may be 0.
    """

    beta: Intensity
    kappa: float
    radius: float
    hard_core: float = 0.0

    _WEIGHTS: ClassVar = {"kappa": "log_closeness"}

    @staticmethod
    def _kernel(distances: Floats, offsets: Floats, parameters: Floats) -> float:
        kappa, radius, hard_core, total = parameters[0], parameters[1], parameters[2], 0.0
        for distance in distances:
            if distance <= hard_core:
                return -math.inf
            total += math.log((distance - hard_core) / (radius - hard_core))
        return kappa * total

    @property
    def repulsive(self) -> bool:  # type: ignore[override]
        """Whether no pair is rewarded."""
        return self.kappa >= 0

    def _check_fields(self) -> None:
        object.__setattr__(self, "kappa", validate.number("kappa", self.kappa))
        object.__setattr__(self, "radius", validate.positive("radius", self.radius))
        hard_core = validate.number("hard_core", self.hard_core, minimum=0)
        object.__setattr__(self, "hard_core", hard_core)
        _check_inside(hard_core, self.radius)

    def _why_no_density(self) -> str:
        return _PILES_UP if self.kappa < 0 else ""


@dataclass(frozen=True, repr=False)
class PairPotential(Pairwise):
    r"""The density :math:`\beta^n \exp(-\sum \phi(r))`, over the pairs within `radius`.

    `potential` is :math:`\phi`: a function of one distance that numba can compile. It may be
    infinite. If it is negative somewhere, a free count needs it to rise steeply toward 0. To
    estimate parameters of a potential, subclass :class:`MarkovProcess`.

    Examples
    --------
    >>> soft = lk.gibbs.PairPotential(100, lambda r: (0.03 / r) ** 6, 0.1)
    >>> soft.interaction([0.01, 0.03, 0.09]).round(2)
    array([0.  , 0.37, 1.  ])
    """

    beta: Intensity
    potential: Callable[[float], float]
    radius: float

    @property
    def repulsive(self) -> bool:  # type: ignore[override]
        """Whether no pair is rewarded, judging by a thousand distances."""
        return _is_repulsive(self.potential, self.radius)

    def _check_fields(self) -> None:
        validate.function("potential", self.potential, "of one distance")
        object.__setattr__(self, "radius", validate.positive("radius", self.radius))

    def _callback(self) -> Callback:
        return _sum_over_pairs(self.potential)

    def _parameters(self) -> Floats:
        return np.zeros(1)

    def _ceiling(self) -> float:
        return math.inf  # `repulsive` has tried only some distances

    def _has_hard_core(self) -> bool:
        return _compiled(self.potential)(1e-6 * self.radius) > _STEEP_CORE

    def _why_no_density(self) -> str:
        return "" if self.repulsive or self._has_hard_core() else _MAY_PILE_UP


def _compiled(potential: Callable[[float], float]) -> Any:
    return Callback("potential", potential, FLOAT(FLOAT)).compiled


@lru_cache(maxsize=32)
def _is_repulsive(potential: Callable[[float], float], radius: float) -> bool:
    return min(map(_compiled(potential), np.linspace(0, radius, 1001)[1:])) >= 0


@lru_cache(maxsize=32)
def _sum_over_pairs(potential: Callable[[float], float]) -> Callback:
    compiled = numba.njit(error_model="numpy")(_compiled(potential).py_func)

    def log_interaction(distances: Floats, offsets: Floats, parameters: Floats) -> float:
        total = 0.0
        for distance in distances:
            total -= compiled(distance)
        return total

    log_interaction.__module__ = "user"  # it holds a user's function, so it must not be cached
    return Callback("potential", log_interaction, SIGNATURE)


def _check_inside(hard_core: float, radius: float) -> None:
    if hard_core >= radius:
        raise ValueError(f"hard_core must be below the radius {radius:g}, but is {hard_core:g}.")
