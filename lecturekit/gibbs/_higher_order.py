"""Geyer's two ways to let Strauss's model cluster."""

from dataclasses import dataclass
from typing import ClassVar

from lecturekit.core.intensity import Intensity
from lecturekit.core.jit import inline
from lecturekit.core.types import Floats
from lecturekit.gibbs._built_in import BuiltIn
from lecturekit.gibbs._ties import slack_of


@inline
def _are_close(offsets: Floats, i: int, j: int, radius: float) -> bool:
    dx, dy = offsets[i, 0] - offsets[j, 0], offsets[i, 1] - offsets[j, 1]
    return dx * dx + dy * dy <= radius * radius


@dataclass(frozen=True, repr=False)
class Saturation(BuiltIn):
    r"""The density :math:`\beta^n \gamma^{\sum_i \min(c, n_i)}` (Geyer, 1998).

    Point i has :math:`n_i` neighbors within `radius`, of which at most c, the `saturation`, count.
    So any `gamma` is allowed, and above 1 the points cluster. A pair counts from both ends: with a
    large c this is :class:`Strauss` with :math:`\gamma^2`.
    """

    beta: Intensity
    gamma: float
    radius: float
    saturation: float

    _FACTORS: ClassVar = {"gamma": "saturated_neighbors"}

    @staticmethod
    def _kernel(distances: Floats, offsets: Floats, parameters: Floats) -> float:
        radius, saturation = parameters[1], parameters[2]
        own, gain, close = 0, 0.0, radius + slack_of(distances, offsets)
        for i in range(len(distances)):
            if distances[i] <= radius:
                others = -1
                for j in range(len(distances)):
                    others += _are_close(offsets, i, j, close)
                own += 1
                gain += min(others + 1, saturation) - min(others, saturation)
        return parameters[0] * (min(own, saturation) + gain) if own else 0.0

    @property
    def reach(self) -> float:
        return 2 * self.radius

    def _least_period(self) -> float:
        return 4 * self.radius


@dataclass(frozen=True, repr=False)
class Triplets(BuiltIn):
    r"""The density :math:`\beta^n \gamma^{\text{pairs}} \delta^{\text{triangles}}` (Geyer, 1998).

    A triangle is three points all within `radius` of each other. With `gamma` above 1 and `delta`
    below 1, points form small clusters.
    """

    beta: Intensity
    gamma: float
    delta: float
    radius: float

    _FACTORS: ClassVar = {"gamma": "pairs", "delta": "triangles"}

    @staticmethod
    def _kernel(distances: Floats, offsets: Floats, parameters: Floats) -> float:
        triangles, close = 0, parameters[2] + slack_of(distances, offsets)
        for i in range(len(distances)):
            for j in range(i):
                triangles += _are_close(offsets, i, j, close)
        pairs = len(distances) * parameters[0] if len(distances) else 0.0
        return pairs + triangles * parameters[1] if triangles else pairs

    @property
    def repulsive(self) -> bool:  # type: ignore[override]
        """Whether neither pairs nor triangles are rewarded."""
        return max(self.gamma, self.delta) <= 1

    def _why_no_density(self) -> str:
        if self.delta < 1 or self.repulsive or self.gamma == 0:
            return ""
        return "has no density: unless delta is below 1, points would pile up without end."
