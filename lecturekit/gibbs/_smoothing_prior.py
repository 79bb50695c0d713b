"""Heikkinen and Penttinen's prior for the steps of an interaction function."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from lecturekit.core import streams, validate
from lecturekit.core.types import Floats, Seed


@dataclass(frozen=True)
class SmoothingPrior:
    r"""A random walk of :math:`\theta_i = \log h_i`, inward from 0 beyond the last step.

    :math:`\theta_i` is normal with mean :math:`\theta_{i+1}` and variance :math:`s(\theta_{i+1})`,
    where :math:`s(t) = \log(1/2 + \sqrt{\sigma^2 e^{-2t} + 1/4})`. Each :math:`h_i` then has the
    same conditional `variance` :math:`\sigma^2`, so h can come close to 0 without penalty.

    Examples
    --------
    >>> prior = lk.gibbs.SmoothingPrior(0.01)
    >>> prior.log_density([-0.3, -0.2, -0.1]) > prior.log_density([-0.3, 0.2, -0.1])
    True
    """

    variance: float

    def __post_init__(self) -> None:
        validate.positive("variance", self.variance)

    def simulate(self, steps: int, *, rng: Seed = None) -> Floats:
        """One theta, from the shortest distance to the longest."""
        theta = np.zeros(validate.count("steps", steps, minimum=1) + 1)
        for i, normal in enumerate(streams.generator(rng).standard_normal(steps)):
            theta[i + 1] = theta[i] + np.sqrt(self._spread(theta[i])[0]) * normal
        return theta[:0:-1]

    def log_density(self, theta: ArrayLike) -> float:
        """With its normalizing constant."""
        jump, s, _, _ = self._jumps(theta)
        return float(-np.sum(np.log(2 * np.pi * s) + jump**2 / s) / 2)

    def gradient(self, theta: ArrayLike) -> Floats:
        """Of the log density."""
        jump, s, slope, _ = self._jumps(theta)
        as_mean = jump / s - slope / (2 * s) + slope * (jump / s) ** 2 / 2
        return -jump / s + np.r_[0, as_mean[:-1]]

    def hessian(self, theta: ArrayLike) -> Floats:
        """Of the log density. It is tridiagonal, and not always negative definite."""
        jump, s, slope, bend = self._jumps(theta)
        ratio = jump / s
        as_mean = (bend * (ratio**2 - 1 / s) + (slope / s) ** 2) / 2 - (1 + slope * ratio) ** 2 / s
        beside = ((1 + slope * ratio) / s)[:-1]
        return np.diag(-1 / s + np.r_[0, as_mean[:-1]]) + np.diag(beside, 1) + np.diag(beside, -1)

    def _jumps(self, theta: ArrayLike) -> tuple[Floats, Floats, Floats, Floats]:
        values = validate.finite("theta", theta)
        if values.ndim != 1 or len(values) == 0:
            raise ValueError(f"theta must be a list of numbers, but has shape {values.shape}.")
        outer = np.r_[values[1:], 0]
        return values - outer, *self._spread(outer)

    def _spread(self, mean: Floats) -> tuple[Floats, Floats, Floats]:
        """s and its two derivatives."""
        a = self.variance * np.exp(-2 * np.clip(mean, -100, 100))  # so no square overflows
        root = np.sqrt(4 * a + 1)
        return np.log1p(2 * a / (root + 1)), 1 / root - 1, 4 * a / root**2 / root
