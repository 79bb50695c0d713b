"""Besag's pseudolikelihood: a Poisson likelihood with the conditional intensity in its place."""

import math
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import shapely

from lecturekit.core import geometry, loglinear, validate
from lecturekit.core.intensity import values_at
from lecturekit.core.pattern import PointPattern
from lecturekit.core.types import Booleans, Floats
from lecturekit.gibbs._form import Form
from lecturekit.gibbs._model import MarkovProcess

_GOLDEN = (math.sqrt(5) - 1) / 2
_NODES_A_POINT, _FEWEST_NODES, _MOST_NODES = 80, 2**16, 2**22
_PAIRS = 2**14


class Parameters:
    """One vector for the activity's log-linear terms and then the interaction's coefficients."""

    def __init__(
        self, pattern: PointPattern, model: MarkovProcess, trend: Any, covariates: Any, fixed: Any
    ) -> None:
        names = ["beta", *(each.name for each in model._coefficients())]
        free = dict(zip(names, validate.not_fixed(fixed, names), strict=True))
        self.form = Form(model, [name for name in names if not free[name]])
        self.given, self.window = model, pattern.window
        self.varies = loglinear.varies(trend, covariates)
        self.activity: loglinear.LogLinear | None = None
        self.terms: list[str] = []
        if not free["beta"] and self.varies:
            raise ValueError("fixed holds beta, so there is no trend or covariate to estimate.")
        if free["beta"] and not self.varies and not isinstance(model.beta, float):
            raise ValueError(
                "The model's beta varies over the window. Estimate that with trend= or "
                "covariates=, or keep it with fixed=['beta']."
            )
        if free["beta"]:
            shape = (64, 64) if self.varies else (1, 1)
            self.activity, terms, *_ = loglinear.make_terms(self.window, trend, covariates, shape)
            self.terms = terms if self.varies else ["beta"]
        if taken := set(self.terms) & set(self.form.names):
            raise ValueError(f"covariates uses the name {taken.pop()!r}, which the model has too.")
        self.names = self.terms + self.form.names

    def design(self, xy: Floats) -> tuple[Floats, Floats]:
        """The activity's terms at some places, and the log of its known factor."""
        if self.activity is None:
            with np.errstate(divide="ignore"):
                known = np.log(values_at("beta", self.given.beta, xy, self.window))
            return np.empty((len(xy), 0)), known
        return self.activity.terms(xy) if self.varies else np.ones((len(xy), 1)), np.zeros(len(xy))

    def model(self, theta: Floats) -> MarkovProcess:
        first, rest = np.split(theta, [len(self.terms)])
        beta = self.given.beta
        if self.activity is not None:
            beta = replace(self.activity, coefficients=first) if self.varies else np.exp(first[0])
        return self.form.model(beta, rest)

    def reported(self, theta: Floats) -> tuple[Floats, Floats]:
        """The parameters as a user knows them, and their derivatives with respect to theta."""
        size = len(self.terms)
        values = np.r_[np.exp(theta[:size].clip(max=700)), self.form.natural(theta[size:])]
        slopes = np.diag(np.where(np.r_[np.ones(size, bool), self.form.logged], values, 1.0))
        if self.activity is not None and self.varies:
            slopes[:size, :size] = self.activity.to_raw()
            values[:size] = slopes[:size, :size] @ theta[:size]
        return values, slopes


class Solution(NamedTuple):
    """``vanished`` marks the factors that are estimated as 0."""

    theta: Floats
    information: Floats
    height: float
    converged: bool
    vanished: Booleans


class Pseudolikelihood:
    """Only the points and the places at least `border` from the edge enter."""

    def __init__(
        self, pattern: PointPattern, parameters: Parameters, border: float, periodic: bool
    ) -> None:
        self._pattern, self._parameters, self._border = pattern, parameters, border
        self._periodic, self._form = periodic, parameters.form
        self._neighbors = parameters.given._among(pattern, periodic)
        self._slots = np.flatnonzero(self._is_inner(pattern.xy))
        if len(self._slots) < 2:
            raise ValueError(
                f"Only {validate.plural(len(self._slots), 'point')} of {len(pattern)} lie at least "
                f"{border:g} from the window's edge. Use a shorter radius, or a smaller border."
            )
        self._nodes, self._area = self._quadrature()

    def maximize(self) -> Solution:
        size, form = len(self._parameters.terms), self._form
        theta = np.r_[np.zeros(size), np.zeros_like(form.theta) if form.linear else form.theta]
        own, logs, design, node_logs = self._linearized(theta)
        self._check_possible(logs)
        vanished = np.zeros(len(theta), bool)
        if form.linear:  # a factor that the data never meet is best at 0
            vanished[size:] = (
                form.logged & ~own[:, size:].any(axis=0) & (design[:, size:] >= 0).all(axis=0)
            )
            vanished &= design.any(axis=0)
        kept = np.isfinite(node_logs) & ~design[:, vanished].any(axis=1)
        if len(flat := np.flatnonzero(~design[kept].any(axis=0) & ~vanished)):
            name = self._parameters.names[flat[0]]
            raise ValueError(
                f"The pattern says nothing about {name}: no new point would feel it. Hold it with "
                f"fixed=[{name!r}], or check the radius and the model's starting values."
            )
        if size:
            theta[0] = np.log(len(own) / (self._area * np.exp(node_logs[kept]).sum()))
            logs, node_logs = logs + theta[0], node_logs + theta[0]
        used, converged = ~vanished, False
        own, design, node_logs = own[:, used], design[kept][:, used], node_logs[kept]
        for _ in range(100):
            expected = self._area * np.exp(node_logs)
            height, information = logs.sum() - expected.sum(), design.T * expected @ design
            scale = np.sqrt(np.diag(information)).clip(min=1e-150)
            scaled = information / np.outer(scale, scale)
            score = own.sum(axis=0) - expected @ design
            step = np.linalg.lstsq(scaled, score / scale)[0] / scale
            if np.abs(design @ step).max(initial=0) < 1e-5:
                converged = not used.any() or bool(np.linalg.cond(scaled) < 1e11)
                break
            for _ in range(40):
                if form.linear:
                    trial = own, logs + own @ step, design, node_logs + design @ step
                else:
                    try:
                        trial = self._linearized(theta + step)
                    except ValueError:  # the step left the values for which the model is defined
                        step = step / 2
                        continue
                with np.errstate(over="ignore", invalid="ignore"):
                    if trial[1].sum() - self._area * np.exp(trial[3]).sum() >= height - 1e-9:
                        break
                step = step / 2
            else:
                break
            theta[used] += step
            own, logs, design, node_logs = trial
        theta[vanished] = -np.inf
        return Solution(theta, information, float(height), converged, vanished)

    def covariance(self, solution: Solution) -> Floats:
        """The sandwich, whose filling is the variance of the score.

        By the Georgii-Nguyen-Zessin formula, that is the Poisson term plus an integral over pairs
        of places near enough to interact, which a fixed sample of pairs estimates.
        """
        window, model, used = self._pattern.window, self._parameters.given, ~solution.vanished
        reach = model._horizon(math.sqrt(window.area / len(self._pattern)))
        rng = np.random.default_rng(0)
        first = self._nodes[np.linspace(0, len(self._nodes) - 1, _PAIRS).astype(int)]
        # Distances are uniform, so that a short hard core is not missed.
        r = reach * (rng.permutation(_PAIRS) + 0.5) / _PAIRS
        angle = rng.uniform(0, 2 * np.pi, _PAIRS)
        second = first + r[:, None] * np.column_stack([np.cos(angle), np.sin(angle)])
        if self._periodic:
            second = window.bounds[:2] + (second - window.bounds[:2]) % window.sides
        inner = self._is_inner(second)
        first, second = first[inner], second[inner]
        weights = 2 * np.pi * r[inner] * reach * self._area * len(self._nodes) / _PAIRS

        def at(places: Floats, extras: Floats | None = None) -> tuple[Floats, Floats]:
            rows = self._rows(solution.theta)
            design, logs = self._expand(
                places, self._neighbors.at(places, rows, extras), solution.theta
            )
            return design[:, used], np.exp(logs)

        (u, rate_u), (v, rate_v) = at(first), at(second)
        (u_with_v, _), (v_with_u, rate_with_u) = at(first, second), at(second, first)
        pairs = u.T * (weights * rate_u * (rate_v - rate_with_u)) @ v
        pairs += (u_with_v - u).T * (weights * rate_u * rate_with_u) @ (v_with_u - v)
        scale = np.sqrt(np.diag(solution.information)).clip(min=1e-150)
        units = np.outer(scale, scale)  # an area and a count can differ by many powers of ten
        bread = np.linalg.pinv(solution.information / units, hermitian=True) / units
        covariance = np.zeros((len(used), len(used)))
        covariance[np.ix_(used, used)] = bread + bread @ (pairs + pairs.T) @ bread / 2
        return covariance

    def _rows(self, theta: Floats) -> Floats:
        own = theta[len(self._parameters.terms) :]
        return self._form.rows(np.zeros(len(own)) if self._form.linear else own)

    def _expand(self, xy: Floats, values: Floats, theta: Floats) -> tuple[Floats, Floats]:
        """From the interactions at `_rows`: the log conditional intensity, after its gradient."""
        first, own = np.split(theta, [len(self._parameters.terms)])
        terms, logs = self._parameters.design(xy)
        with np.errstate(invalid="ignore"):
            slopes = (values[:, 1:] - values[:, :1]) / self._form.steps(own)
        slopes[~np.isfinite(slopes)] = 0
        logs += terms @ first + values[:, 0]
        if self._form.linear and own.any():
            logs += slopes @ own.clip(min=-1e6)
        return np.column_stack([terms, slopes]), logs

    def _linearized(self, theta: Floats) -> tuple[Floats, Floats, Floats, Floats]:
        """`_expand` at the points, and at the nodes."""
        rows, xy = self._rows(theta), self._pattern.xy[self._slots]
        return (
            *self._expand(xy, self._neighbors.at_own(self._slots, rows), theta),
            *self._expand(self._nodes, self._neighbors.at(self._nodes, rows), theta),
        )

    def _check_possible(self, logs: Floats) -> None:
        if len(bad := self._slots[logs == -np.inf]):
            xy = self._pattern.xy
            nearest = np.partition(np.hypot(*(xy - xy[bad[0]]).T), 1)[1]
            raise ValueError(
                f"{self._parameters.given!r} forbids {validate.plural(len(bad), 'point')} of the "
                f"pattern, first row {bad[0]}, whose nearest neighbor is at {nearest:g}. A hard "
                "core must be below the least distance between two points."
            )

    def _is_inner(self, xy: Floats) -> Booleans:
        window = self._pattern.window
        border = self._border - geometry.rounding(window.bounds)
        if window.is_rectangle:
            low, high = np.add(window.bounds[:2], border), np.subtract(window.bounds[2:], border)
            x, y = xy.T
            return (low[0] <= x) & (x <= high[0]) & (low[1] <= y) & (y <= high[1])
        inner = window.contains(xy)
        inner[inner] = window.boundary_distance(xy[inner]) >= border
        return inner

    def _quadrature(self) -> tuple[Floats, float]:
        """Nodes, and the area of each. A plain grid would resonate with rounded data."""
        window, n = self._pattern.window, len(self._pattern)
        inner = (
            window.geometry.buffer(-self._border, quad_segs=32) if self._border else window.geometry
        )
        if inner.area == 0:
            raise ValueError(f"A border of {self._border:g} leaves nothing of the window.")
        left, bottom, right, top = inner.bounds
        size = max(min(_NODES_A_POINT * n, _MOST_NODES), 8 * n, _FEWEST_NODES)
        size = round(size * min(shapely.box(*inner.bounds).area / inner.area, 16))
        validate.fits_in_memory("The integral", 64 * size * (2 + len(self._parameters.names)))
        rows = int(np.clip(round(math.sqrt(size * (top - bottom) / (right - left))), 1, size))
        row, column = np.arange(rows)[:, None], np.arange(size // rows)
        x = left + (right - left) * (column + (0.5 + _GOLDEN * row) % 1) / len(column)
        y = bottom + (top - bottom) * (row + (0.5 + _GOLDEN * column) % 1) / rows
        nodes = np.column_stack([x.ravel(), y.ravel()])
        if not window.is_rectangle:
            nodes = nodes[self._is_inner(nodes)]
        return nodes, inner.area / len(nodes)
