"""Models of the union of the discs around the points. The window does not clip the discs."""

import math
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from lecturekit.core import validate
from lecturekit.core.intensity import Intensity
from lecturekit.core.types import Floats
from lecturekit.gibbs._built_in import BuiltIn
from lecturekit.gibbs._discs import union_change
from lecturekit.gibbs._ties import slack_of


class Discs(BuiltIn):
    radius: float

    @property
    def reach(self) -> float:
        return 2 * self.radius


@dataclass(frozen=True, repr=False)
class AreaInteraction(Discs):
    r"""The conditional intensity :math:`\beta \eta^c`, where c is the covered share of a new disc.

    Each point has a disc of this `radius`, and the areas are exact. Any positive `eta` is allowed:
    above 1 the points cluster, below 1 they repel. The statistic ``overlap`` is the count less the
    area of the union in discs. In the form :math:`b^n g^{-\text{area}}` of Baddeley and van
    Lieshout (1995), :math:`b = \beta\eta` and :math:`g = \eta^{1/(\pi r^2)}`.

    Examples
    --------
    >>> point = lk.PointPattern([[0.5, 0.5]], lk.Window.rectangle((0, 1), (0, 1)))
    >>> lk.gibbs.AreaInteraction(1, 2, 0.1).conditional_intensity([[0.6, 0.5]], point).round(3)
    array([1.311])
    """

    beta: Intensity
    eta: float
    radius: float

    _FACTORS: ClassVar = {"eta": "overlap"}

    @staticmethod
    def _kernel(distances: Floats, offsets: Floats, parameters: Floats) -> float:
        if len(distances) == 0:
            return 0.0
        radius = parameters[1]
        return parameters[0] * (1 - union_change(offsets, radius)[0] / (math.pi * radius**2))

    def _check_fields(self) -> None:
        super()._check_fields()
        validate.positive("eta", self.eta)

    def _monotone(self) -> tuple[bool, float]:
        return self.eta > 1, self._ceiling()

    def _ceiling(self) -> float:
        return max(math.log(self.eta), 0.0)


@dataclass(frozen=True, repr=False)
class Quermass(Discs):
    r"""The density :math:`\beta^n \exp(\theta_A A + \theta_L L + \theta_\chi \chi)`.

    A, L and :math:`\chi` are the area, the perimeter and the Euler characteristic (components
    less holes) of the union of the discs, and the fields `area`, `perimeter` and `euler` are their
    weights. Any weights are allowed. Van Lieshout's survey of Markov point processes credits the
    model to Baddeley, Kendall and van Lieshout.

    Examples
    --------
    >>> ring = [[np.cos(t), np.sin(t)] for t in np.arange(6) * np.pi / 3]
    >>> pattern = lk.PointPattern(ring, lk.Window.rectangle((-2, 2), (-2, 2)))
    >>> lk.gibbs.Quermass(1, 0.6).statistics(pattern)["euler"]  # one piece, one hole
    0.0
    """

    beta: Intensity
    radius: float
    area: float = 0.0
    perimeter: float = 0.0
    euler: float = 0.0

    _WEIGHTS: ClassVar = {"area": "area", "perimeter": "perimeter", "euler": "euler"}

    @staticmethod
    def _kernel(distances: Floats, offsets: Floats, parameters: Floats) -> float:
        # Discs are closed: those that touch are joined, and three through a point leave no hole.
        radius = parameters[0] * (1 + 1e-13) + slack_of(distances, offsets)
        area, perimeter, euler = union_change(offsets, radius)
        return parameters[1] * area + parameters[2] * perimeter + parameters[3] * euler


@dataclass(frozen=True, repr=False)
class DistancePotential(BuiltIn):
    r"""The density :math:`\beta^n \exp(-\int f(d(u, x))\,du)`, where d is the distance to x.

    The integral runs over the plane. f is a step function: ``potentials[k]`` up to ``radii[k]``,
    and 0 past the last radius. One step is area interaction (van Lieshout's survey); with more,
    points can repel at one scale and cluster at another. A positive potential clusters.
    """

    beta: Intensity
    radii: tuple[float, ...]
    potentials: tuple[float, ...]

    _WEIGHTS: ClassVar = {"potentials": "minus_area"}

    @staticmethod
    def _kernel(distances: Floats, offsets: Floats, parameters: Floats) -> float:
        steps, total, inner = len(parameters) // 2, 0.0, 0.0
        for k in range(steps):
            area = union_change(offsets, parameters[k])[0]
            total -= parameters[steps + k] * (area - inner)
            inner = area
        return total

    @property
    def reach(self) -> float:
        return 2 * self.radii[-1]

    def _monotone(self) -> tuple[bool, float]:
        falls = -np.diff(self.potentials, append=0)
        if (falls >= 0).all():
            return True, 0.0
        return (False, math.log(self._alone())) if (falls <= 0).all() else super()._monotone()
