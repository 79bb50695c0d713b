"""Choosing a radius, and asking whether a fitted model is needed and whether it is enough."""

import dataclasses
from collections.abc import Mapping
from concurrent.futures import Executor
from functools import partial
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from lecturekit import mcmc, points
from lecturekit.core import blas, loglinear, loops, streams, validate
from lecturekit.core.feedback import Progress
from lecturekit.core.pattern import PointPattern, as_pattern
from lecturekit.core.types import Seed
from lecturekit.gibbs._fit import border_of, fit
from lecturekit.gibbs._model import MarkovProcess, as_model
from lecturekit.gibbs._pseudolikelihood import Parameters, Pseudolikelihood


def profile_radius(
    pattern: PointPattern,
    model: MarkovProcess,
    radii: ArrayLike,
    *,
    trend: int | tuple[int, int] = 0,
    covariates: Mapping[str, Any] | None = None,
    border: float | None = None,
    periodic: bool = False,
    executor: Executor | None = None,
    progress: bool = True,
) -> xr.Dataset:
    """The highest pseudolikelihood at each of some values of the model's ``radius``.

    All use the border of the largest, so that they are comparable. The curve jumps at each
    distance between two points, and its top tends to lie just below one.

    Parameters
    ----------
    pattern, model, trend, covariates, border, periodic
        As for :func:`fit`.
    radii : array_like
        The values to try.
    executor : concurrent.futures.Executor or distributed.Client, optional
        Shares out the radii; the result is the same without it.
    progress : bool
        Show a bar if the call takes over a second.

    Returns
    -------
    xarray.Dataset
        ``log_pseudolikelihood`` and each estimate over ``radius``, and the ``best`` radius.

    Examples
    --------
    >>> pines, model = lk.datasets.swedishpines(), lk.gibbs.Strauss(1, 1, 1)
    >>> float(lk.gibbs.profile_radius(pines, model, [3.5, 6.5, 9.5, 12.5]).best)
    9.5
    """
    as_pattern(pattern, at_least=2)
    if "radius" not in as_model(model)._fields():
        raise ValueError(f"model needs a field called radius, and {model!r} has none.")
    radii = np.unique(validate.finite("radii", radii))
    if len(radii) == 0:
        raise ValueError("radii is empty; give some values to try.")
    models = [_with_radius(model, radius) for radius in radii.tolist()]  # which checks each
    border, rows = border_of(models[-1], border, periodic), []
    task = partial(_profile_row, pattern, model, trend, covariates, border, periodic)
    with Progress(len(radii), "radii", progress) as bar, blas.one_thread():
        for row in loops.spread(task, radii.tolist(), executor):
            rows.append(row)
            bar.update()
    table, unit = (
        {name: np.array([row[name] for row in rows]) for name in rows[0]},
        pattern.window.unit,
    )
    return xr.Dataset(
        {name: ("radius", column) for name, column in table.items()}
        | {"best": radii[table["log_pseudolikelihood"].argmax()]},
        coords={"radius": ("radius", radii, {"units": unit} if unit else {})},
        attrs={"result": "profile"},
    )


def _with_radius(model: MarkovProcess, radius: float) -> MarkovProcess:
    return dataclasses.replace(model, radius=radius)  # type: ignore[type-var]


def _profile_row(
    pattern: PointPattern,
    model: MarkovProcess,
    trend: Any,
    covariates: Any,
    border: float,
    periodic: bool,
    radius: float,
) -> dict[str, float]:
    """It takes the radius, as only a task can carry a notebook's class to a worker."""
    parameters = Parameters(pattern, _with_radius(model, radius), trend, covariates, ())
    solution = Pseudolikelihood(pattern, parameters, border, periodic).maximize()
    estimates = zip(parameters.names, parameters.reported(solution.theta)[0], strict=True)
    return {"log_pseudolikelihood": solution.height, **dict(estimates)}


def poisson_test(
    pattern: PointPattern,
    model: MarkovProcess,
    *,
    trend: int | tuple[int, int] = 0,
    covariates: Mapping[str, Any] | None = None,
    periodic: bool = False,
    draws: int = 1000,
    rng: Seed = None,
    progress: bool = True,
) -> xr.Dataset:
    """The likelihood ratio test of a Poisson process against `model`, given the number of points.

    With the count fixed, no interaction is an inner point of the parameters, as the chi-squared
    law needs. It does not hold for a radius that was chosen by looking at the same pattern. The
    arguments are those of :func:`fit`, and the result is that of
    :func:`lecturekit.mcmc.likelihood_ratio_test`.

    Examples
    --------
    >>> test = lk.gibbs.poisson_test(lk.datasets.swedishpines(), lk.gibbs.Strauss(1, 1, 7), rng=1)
    >>> float(test.p_value) < 0.001
    True
    """
    form = Parameters(as_pattern(pattern, at_least=2), as_model(model), trend, covariates, ()).form
    if form.linear and form.model(1.0, np.zeros(len(form.names)))._has_hard_core():
        raise ValueError(
            f"{type(model).__name__} has a hard core, so the Poisson process is not a special case "
            "of it. Use lk.points.envelope for a test."
        )
    random = streams.generator(rng)
    options: dict[str, Any] = {"trend": trend, "covariates": covariates, "periodic": periodic}
    shared: dict[str, Any] = {"draws": draws, "rng": random, "progress": progress}
    full = fit(pattern, model, method="mcmc", fixed_count=True, **options, **shared)
    null = np.zeros(len(full.estimate))
    if len(null) > len(form.names):
        activity, _, design, areas = loglinear.make_terms(
            pattern.window, trend, covariates, (64, 64)
        )
        poisson = loglinear.maximize(activity.terms(pattern.xy).sum(axis=0), design, areas)[0]
        null[: len(poisson) - 1] = poisson[1:]
    values = dict(zip(full._details.family.statistics, null.tolist(), strict=True))
    return mcmc.likelihood_ratio_test(full, values, degrees_of_freedom=len(form.names), **shared)


def residuals(
    pattern: PointPattern,
    model: MarkovProcess,
    bandwidth: float | None = None,
    *,
    shape: tuple[int, int] = (128, 128),
    periodic: bool = False,
) -> xr.DataArray:
    """The kernel intensity of the pattern, less the model's conditional intensity smoothed alike.

    By the Georgii-Nguyen-Zessin identity its mean is zero everywhere if the model is true. It is
    positive where the model expects too few points. `bandwidth` and `shape` are as for
    :func:`lecturekit.points.kernel_intensity`.
    """
    as_model(model)

    def rate(x: Any, y: Any) -> Any:
        return model.conditional_intensity(np.column_stack([x, y]), pattern, periodic=periodic)

    return points.residuals(pattern, points.Poisson(rate), bandwidth, shape=shape)
