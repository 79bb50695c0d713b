"""Kriging and its cross-validation."""

from concurrent.futures import Executor
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from lecturekit.core import validate
from lecturekit.core.feedback import warn
from lecturekit.core.types import Floats, Integers
from lecturekit.geostat._covariance import Model, as_covariance
from lecturekit.geostat._global import System
from lecturekit.geostat._local import LocalKriging
from lecturekit.geostat._neighborhoods import Neighborhoods
from lecturekit.geostat._places import Places
from lecturekit.geostat._samples import Samples, drift_at, is_everywhere
from lecturekit.geostat._targets import Solution, Support, check_sound

USE_NEIGHBORS = "Pass neighbors=32, or the like, to use only the nearest samples at each place."


def krige(
    xy: ArrayLike,
    values: ArrayLike,
    covariance: Model,
    at: Any,
    *,
    mean: float | None = None,
    trend: int = 0,
    drift: Any = None,
    neighbors: int | None = None,
    radius: float | None = None,
    block: float | tuple[float, float] | None = None,
    block_points: int = 4,
    noise_free: bool = False,
    weights: bool = False,
    executor: Executor | None = None,
    progress: bool = True,
) -> xr.Dataset:
    r"""The best linear unbiased prediction of a field, with its variance (Cressie, 1991).

    The prediction is :math:`\sum_i w_i z_i`. With the samples' covariance matrix C, their
    covariances c with the target, and the trend's terms F at the samples and f at the target, the
    weights solve :math:`C w + F \lambda = c` and :math:`F^\top w = f`. By default the mean is an
    unknown constant: ordinary kriging.

    Parameters
    ----------
    xy : array_like of shape (n, 2), or a table with columns x and y
        Where the samples were taken. Locations may repeat if the model has a nugget.
    values : array_like of shape (n,)
        What was measured, matched to `xy` by position.
    covariance : Covariance
        The model of what is left after the trend.
    at : grid, array_like of shape (m, 2), or a table with columns x and y
        Where to predict. Of a boolean grid, such as ``window.grid(shape)``, false cells get NaN.
    mean : float, optional
        A known mean: simple kriging.
    trend : int
        The degree of a polynomial in x and y for the mean.
    drift : pair of arrays, callable or raster, optional
        Further variables that the mean is linear in: ``(at the samples, at the places)``, each
        with one column a variable; or a function ``f(x, y)``; or a raster that covers both.
    neighbors : int, optional
        Use only this many nearest samples at each place. Past a few thousand samples, you must.
    radius : float, optional
        Use only samples within this distance. Distance is plain, even if the model is anisotropic.
        A place with no neighbor, or too few for the trend, gets NaN, and one warning says so.
    block : float or (width, height), optional
        Predict the noise-free average over a rectangle centered on each place.
    block_points : int
        Quadrature points along each side of a block. Raise it for blocks wider than the scale.
    noise_free : bool
        How to read the nugget. By default it is part of the field: the variance includes it, and
        at a sample the prediction is that sample (or the mean of those there), with variance 0.
        If true it is measurement error, which the prediction leaves out even at the samples.
    weights : bool
        Also return the ``weights``, over the places and ``sample``.
    executor : concurrent.futures.Executor or distributed.Client, optional
        Shares out tiles of the map; the result is the same without it.
    progress : bool
        Show a bar if the call takes over a second.

    Returns
    -------
    xarray.Dataset
        ``prediction`` and ``variance``, over the grid's ``y`` and ``x`` or over ``place``.

    Examples
    --------
    >>> model = lk.geostat.Exponential(1.0, 2.0)
    >>> result = lk.geostat.krige([(0, 0), (2, 0)], [1, 3], model, [(1, 0), (2, 0)], weights=True)
    >>> result.prediction.values, result.weights.values[0].round(2)
    (array([2., 3.]), array([0.5, 0.5]))
    """
    samples, model, places, target_drift = problem(xy, values, covariance, at, mean, trend, drift)
    targets, support = places.xy, Support.of(block, block_points)
    if weights:
        validate.fits_in_memory("The weights", 24 * len(samples) * len(targets))
    search = Neighborhoods(samples, neighbors, radius)
    if radius is None and (neighbors is None or neighbors >= len(samples)):
        system = System(samples, model, USE_NEIGHBORS)
        solution = system.solve(targets, target_drift, support, weights, progress, executor)
    else:
        table = np.zeros((len(targets), len(samples) + 1)) if weights else np.empty((0, 0))

        def keep(these: Integers, near: Integers, found: Floats) -> None:
            table[these[:, None], near] = found  # the spare column takes the missing neighbors

        solution = LocalKriging(samples, model, support).solve(
            targets,
            target_drift,
            lambda k: search.around(targets[k]),
            keep if weights else None,
            progress,
            executor,
        )
        solution = solution._replace(weights=table[:, :-1] if weights else None)
    check_sound(solution, samples, model)

    noisy = block is None and not noise_free
    prediction, variance = solution.prediction + samples.offset, solution.variance.clip(min=0)
    variance += model.nugget * noisy
    if block is None and (noisy or model.nugget == 0):
        _keep_samples(search.coinciding(targets), samples, prediction, variance, solution.weights)
    warn_of_gaps(prediction, "place", samples)
    result = xr.Dataset(
        {
            name: places.label(v, name)
            for name, v in [("prediction", prediction), ("variance", variance)]
        },
        attrs={"result": "map"},
    )
    if solution.weights is not None:
        solution.weights[np.isnan(prediction)] = np.nan
        result["weights"] = places.label(solution.weights, "weights", ("sample",))
        result.coords.update(
            {"sample_x": ("sample", samples.xy[:, 0]), "sample_y": ("sample", samples.xy[:, 1])}
        )
    return result


def cross_validate(
    xy: ArrayLike,
    values: ArrayLike,
    covariance: Model,
    *,
    mean: float | None = None,
    trend: int = 0,
    drift: Any = None,
    neighbors: int | None = None,
    radius: float | None = None,
    progress: bool = True,
) -> xr.Dataset:
    """Predict each sample from the others.

    With all samples as neighbors this takes one matrix inverse, not one for each sample. The
    arguments are those of :func:`krige`, but `drift` is needed at the samples only.

    Returns
    -------
    xarray.Dataset
        Over ``sample``: ``observed``, ``prediction``, ``variance`` (nugget included), ``residual``
        (observed less prediction) and ``z_score`` (the residual over its standard deviation). If
        the model is right, the z-scores have a mean near 0 and a variance near 1.

    Examples
    --------
    >>> meuse = lk.datasets.meuse()
    >>> model = lk.geostat.Spherical(0.59, 897, nugget=0.05)
    >>> check = lk.geostat.cross_validate(meuse[["x", "y"]], np.log(meuse.zinc), model)
    >>> round(float(check.z_score.var()), 2)
    0.82
    """
    samples = Samples(xy, values, mean=mean, trend=trend, drift=drift, at_least=2)
    model = _checked_model(covariance, samples)
    if neighbors is None and radius is None:
        solution: Solution = System(samples, model, USE_NEIGHBORS).leave_one_out()
    else:
        search = Neighborhoods(samples, neighbors, radius)
        solution = LocalKriging(samples, model, Support.of()).solve(
            samples.xy, samples.drift, lambda k: search.around(samples.xy[k], own=k), None, progress
        )
    check_sound(solution, samples, model)
    warn_of_gaps(solution.prediction, "sample", samples)
    residual, variance = samples.centered - solution.prediction, solution.variance + model.nugget
    columns = {
        "observed": samples.values,
        "prediction": solution.prediction + samples.offset,
        "variance": variance,
        "residual": residual,
        "z_score": residual / np.sqrt(variance),
    }
    return xr.Dataset(
        {name: ("sample", column) for name, column in columns.items()},
        coords={"x": ("sample", samples.xy[:, 0]), "y": ("sample", samples.xy[:, 1])},
        attrs={"result": "cross-validation"},
    )


def problem(
    xy: Any, values: Any, covariance: Any, at: Any, mean: Any, trend: Any, drift: Any
) -> tuple[Samples, Model, Places, Floats]:
    """The checked arguments of a prediction, and the drift at its places."""
    places, at_samples, at_places = Places(at), drift, drift
    if drift is not None and not is_everywhere(drift):
        if not isinstance(drift, tuple | list) or len(drift) != 2:
            raise TypeError(
                "drift is needed at the places too: give (at the samples, at the places), a "
                "function of x and y, or a raster."
            )
        at_samples, at_places = drift[0], places.pick(drift[1])
    samples = Samples(xy, values, mean=mean, trend=trend, drift=at_samples)
    target_drift = drift_at(at_places, places.xy, "places")
    if target_drift.shape[1] != samples.drift.shape[1]:
        raise ValueError(
            f"drift has {samples.drift.shape[1]} variables at the samples, but "
            f"{target_drift.shape[1]} at the places."
        )
    return samples, _checked_model(covariance, samples), places, target_drift


def warn_of_gaps(prediction: Floats, noun: str, samples: Samples) -> None:
    if len(gaps := np.flatnonzero(np.isnan(prediction))):
        or_few = ", or too few to determine the trend" if samples.design.shape[1] > 1 else ""
        warn(
            f"The result is NaN at {validate.plural(len(gaps), noun)} (first at number {gaps[0]}) "
            f"with no neighbor{or_few}. Raise radius or neighbors."
        )


def _checked_model(covariance: Any, samples: Samples) -> Model:
    model = as_covariance(covariance)
    if model.nugget == 0:
        samples.refuse_repeats()
    return model


def _keep_samples(
    pairs: tuple[Integers, Integers],
    samples: Samples,
    prediction: Floats,
    variance: Floats,
    weights: Floats | None,
) -> None:
    """At a sample, the noisy field is known."""
    places, rows = pairs
    shares = 1 / np.bincount(places)[places]
    prediction[places] = variance[places] = 0
    np.add.at(prediction, places, shares * samples.values[rows])
    if weights is not None:
        weights[places] = 0
        weights[places, rows] = shares
