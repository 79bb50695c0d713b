"""Poisson processes whose log intensity is linear in the coordinates' powers and in covariates."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from lecturekit.core.fit import Fit, make_fit
from lecturekit.core.loglinear import make_terms, maximize
from lecturekit.core.pattern import PointPattern, as_pattern
from lecturekit.points._poisson import Poisson


def fit_poisson(
    pattern: PointPattern,
    *,
    trend: int | tuple[int, int] = 0,
    covariates: Mapping[str, Any] | None = None,
    shape: tuple[int, int] = (256, 256),
) -> Fit:
    r"""Fit a Poisson process with a log-linear intensity, by maximum likelihood.

    The log likelihood is :math:`\sum_i \log \lambda(x_i) - \int_W \lambda`. The standard errors
    assume a Poisson process: if the points also cluster, they are too small.

    Parameters
    ----------
    pattern : PointPattern
        The data.
    trend : int or (int, int)
        The total degree of a polynomial in x and y, or its degrees in x and in y.
    covariates : dict, optional
        By name, rasters that cover the window or functions ``f(x, y)``. A raster may be NaN in a
        cell whose center is outside the window; the nearest value is used there.
    shape : (int, int)
        The cells of the integral. They are clipped to the window and cut along each raster's cells.

    Returns
    -------
    Fit
        With ``log_likelihood`` and ``aic``, and a :class:`Poisson` as its ``model``. Coefficients
        are for the coordinates as given, so ``intercept`` is the log intensity at the origin. See
        :func:`residuals` and :func:`lecturekit.mcmc.likelihood_ratio_test`.

    Examples
    --------
    >>> pines = lk.datasets.longleaf()
    >>> fit = lk.points.fit_poisson(pines[pines.marks.diameter >= 30], trend=1)
    >>> fit.estimate.round(3).to_dict()
    {'intercept': -4.465, 'x': -0.007, 'y': 0.001}
    """
    window = as_pattern(pattern, at_least=1).window
    form, names, design, areas = make_terms(window, trend, covariates, shape)
    theta, information, height, converged = maximize(
        form.terms(pattern.xy).sum(axis=0), design, areas
    )
    raw = form.to_raw()
    return make_fit(
        names,
        raw @ theta,
        raw @ np.linalg.pinv(information) @ raw.T,
        model=Poisson(replace(form, coefficients=theta)),
        method="maximum likelihood",
        converged=converged,
        message=""
        if converged
        else "The estimate seems not to exist: a term separates the points from the rest.",
        log_likelihood=height,
    )
