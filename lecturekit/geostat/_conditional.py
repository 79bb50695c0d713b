"""Fields that pass through the data."""

from concurrent.futures import Executor
from functools import partial
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike
from scipy.spatial import KDTree

from lecturekit.core import loops, streams, validate
from lecturekit.core.jit import kernel
from lecturekit.core.types import Floats, Integers, Seed
from lecturekit.geostat import _fields
from lecturekit.geostat._covariance import Model
from lecturekit.geostat._global import System
from lecturekit.geostat._kriging import USE_NEIGHBORS, problem, warn_of_gaps
from lecturekit.geostat._local import LocalKriging
from lecturekit.geostat._neighborhoods import Neighborhoods
from lecturekit.geostat._samples import Samples
from lecturekit.geostat._targets import Solution, Support, check_sound

_PLACES_A_BLOCK = 2048


def simulate_conditional(
    xy: ArrayLike,
    values: ArrayLike,
    covariance: Model,
    at: Any,
    *,
    mean: float | None = None,
    trend: int = 0,
    drift: Any = None,
    neighbors: int | None = None,
    noise_free: bool = False,
    draws: int | None = None,
    rng: Seed = None,
    executor: Executor | None = None,
    progress: bool = True,
) -> xr.DataArray:
    """Draw Gaussian fields given the samples.

    Over many draws, their mean is the prediction of :func:`krige` and their variance is its
    variance, that of an unknown trend included. Unlike the kriged map, each is as rough as the
    real field, so use them for areas above a threshold, maxima and other nonlinear questions.
    The arguments not listed here are those of :func:`krige`.

    Parameters
    ----------
    neighbors : int, optional
        By default the draws are exact, which suits up to some ten thousand places. With
        `neighbors`, places are visited in a random order, and each is drawn given that many of the
        nearest samples and earlier places: an approximation, of any size. All draws share the
        order, and `noise_free` is not offered.
    draws : int, optional
        Give this many fields, over ``draw``.
    rng : int, numpy.random.Generator or None
        The source of randomness.
    executor : concurrent.futures.Executor or distributed.Client, optional
        With `neighbors`, shares out the search for each place's neighbors and weights; the result
        is the same without it. Exact draws are one matrix product, and do not use it.

    Returns
    -------
    xarray.DataArray
        Over the grid's ``y`` and ``x`` or over ``place``.

    Examples
    --------
    >>> model = lk.geostat.Exponential(1.0, 2.0)
    >>> fields = lk.geostat.simulate_conditional([(0, 0)], [5], model, [(0, 0), (1, 0)], draws=3)
    >>> fields.values[:, 0]
    array([5., 5., 5.])
    """
    samples, model, places, target_drift = problem(xy, values, covariance, at, mean, trend, drift)
    size = 1 if draws is None else validate.count("draws", draws, minimum=1)
    targets, random = places.xy, streams.generator(rng)
    validate.fits_in_memory(f"{size:,} such fields", 32 * size * (len(targets) + len(samples)))
    if noise_free and neighbors is not None and model.nugget:
        raise ValueError("noise_free needs exact draws: leave neighbors out.")
    fields, unknown = np.zeros((len(targets), size)), np.ones(len(targets), bool)
    search = Neighborhoods(samples, neighbors, None)
    if not noise_free or model.nugget == 0:
        known, rows = search.coinciding(targets)
        unknown[known] = False
        np.add.at(fields, known, (samples.values[rows] / np.bincount(known)[known])[:, None])
    if unknown.any():
        # A place that is listed twice has one value.
        distinct, first, which = np.unique(
            targets[unknown], return_index=True, return_inverse=True, axis=0
        )
        arguments = samples, model, distinct, target_drift[unknown][first], size, random
        if neighbors is None:
            drawn = _exactly(*arguments, 0 if noise_free else model.nugget)
        else:
            drawn = _sequentially(*arguments, search, neighbors, executor, progress)
        fields[unknown] = samples.offset + drawn[which.ravel()]
    warn_of_gaps(fields[:, 0], "place", samples)
    return places.label_draws(fields, draws)


def _exactly(
    samples: Samples,
    model: Model,
    xy: Floats,
    drift: Floats,
    draws: int,
    rng: np.random.Generator,
    noise: float,
) -> Floats:
    """The prediction, plus errors that have the joint covariance of the kriging errors."""
    _fields.must_fit(len(xy), USE_NEIGHBORS)
    system = System(samples, model, USE_NEIGHBORS)
    whitened, missed = system.links(xy, drift, Support.of())
    prediction, covariance = system.predict(whitened, missed), model._between(xy, xy)
    covariance -= whitened.T @ whitened
    covariance += missed.T @ missed
    check_sound(Solution(prediction, np.diag(covariance), None, system.least_pivot), samples, model)
    covariance.flat[:: len(xy) + 1] += noise
    return prediction[:, None] + _fields.correlated(covariance, model.sill, draws, rng)


def _sequentially(
    samples: Samples,
    model: Model,
    xy: Floats,
    drift: Floats,
    draws: int,
    rng: np.random.Generator,
    search: Neighborhoods,
    neighbors: int,
    executor: Executor | None,
    progress: bool,
) -> Floats:
    """The weights depend on the order alone, so they are found first, for all places at once."""
    n, path = len(samples), rng.permutation(len(xy))
    every = np.vstack([samples.xy, xy[path]])
    validate.fits_in_memory(f"{neighbors:,} neighbors a place", 24 * neighbors * len(xy))
    near = _earlier_neighbors(search.snapped(every), n, min(neighbors, len(every) - 1), executor)
    weights = np.zeros(near.shape)

    def keep(these: Integers, rows: Integers, found: Floats) -> None:
        weights[these, : rows.shape[1]] = found

    solver = LocalKriging(samples, model, Support.of())
    solver.use(every, np.zeros(len(every)), np.vstack([samples.drift, drift[path]]))
    solution = solver.solve(xy[path], drift[path], lambda k: near[k], keep, progress, executor)
    fields = np.empty((len(every), draws))
    fields[:n] = samples.centered[:, None]
    sd = np.sqrt(solution.variance.clip(min=0) + model.nugget)
    fields[n:] = sd[:, None] * rng.standard_normal((len(xy), draws))
    _add_predictions(fields, near, weights)
    return fields[n:][np.argsort(path)]


def _earlier_neighbors(
    points: Floats, first: int, count: int, executor: Executor | None
) -> Integers:
    """For each point from `first` on, the nearest of those before it, filled up with -1."""
    near = np.full((len(points) - first, count), -1)
    start = first
    while start < len(points):
        stop = min(start + start // 4 + 1, len(points))
        search = partial(_earlier_in_tree, KDTree(points[:stop]), count)
        blocks = np.array_split(np.arange(start, stop), 1 + (stop - start) // _PLACES_A_BLOCK)
        found = loops.on_threads(search, blocks, progress=False, executor=executor)
        for own, rows in zip(blocks, found, strict=True):
            near[own - first, : rows.shape[1]] = rows
        start = stop
    return near


def _earlier_in_tree(tree: KDTree, count: int, own: Integers) -> Integers:
    # Most of the tree precedes each point, so a somewhat longer list holds enough of those.
    rows = tree.query(tree.data[own], list(range(1, min(2 * count + 8, tree.n) + 1)))[1]
    later = rows >= own[:, None]
    earlier_first = np.argsort(later, axis=1, kind="stable")[:, :count]
    return np.take_along_axis(np.where(later, -1, rows), earlier_first, axis=1)


@kernel
def _add_predictions(fields: Floats, near: Integers, weights: Floats) -> None:
    first = len(fields) - len(near)
    for place in range(len(near)):
        for k in range(near.shape[1]):
            if near[place, k] >= 0:
                for draw in range(fields.shape[1]):
                    fields[first + place, draw] += weights[place, k] * fields[near[place, k], draw]
