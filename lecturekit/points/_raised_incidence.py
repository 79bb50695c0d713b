"""Are cases more common near a source than the controls would suggest?"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from lecturekit.core import streams, validate
from lecturekit.core.fit import Fit, make_fit
from lecturekit.core.intensity import intensity_at
from lecturekit.core.pattern import PointPattern
from lecturekit.core.quadrature import even_edges, nodes
from lecturekit.core.types import Floats, Seed
from lecturekit.core.window import Window
from lecturekit.points._kernel_intensity import kernel_intensity
from lecturekit.points._marks import cases_and_controls, column
from lecturekit.points._poisson import Poisson


@dataclass(frozen=True, eq=False)
class RaisedIncidence:
    """Each of the `pattern`'s points is a case with its own `probability`, and else a control.

    `types` are the values of the column `mark` for the two.
    """

    pattern: PointPattern
    mark: Any
    types: tuple[Any, Any]
    probability: Floats

    def simulate(self, window: Window, *, rng: Seed = None) -> PointPattern:
        """The same places, with their types drawn anew."""
        is_case = streams.generator(rng).random(len(self.pattern)) < self.probability
        return PointPattern(self.pattern.xy, window, {self.mark: np.where(is_case, *self.types)})


def fit_raised_incidence(
    pattern: PointPattern,
    case: Any,
    control: Any,
    source: ArrayLike | None,
    *,
    bandwidth: float | None = None,
    mark: Any = None,
) -> Fit:
    r"""Fit the model of Diggle (1990) for a raised incidence of cases around a source.

    At distance d from the source, the cases' intensity is the controls' times
    :math:`\text{ratio} \cdot (1 + \text{excess} \cdot e^{-(d/\text{scale})^2})`.

    Parameters
    ----------
    pattern : PointPattern
        Cases and controls together.
    case, control
        Their values in the column `mark`, by default the first.
    source : (x, y) or None
        None fits the null model, with ``ratio`` alone. Under it the scale is undefined, so the
        p-value of :func:`lecturekit.mcmc.likelihood_ratio_test` is rough; simulate for a better.
    bandwidth : float, optional
        As Diggle did, take a kernel estimate from the controls as their true intensity; the fit's
        model is then the Poisson process of the cases. By default the likelihood is instead that of
        which points are cases, given where all are. That needs no bandwidth, and its model deals
        the two types out anew.

    Returns
    -------
    Fit
        The likelihood is far from quadratic when few cases lie near the source, so trust its ratio
        more than the standard errors.

    Examples
    --------
    >>> cancers = lk.datasets.chorley()
    >>> fit = lk.points.fit_raised_incidence(cancers, "larynx", "lung", (354.5, 413.6))
    >>> round(float(fit.estimate["excess"])), round(float(fit.estimate["scale"]), 2)
    (34, 0.95)
    """
    from scipy.optimize import minimize

    cases, controls = cases_and_controls(pattern, mark, case, control)
    both, window, count = pattern[np.r_[cases, controls]], pattern.window, len(cases)
    center = np.zeros(2) if source is None else validate.coordinates("source", [source])[0]

    def squared_distance(xy: Floats) -> Floats:
        return ((xy - center) ** 2).sum(axis=-1)

    def factor(logs: Floats, squared: Floats) -> Floats:
        ratio, *bump = np.exp(logs)
        return ratio * (1 + (bump[0] * np.exp(-squared / bump[1] ** 2) if bump else 0 * squared))

    to_points = squared_distance(both.xy)
    if bandwidth is not None:
        background = kernel_intensity(
            pattern[controls], bandwidth, shape=(256, 256), correction="diggle"
        )
        places, expected = nodes(window, *even_edges(window, (256, 256)))
        expected *= intensity_at(background, places, window)
        to_places = squared_distance(places)
        at_cases = np.log(intensity_at(background, both.xy[:count], window)).sum()

    def loss(logs: Floats) -> float:
        odds = factor(logs, to_points)
        rest = (
            np.log1p(odds).sum()
            if bandwidth is None
            else expected @ factor(logs, to_places) - at_cases
        )
        return float(rest - np.log(odds[:count]).sum())

    def slopes(logs: Floats, squared: Floats) -> Floats:
        """The derivatives of the factor's logarithm, one row a parameter."""
        if len(logs) == 1:
            return np.ones((1, len(squared)))
        reach = squared * np.exp(-2 * logs[2])
        share = (bump := np.exp(logs[1] - reach)) / (1 + bump)
        return np.array([np.ones(len(squared)), share, 2 * reach * share])

    def gradient(logs: Floats) -> Floats:
        odds, each = factor(logs, to_points), slopes(logs, to_points)
        rest = (
            each @ (odds / (1 + odds))
            if bandwidth is None
            else slopes(logs, to_places) @ (expected * factor(logs, to_places))
        )
        return rest - each[:, :count].sum(axis=1)

    base, spans = np.log(count / len(controls)), np.hypot(*(both.xy - center).T)
    low, high = np.log([max(spans.min(), spans.max() * 1e-4) / 2, spans.max()])
    starts, bounds = [[base]], [(base - 30, base + 30)]
    if source is not None:
        starts = [[base, 1.0, scale] for scale in np.linspace(low, high, 10)[1:-1]]
        bounds += [(-12, 12), (low, high)]
    options = {"ftol": 1e-14, "gtol": 1e-7}
    best = min(
        (
            minimize(loss, s, method="L-BFGS-B", jac=gradient, bounds=bounds, options=options)
            for s in starts
        ),
        key=lambda r: r.fun,
    )
    curvature, values = _hessian(loss, best.x), np.exp(best.x)
    converged = bool(
        np.linalg.eigvalsh(curvature)[0] > 1e-3
        and np.abs(np.transpose(bounds) - best.x).min() > 1e-3
    )

    model: Any = RaisedIncidence(
        both, column(pattern, mark).name, (case, control), 1 - 1 / (1 + factor(best.x, to_points))
    )
    if bandwidth is not None:
        cells = np.stack(np.meshgrid(background.x, background.y), axis=-1)
        model = Poisson(background * factor(best.x, squared_distance(cells)))
    return make_fit(
        ["ratio", "excess", "scale"][: len(values)],
        values,
        np.linalg.inv(curvature) * np.outer(values, values) if converged else np.nan * curvature,
        model=model,
        method="conditional likelihood" if bandwidth is None else "maximum likelihood",
        converged=converged,
        message="" if converged else "The data show no raised incidence, or cannot fix its scale.",
        log_likelihood=-best.fun,
    )


def _hessian(function: Callable[[Floats], float], at: Floats) -> Floats:
    """By central differences."""

    def mixed(a: Floats, b: Floats) -> float:
        return sum(s * t * function(at + s * a + t * b) for s in (1, -1) for t in (1, -1))

    steps = 1e-3 * np.eye(len(at))
    return np.array([[mixed(a, b) for a in steps] for b in steps]) / 4e-6
