"""The built-in covariance models. Throughout, u = h / scale."""

from dataclasses import dataclass, field
from typing import ClassVar

import numpy as np

from lecturekit.core.types import Floats
from lecturekit.geostat._bessel import matern
from lecturekit.geostat._covariance import Covariance

Ranges = dict[str, tuple[float, float]]


class Exponential(Covariance):
    r""":math:`\rho(u) = e^{-u}`: rough fields. The practical range is 3 scales (Cressie, 1991)."""

    def correlation(self, u: Floats) -> Floats:
        return np.exp(-u)


class Gaussian(Covariance):
    r""":math:`\rho(u) = e^{-u^2}`: infinitely smooth fields. Kriging with it needs a nugget."""

    def correlation(self, u: Floats) -> Floats:
        return np.exp(-u * u)


class Spherical(Covariance):
    r""":math:`\rho(u) = 1 - \frac32 u + \frac12 u^3` up to u = 1, and 0 beyond (Cressie, 1991)."""

    def correlation(self, u: Floats) -> Floats:
        u = np.minimum(u, 1)
        return 1 + u * (0.5 * u * u - 1.5)

    @property
    def practical_range(self) -> float:
        """The scale itself, where the correlation ends."""
        return self.scale


class CardinalSine(Covariance):
    r""":math:`\rho(u) = \sin(u)/u`: waves, with negative correlation at some distances.

    It decays too slowly for circulant embedding; simulate it with ``method="cholesky"``.
    """

    def correlation(self, u: Floats) -> Floats:
        return np.sinc(u / np.pi)


@dataclass(frozen=True, repr=False)
class Matern(Covariance):
    r""":math:`\rho(u) = \frac{2^{1-\nu}}{\Gamma(\nu)} u^\nu K_\nu(u)`.

    The field has k derivatives if the `smoothness` :math:`\nu` exceeds k; 1/2 is
    :class:`Exponential`. The values 0.5, 1.5 (the default) and 2.5 have closed forms. Others, up
    to 30, are interpolated to about 1e-13.
    """

    smoothness: float = field(default=1.5, kw_only=True)
    _SHAPES: ClassVar[Ranges] = {"smoothness": (0.1, 10)}

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.smoothness > 30:
            raise ValueError(f"smoothness must be at most 30, not {self.smoothness}: use Gaussian.")

    def correlation(self, u: Floats) -> Floats:
        nu = self.smoothness
        if nu in (0.5, 1.5, 2.5):
            return np.exp(-u) * (1 + u * ((nu > 1) + u * (nu > 2) / 3))
        return matern(u, nu)


@dataclass(frozen=True, repr=False)
class Cauchy(Covariance):
    r""":math:`\rho(u) = (1 + u^2)^{-\text{decay}}`: smooth, with a long memory.

    By default `decay` is 1.
    """

    decay: float = field(default=1.0, kw_only=True)
    _SHAPES: ClassVar[Ranges] = {"decay": (0.05, 20)}

    def correlation(self, u: Floats) -> Floats:
        return (1 + u * u) ** -self.decay


@dataclass(frozen=True, repr=False)
class Stable(Covariance):
    r""":math:`\rho(u) = \exp(-u^\text{power})`, for a `power` up to 2; by default 1/2."""

    power: float = field(default=0.5, kw_only=True)
    _SHAPES: ClassVar[Ranges] = {"power": (0.1, 2)}

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.power > 2:
            raise ValueError(f"power must be at most 2 to be positive definite, not {self.power}.")

    def correlation(self, u: Floats) -> Floats:
        return np.exp(-(u**self.power))
