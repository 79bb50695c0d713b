"""Priors for scenes, against one unit of weight for each pixel and variant.

Their parameters are logarithms, since useful values, such as -1000, are beyond a float otherwise.
Areas and overlaps count an object's pixels beyond the image's edge too.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

from lecturekit.core import validate


class Weights(NamedTuple):
    """What the log prior gains from each of these."""

    object: float = 0.0
    own_pixel: float = 0.0
    overlap: float = 0.0
    by_area: bool = False  # whether an overlap counts once for each shared pixel
    covered_pixel: float = 0.0


class Prior:
    def __post_init__(self) -> None:
        for name, value in self.__dict__.copy().items():
            object.__setattr__(self, name, validate.number(name, value))
        if self._weights().overlap > 0:
            raise ValueError(
                f"log_gamma must not be above 0, but is {self._weights().overlap}: a reward for "
                "overlaps would pile objects up. Is it gamma itself, not its logarithm?"
            )

    def _weights(self) -> Weights:
        raise NotImplementedError


@dataclass(frozen=True)
class Strauss(Prior):
    r""":math:`\beta^n \gamma^s`, where s counts the pairs of objects that share a pixel."""

    log_beta: float
    log_gamma: float

    def _weights(self) -> Weights:
        return Weights(self.log_beta, overlap=self.log_gamma)


@dataclass(frozen=True)
class HardObjects(Prior):
    r""":math:`\beta^n`, if no two objects share a pixel."""

    log_beta: float

    def _weights(self) -> Weights:
        return Weights(self.log_beta, overlap=-math.inf)


@dataclass(frozen=True)
class OverlapArea(Prior):
    r""":math:`\prod_i \beta^{|R_i|} \prod_{i<j} \gamma^{|R_i \cap R_j|}`, with areas in pixels.

    It grows with the resolution as the likelihood does, so its parameters need no adjusting.
    """

    log_beta: float
    log_gamma: float

    def _weights(self) -> Weights:
        return Weights(own_pixel=self.log_beta, overlap=self.log_gamma, by_area=True)


@dataclass(frozen=True)
class AreaInteraction(Prior):
    r""":math:`\beta^n \gamma^{-|S|}`, where S is the silhouette within the image.

    A `log_gamma` below 0 rewards each covered pixel, and so discourages overlaps.
    """

    log_beta: float
    log_gamma: float

    def _weights(self) -> Weights:
        return Weights(self.log_beta, covered_pixel=-self.log_gamma)
