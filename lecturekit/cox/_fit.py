"""From a pattern to the parameters of a log Gaussian Cox process."""

import math
from collections.abc import Mapping
from concurrent.futures import Executor
from dataclasses import replace
from typing import Any

import numpy as np

from lecturekit import geostat
from lecturekit.core import blas, loglinear, loops, streams, validate
from lecturekit.core.fit import Fit, make_fit
from lecturekit.core.pattern import PointPattern, as_pattern
from lecturekit.core.types import Seed
from lecturekit.cox import _likelihood
from lecturekit.cox._contrast import Contrast, Refit
from lecturekit.cox._log_gaussian import LogGaussian, checked_covariance


def fit(
    pattern: PointPattern,
    covariance: Any,
    *,
    method: str = "contrast",
    statistic: str = "pair_correlation",
    r_min: float | None = None,
    r_max: float | None = None,
    power: float | None = None,
    bandwidth: float | None = None,
    trend: int | tuple[int, int] = 0,
    covariates: Mapping[str, Any] | None = None,
    simulations: int = 99,
    shape: tuple[int, int] = (20, 20),
    draws: int = 2000,
    rng: Seed = None,
    executor: Executor | None = None,
    progress: bool = True,
) -> Fit:
    r"""Estimate the mean, the variance and the scale of the field.

    As :math:`\log g` is the covariance, minimum contrast (Waagepetersen, 1997) minimizes

    .. math:: \int_{r_{min}}^{r_{max}} \big((\log\hat g(r))^q - (\sigma^2 \rho(r))^q\big)^2 dr.

    The estimate of log g can be negative: a power keeps the sign, so that noise around 0 cancels.
    Where no pair is near, :math:`\hat g` is raised to 0.01. The mean then matches the intensity.

    Parameters
    ----------
    pattern : PointPattern
        The data.
    covariance : class or Covariance
        Such as ``lk.geostat.Exponential``. Of a model, the further parameters are kept, as in
        ``Matern(1, 1, smoothness=2.5)``.
    method : {"contrast", "mcmc"}
        ``"mcmc"`` is maximum likelihood for a field that is constant on the cells of a coarse
        grid. It is slow, sees nothing finer than a cell, and takes no trend.
    statistic : {"pair_correlation", "k_function"}
        With K, the contrast is between :math:`\hat K^q` and the model's.
    r_min, r_max : float, optional
        By default the least distance above 0, and a quarter of the window's shorter side.
    power : float, optional
        q; by default 1 for log g, and 1/4 for K. On log g, a power below 1 magnifies the noise
        where g is near 1, so it needs an `r_max` of a few scales only.
    bandwidth : float, optional
        As for :func:`lecturekit.points.pair_correlation`, but by default 0.1 over the root of the
        intensity: a wider kernel flattens the peak of g, and with it the variance.
    trend, covariates
        A log-linear intensity, as in :func:`lecturekit.points.fit_poisson`. It is fitted first,
        and the contrast uses the inhomogeneous g or K.
    simulations : int
        The standard errors and ``interval()`` come from refits to this many simulations of the
        fitted model. With 0 they are NaN. The intervals are somewhat too short.
    shape, draws
        For ``"mcmc"``: the grid, of at most 1,024 cells, and the length of the final run.
    rng, executor, progress
        As for :func:`lecturekit.points.envelope`. The executor shares out the refits, so ``"mcmc"``
        does not use it.

    Raises
    ------
    ValueError
        If the pattern is regular, or shows no clustering.

    Examples
    --------
    >>> found = lk.cox.fit(lk.datasets.finpines(), lk.geostat.Exponential, simulations=0)
    >>> found.estimate[["variance", "scale"]].round(1).tolist()
    [1.7, 0.3]
    """
    window = as_pattern(pattern, at_least=3).window
    method = validate.choice("method", method, ("contrast", "mcmc"))
    statistic = validate.choice("statistic", statistic, ("pair_correlation", "k_function"))
    simulations = validate.size("simulations", simulations, each=200)
    r_max = min(window.sides) / 4 if r_max is None else validate.positive("r_max", r_max)
    if r_min is not None and validate.number("r_min", r_min, minimum=0) >= r_max:
        raise ValueError(f"r_min must be below r_max ({r_max:g}), but is {r_min}.")
    default = 0.25 if statistic == "k_function" else 1.0
    power = default if power is None else validate.positive("power", power)
    terms = None
    if loglinear.varies(trend, covariates):
        if method == "mcmc":
            raise ValueError("method 'mcmc' takes no trend or covariates; use 'contrast'.")
        terms = loglinear.make_terms(window, trend, covariates, (128, 128))
        if taken := set(terms.names) & {"variance", "scale"}:
            raise ValueError(f"covariates uses the name {taken.pop()!r}, which the model has too.")
    contrast = Contrast(_form(covariance), statistic, r_min, r_max, power, bandwidth, terms)
    model, values, curve, converged = contrast.fit(pattern)
    if method == "mcmc":
        return _by_likelihood(pattern, model, shape, draws, rng, progress)
    refits, message = [], ""
    if not converged:
        message = "The best scale lies at a limit: change r_max, or fit a trend."
    elif simulations:
        options: dict[str, Any] = {"rng": rng, "executor": executor, "progress": progress}
        again = loops.repeat(Refit(contrast, model, window), simulations, unit="refits", **options)
        refits = [each for each in again if each is not None]
        if lost := simulations - len(refits):
            message = f"The standard errors leave out {lost} of {simulations} refits that failed."
    return make_fit(
        [*(terms.names if terms else ["mean"]), "variance", "scale"],
        values,
        np.cov(np.transpose(refits)) if len(refits) > 1 else np.full((len(values),) * 2, np.nan),
        replicates=refits or None,
        model=model,
        method="minimum contrast",
        converged=converged,
        message=message,
        _details=curve.assign(fitted=("r", getattr(model, statistic)(curve.r))),
    )


def _form(covariance: Any) -> geostat.Covariance:
    if isinstance(covariance, type) and issubclass(covariance, geostat.Covariance):
        covariance = covariance(1.0, 1.0)
    hint = "Pass a class such as lk.geostat.Exponential."
    checked_covariance(
        "covariance", validate.instance("covariance", covariance, geostat.Covariance, hint)
    )
    if covariance.ratio != 1:
        raise ValueError("covariance must be isotropic: the contrast looks at distances alone.")
    return covariance


def _by_likelihood(
    pattern: PointPattern, start: LogGaussian, shape: Any, draws: int, rng: Seed, progress: bool
) -> Fit:
    shape, draws = validate.shape("shape", shape), validate.size("draws", draws, minimum=100)
    if not 4 <= math.prod(shape) <= _likelihood.MOST_CELLS:
        raise ValueError(f"shape must have 4 to {_likelihood.MOST_CELLS:,} cells, but is {shape}.")
    with blas.one_thread():
        top = _likelihood.maximize(pattern, start, shape, draws, streams.generator(rng), progress)
    mean, (variance, scale) = top.theta[0], np.exp(top.theta[1:])
    slopes = np.array([1, variance, scale])
    return make_fit(
        ["mean", "variance", "scale"],
        [mean, variance, scale],
        top.covariance * np.outer(slopes, slopes),
        monte_carlo_error=top.monte_carlo_error * slopes,
        model=LogGaussian(mean, replace(start.covariance, variance=variance, scale=scale)),
        method="Monte Carlo likelihood",
        converged=top.converged,
        message="" if top.converged else "This grid says too little of the scale, or raise draws.",
    )
