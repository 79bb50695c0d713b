"""What the simulations at one parameter say about the likelihood near it."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from lecturekit.core.types import Floats
from lecturekit.mcmc._diagnostics import standard_error
from lecturekit.mcmc._likelihood import Tilted

LogPrior = Callable[[Floats], float]

_TRUSTED_SHARE = 0.2  # of the draws, that the importance weights must still amount to


class Expansion(NamedTuple):
    """The log posterior at one parameter, with its derivatives."""

    value: float
    gradient: Floats
    information: Floats
    curvature: Floats  # the information if nothing were missing; never negative
    data: Tilted
    model: Tilted

    @property
    def effective_share(self) -> float:
        return min(side.effective_size / len(side.weights) for side in (self.data, self.model))

    def newton_step(self, damping: float = 0.0) -> Floats:
        """With Marquardt's damping, the diagonal is multiplied by 1 + `damping`."""
        matrix = self.information if is_positive(self.information) else self.curvature
        # A statistic that never varied gets the variance that its distance from the data implies.
        diagonal = np.where(np.diag(matrix) > 0, np.diag(matrix), self.gradient**2 + 1e-100)
        scale = np.sqrt(diagonal)
        scaled = matrix / np.outer(scale, scale)
        np.fill_diagonal(scaled, 1 + damping + 1e-9)
        return np.linalg.solve(scaled, self.gradient / scale) / scale

    @property
    def distance(self) -> float:
        """To the top, in standard errors."""
        if self.gradient[np.diag(self.curvature) <= 0].any():
            return np.inf
        return float(np.sqrt(max(float(self.gradient @ self.newton_step()), 0)))


@dataclass(frozen=True)
class Local:
    """Statistics simulated at `theta`: from the model, and given the data.

    For complete data, the second sample is the one observed row.
    """

    theta: Floats
    model: Floats
    data: Floats
    log_prior: LogPrior | None
    allowed: Callable[[Floats], bool]

    @cached_property
    def here(self) -> Expansion:
        return self.at(self.theta)

    def at(self, theta: Floats) -> Expansion:
        center, shift = self.data.mean(axis=0), theta - self.theta
        data, model = (Tilted(y - center, (y - center) @ shift) for y in (self.data, self.model))
        value, gradient = data.log_constant - model.log_constant, data.mean - model.mean
        curvature = model.covariance
        if self.log_prior is not None:
            spread = np.sqrt(np.diag(curvature))
            prior = _derivatives(self.log_prior, theta, 1e-3 / np.maximum(spread, 1))
            value, gradient, curvature = value + prior[0], gradient + prior[1], curvature - prior[2]
        return Expansion(value, gradient, curvature - data.covariance, curvature, data, model)

    def maximize(self) -> tuple[Floats, Expansion]:
        """Climb the Monte Carlo likelihood, as far as its importance weights can be trusted."""
        theta, best = self.theta, self.here
        for _ in range(50):
            if best.distance < 1e-5:
                break
            step = best.newton_step()
            for _ in range(40):
                if self.allowed(theta + step):
                    new = self.at(theta + step)
                    if new.effective_share >= _TRUSTED_SHARE and new.value > best.value:
                        break
                step = step / 2
            else:
                break
            theta, best = theta + step, new
        return theta, best

    def monte_carlo_error(self, top: Expansion) -> Floats:
        """The error of the gradient's two averages, carried over to the estimate."""
        variance = np.zeros(len(self.theta))
        for sample, side in ((self.model, top.model), (self.data, top.data)):
            if len(sample) > 1:
                terms = (sample - side.weights @ sample) * (len(sample) * side.weights[:, None])
                influence = np.linalg.solve(top.information, terms.T)
                variance += np.nan_to_num([standard_error(row) for row in influence]) ** 2
        return np.sqrt(variance)

    def data_on_edge(self) -> bool:
        """Whether in some direction no simulation goes beyond the data, though some equal it."""
        from scipy.optimize import linprog

        if len(self.data) > 1 or self.log_prior is not None:
            return False
        gaps = np.unique(self.model - self.data[0], axis=0)
        if not gaps.any():
            return True
        gaps = gaps / np.abs(gaps).max(axis=0).clip(min=1e-300)
        best = linprog(gaps.mean(axis=0), A_ub=gaps, b_ub=np.zeros(len(gaps)), bounds=(-1, 1))
        return bool(best.success and best.fun < -1e-7)


def is_positive(matrix: Floats) -> bool:
    """Whether a symmetric matrix is positive definite, whatever the scales of its rows."""
    diagonal = np.diag(matrix)
    if (diagonal <= 0).any():
        return False
    return bool(np.linalg.eigvalsh(matrix / np.sqrt(np.outer(diagonal, diagonal)))[0] > 1e-10)


def _derivatives(function: LogPrior, theta: Floats, steps: Floats) -> tuple[float, Floats, Floats]:
    """Value, gradient and Hessian, by central differences."""
    shifts = np.diag(steps)

    def slope(at: Floats) -> Floats:
        return np.array([function(at + h) - function(at - h) for h in shifts]) / (2 * steps)

    with np.errstate(invalid="ignore"):
        gradient = slope(theta)
        hessian = np.array([slope(theta + h) - slope(theta - h) for h in shifts]) / (
            2 * steps[:, None]
        )
    if not np.isfinite(hessian).all():
        raise ValueError(
            f"log_prior is not finite around {theta}: the posterior mode seems to lie at the edge "
            "of the prior's range. Use a smooth prior, or hold that parameter fixed."
        )
    return float(function(theta)), gradient, hessian
