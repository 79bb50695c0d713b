"""Summaries of the distance to the nearest point: from a point (G), and from anywhere (F)."""

from functools import lru_cache

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from lecturekit.core import geometry, loops, validate
from lecturekit.core.feedback import quiet, warn
from lecturekit.core.intensity import Intensity, intensity_at, is_per_point
from lecturekit.core.pattern import PointPattern, as_pattern
from lecturekit.core.types import Booleans, Floats
from lecturekit.core.window import Window
from lecturekit.points._summary import Label, distances, summary

_CORRECTIONS = ("kaplan-meier", "border", "none")
_PROBES = 40_000


def g_function(
    pattern: PointPattern,
    r: ArrayLike | None = None,
    *,
    correction: str = "kaplan-meier",
    intensity: Intensity | None = None,
) -> xr.Dataset:
    r"""The share of points whose nearest neighbor is within r.

    For a Poisson process it is :math:`1 - e^{-\lambda \pi r^2}`. Clustering gives more.

    Parameters
    ----------
    pattern, r
        As for :func:`k_function`.
    correction : {"kaplan-meier", "border", "none"}
        A point nearer to the boundary than to its neighbor has a distance that is only known to be
        longer. ``"kaplan-meier"`` treats it as censored. ``"border"`` uses, at each r, only the
        points farther than r from the boundary.
    intensity : float, callable or raster, optional
        A known intensity. Each distance is then measured as the expected number of points within
        it, which is what `r` stands for (0 to 4 by default), and the Poisson value is
        :math:`1 - e^{-r}` (Waagepetersen, 1997). The integrals use 64 nodes a disc.

    Returns
    -------
    xarray.Dataset
        ``estimate`` and ``poisson`` over ``r``.

    Examples
    --------
    >>> g = lk.points.g_function(lk.datasets.redwood(), [0.05])
    >>> bool(g.estimate > g.poisson)
    True
    """
    xy, window = as_pattern(pattern, at_least=2).xy, pattern.window
    return _law("G", pattern, xy, window.boundary_distance(xy), 2, r, correction, intensity)


def f_function(
    pattern: PointPattern,
    r: ArrayLike | None = None,
    *,
    correction: str = "kaplan-meier",
    intensity: Intensity | None = None,
    probes: int = _PROBES,
) -> xr.Dataset:
    """The share of the window that lies within r of a point: the empty space function.

    Its Poisson value is that of :func:`g_function`, but clustering gives *less*. It is measured at
    about `probes` evenly spread places; the other arguments are those of :func:`g_function`.
    """
    as_pattern(pattern, at_least=1)
    places, margins = _probes(
        pattern.window, validate.size("probes", probes, minimum=100, each=100)
    )
    return _law("F", pattern, places, margins, 1, r, correction, intensity)


def j_function(
    pattern: PointPattern,
    r: ArrayLike | None = None,
    *,
    correction: str = "kaplan-meier",
    intensity: Intensity | None = None,
    probes: int = _PROBES,
) -> xr.Dataset:
    """(1 - G) / (1 - F): 1 for a Poisson process, less for clusters and more for regularity.

    It is NaN where F exceeds 0.99, as almost nothing is left to divide by. The arguments are those
    of :func:`f_function`.
    """
    g = g_function(pattern, r, correction=correction, intensity=intensity)
    with quiet():
        f = f_function(pattern, r, correction=correction, intensity=intensity, probes=probes)
    ratio = (1 - g.estimate.values) / np.where(f.estimate <= 0.99, 1 - f.estimate, np.nan)
    result = summary(
        Label("J", 0), g.r.values, ratio, np.ones(len(ratio)), pattern.window, correction=correction
    )
    return result.assign_coords(r=g.r)


def nearest_distances(xy: Floats, places: Floats, rank: int) -> Floats:
    """From each place to its nearest of `xy` (rank 1), or its second nearest (rank 2)."""
    from scipy.spatial import KDTree

    tree = KDTree(xy, balanced_tree=False)
    order = tree.indices if places is xy else np.arange(len(places))  # the tree's order is faster
    blocks = np.array_split(order, 1 + len(order) // 100_000)
    found = loops.on_threads(
        lambda rows: tree.query(places[rows], [rank])[0][:, 0], blocks, progress=False
    )
    distance = np.empty(len(places))
    distance[order] = np.concatenate(list(found))
    return distance


def _law(
    symbol: str,
    pattern: PointPattern,
    places: Floats,
    margin: Floats,
    rank: int,
    r: ArrayLike | None,
    correction: str,
    intensity: Intensity | None,
) -> xr.Dataset:
    window, correction = pattern.window, validate.choice("correction", correction, _CORRECTIONS)
    r = distances(np.linspace(0, 4, 129) if r is None and intensity is not None else r, window)
    distance = nearest_distances(places if rank == 2 else pattern.xy, places, rank)
    rounding, expected = geometry.rounding(window.bounds), pattern.intensity * np.pi * r**2
    if correction == "none":
        margin = np.full(len(places), np.inf)
    seen = distance <= margin + rounding
    if intensity is not None:
        if correction == "none" or is_per_point(intensity):
            raise ValueError(
                "To rescale, give intensity as a function or raster, and correct edges."
            )
        distance = _expected_within(intensity, places, np.minimum(distance, margin), window)
        margin = (
            _expected_within(intensity, places, margin, window)
            if correction == "border"
            else distance
        )
        rounding, expected = 0.0, r
    if correction == "border":
        estimate = _by_border(np.where(seen, distance, np.inf), margin, r + rounding)
    else:
        estimate = _by_kaplan_meier(np.minimum(distance, margin), seen, r, rounding)
    result = summary(
        Label(symbol, 0), r, estimate, -np.expm1(-expected), window, correction=correction
    )
    if intensity is not None:
        result.r.attrs = {"long_name": "expected number of points within the distance"}
    return result


def _by_border(distance: Floats, margin: Floats, r: Floats) -> Floats:
    at_risk = len(margin) - np.searchsorted(np.sort(margin), r, side="right")
    hit = distance < margin
    hits = np.searchsorted(np.sort(distance[hit]), r, "right") - np.searchsorted(
        np.sort(margin[hit]), r, "right"
    )
    if not at_risk.all():
        warn(
            f"The border correction gives NaN from r = {r[at_risk == 0][0]:.4g} on: nothing is "
            "farther than r from the boundary. Use a shorter range of r, or 'kaplan-meier'."
        )
    return hits / np.where(at_risk > 0, at_risk, np.nan)


def _by_kaplan_meier(time: Floats, seen: Booleans, r: Floats, rounding: float) -> Floats:
    order = np.argsort(
        np.where(seen, time, time + 2 * rounding + np.spacing(time))
    )  # in a tie, seen first
    survival = np.r_[1, np.cumprod(1 - seen[order] / np.arange(len(time), 0, -1))]
    times = np.maximum.accumulate(time[order])
    return 1 - survival[np.searchsorted(times, r + rounding, side="right")]


def _expected_within(
    intensity: Intensity, places: Floats, radius: Floats, window: Window
) -> Floats:
    nodes, weights = np.polynomial.legendre.leggauss(4)  # over the squared radius
    angles = (np.arange(16) + np.arange(4)[:, None] / 4) * np.pi / 8
    unit = np.sqrt((nodes[:, None, None] + 1) / 2) * np.stack(
        [np.cos(angles), np.sin(angles)], axis=-1
    )
    means = np.empty(len(places))
    for start in range(0, len(places), 4096):
        part = slice(start, start + 4096)
        spots = places[part, None, None] + radius[part, None, None, None] * unit
        values = intensity_at(intensity, spots.reshape(-1, 2), window)
        means[part] = values.reshape(-1, 4, 16).mean(axis=2) @ weights / 2
    return np.pi * radius**2 * means


@lru_cache(maxsize=4)
def _probes(window: Window, count: int) -> tuple[Floats, Floats]:
    """A Fibonacci lattice, which unlike a square grid cannot fall into step with gridded data."""
    width, height = window.sides
    total = min(round(count * width * height / window.area), 100 * count)
    steps = np.arange(total)
    shares = np.column_stack([(steps + 0.5) / total, (0.5 + steps * (5**0.5 - 1) / 2) % 1])
    places = window.bounds[:2] + shares * window.sides
    places = places[window.contains(places)]
    if len(places) < count / 10:
        places = window.sample(count, rng=0)
    return places, window.boundary_distance(places)
