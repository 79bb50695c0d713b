"""Minimum contrast for a log Gaussian Cox process."""

import math
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from lecturekit import points
from lecturekit.core import loglinear
from lecturekit.core.pattern import PointPattern, TooFewPointsError
from lecturekit.core.types import Floats
from lecturekit.cox._log_gaussian import LogGaussian

_STEPS = 200
_LEAST_G = 1e-2  # where no pair is near, log g would be -inf


class NotClusteredError(ValueError):
    """The best variance is zero."""


@dataclass(frozen=True)
class Trend:
    """The mean of the field that gives a log-linear intensity."""

    intensity: loglinear.LogLinear
    variance: float

    def __call__(self, x: Floats, y: Floats) -> Floats:
        return np.log(self.intensity(x, y)) - self.variance / 2


class Estimate(NamedTuple):
    model: LogGaussian
    values: Floats
    curve: xr.Dataset
    converged: bool


@dataclass(frozen=True)
class Contrast:
    """The estimator, with its tuning. Without `terms`, the mean is a constant."""

    form: Any
    statistic: str
    r_min: float | None
    r_max: float
    power: float
    bandwidth: float | None
    terms: loglinear.Terms | None

    def fit(self, pattern: PointPattern) -> Estimate:
        rate, coefficients = None, np.log([pattern.intensity])
        if self.terms is not None:
            form, _, design, areas = self.terms
            theta, _, _, exists = loglinear.maximize(
                form.terms(pattern.xy).sum(axis=0), design, areas
            )
            if not exists:
                raise NotClusteredError("The trend has no estimate: a term separates the points.")
            rate, coefficients = replace(form, coefficients=theta), form.to_raw() @ theta
        self._check_not_regular(pattern, rate)
        first = _least_distance(pattern) if self.r_min is None else self.r_min
        if first >= self.r_max:
            raise NotClusteredError(f"No two distinct places lie within r_max ({self.r_max:g}).")
        r = first + (self.r_max - first) * (np.arange(_STEPS) + 0.5) / _STEPS
        half = 0.1 / math.sqrt(pattern.intensity) if self.bandwidth is None else self.bandwidth
        g = points.pair_correlation(
            pattern,
            r,
            bandwidth=half,
            correct_origin=True,
            intensity=rate,
            progress=False,
        )
        variance, scale, converged = self._on_log_g(r, g.estimate.values)
        curve = g
        if self.statistic == "k_function":
            curve = points.k_function(pattern, r, intensity=rate, progress=False)
            variance, scale, converged = self._on_k(r, curve.estimate.values, variance, scale)
        coefficients[0] -= variance / 2
        mean = coefficients[0] if rate is None else Trend(rate, variance)
        model = LogGaussian(mean, self._covariance(variance, scale))
        return Estimate(model, np.r_[coefficients, variance, scale], curve, converged)

    def _covariance(self, variance: float, scale: float) -> Any:
        return replace(self.form, variance=variance, scale=scale)

    def _on_log_g(self, r: Floats, g: Floats) -> tuple[float, float, bool]:
        """For each scale the best variance is known, which leaves a search along one axis."""
        from scipy.optimize import minimize_scalar

        target = _signed_power(np.log(np.maximum(np.nan_to_num(g, posinf=0), _LEAST_G)), self.power)

        def products(log_scale: float) -> tuple[float, float]:
            shape = _signed_power(self.form.correlation(r / math.exp(log_scale)), self.power)
            return max(float(shape @ shape), 1e-300), max(float(shape @ target), 0)

        def loss(log_scale: float) -> float:
            a, b = products(log_scale)
            return -b * b / a

        grid = np.linspace(math.log(max(r[0], r[-1] / _STEPS) / 2), math.log(20 * r[-1]), 60)
        best = int(np.argmin(losses := [loss(each) for each in grid]))
        if losses[best] == 0:
            raise NotClusteredError(_unsuited("has no excess of close pairs"))
        bounds = grid[max(best - 1, 0)], grid[min(best + 1, len(grid) - 1)]
        log_scale = minimize_scalar(loss, bounds=bounds, options={"xatol": 1e-8}).x
        a, b = products(log_scale)
        variance = (b / a) ** (1 / self.power)
        return min(variance, 50), math.exp(log_scale), 0 < best < len(grid) - 1 and variance < 50

    def _on_k(
        self, r: Floats, k: Floats, variance: float, scale: float
    ) -> tuple[float, float, bool]:
        from scipy.optimize import least_squares

        def misfit(logs: Floats) -> Floats:
            model = LogGaussian(0, self._covariance(math.exp(logs[0]), r[-1] * math.exp(logs[1])))
            return (model.k_function(r) / r[-1] ** 2) ** self.power - (k / r[-1] ** 2) ** self.power

        low, high = np.log([1e-4, 1e-3]), np.log([50, 20])
        start = np.clip(np.log([variance, scale / r[-1]]), low + 1, high - 1)
        logs = least_squares(misfit, start, bounds=(low, high), xtol=1e-10).x
        inside = bool((np.minimum(logs - low, high - logs) > 0.01).all())
        return math.exp(logs[0]), r[-1] * math.exp(logs[1]), inside

    def _check_not_regular(self, pattern: PointPattern, rate: Any) -> None:
        near = min(0.5 / math.sqrt(pattern.intensity), self.r_max)
        k = points.k_function(pattern, [near], intensity=rate, progress=False)
        expected = len(pattern) * pattern.intensity * k.poisson.item() / 2
        if (k.estimate.item() / k.poisson.item() - 1) * math.sqrt(expected) < -2.5:
            raise NotClusteredError(_unsuited(f"is regular, with too few pairs within {near:.3g}"))


@dataclass(frozen=True)
class Refit:
    """One replicate of the bootstrap; a class, so that it can be sent to a worker."""

    contrast: Contrast
    model: LogGaussian
    window: Any

    def __call__(self, rng: np.random.Generator) -> Floats | None:
        pattern = self.model.simulate(self.window, rng=rng)
        try:
            estimate = self.contrast.fit(pattern) if len(pattern) > 2 else None
        except (NotClusteredError, TooFewPointsError):
            return None
        return estimate.values if estimate and estimate.converged else None


def _signed_power(values: Floats, power: float) -> Floats:
    return np.sign(values) * np.abs(values) ** power


def _least_distance(pattern: PointPattern) -> float:
    from scipy.spatial import KDTree

    places = np.unique(pattern.xy, axis=0)
    return float(KDTree(places).query(places, [2])[0].min())


def _unsuited(finding: str) -> str:
    return (
        f"The pattern {finding}, so a Cox process, which can only cluster, does not suit it. "
        "Try lk.points.fit_poisson, or for repulsion lk.gibbs.fit."
    )
