"""Ripley's K, and its square root L."""

from functools import lru_cache
from typing import Any

import numpy as np
import shapely
import xarray as xr
from numpy.typing import ArrayLike

from lecturekit.core import geometry, validate
from lecturekit.core.feedback import warn
from lecturekit.core.intensity import Intensity, intensity_at, is_per_point, reciprocal_intensity
from lecturekit.core.pattern import PointPattern, as_pattern
from lecturekit.core.types import Floats, Integers
from lecturekit.core.window import Window
from lecturekit.points._marks import rows_of_type
from lecturekit.points._pairs import pair_sums
from lecturekit.points._summary import BARE, Label, pair_distances, summary

_CORRECTIONS = ("isotropic", "translation", "border", "minus", "periodic", "none")


def k_function(
    pattern: PointPattern,
    r: ArrayLike | None = None,
    *,
    correction: str = "isotropic",
    intensity: Intensity | None = None,
    progress: bool = True,
) -> xr.Dataset:
    r"""Ripley's K: the mean number of further points within r of a point, over the intensity.

    With :math:`n` points in the window :math:`W`,

    .. math:: \hat K(r) = \frac{|W|}{n(n-1)} \sum_{i \ne j} w_{ij}\, 1\{d_{ij} \le r\}.

    Pairs are ordered, and repeated locations count from :math:`r = 0`. A distance that equals r
    up to the rounding of the coordinates is within r. For a Poisson process
    :math:`K(r) = \pi r^2`; clustering gives more and regularity less (Ripley, 1977).

    Parameters
    ----------
    pattern : PointPattern
        Two points or more.
    r : array_like, optional
        Increasing distances. The default is 129 values from 0 to a quarter of the window's
        shorter side. Time grows with the number of pairs within the last one, so give a
        shorter range for a very large pattern.
    correction : str
        How neighbors outside the window are allowed for:

        ``"isotropic"``
            :math:`1/w_{ij}` is the share of the circle about i through j that is in the window.
        ``"translation"``
            :math:`1/w_{ij}` is the share of the window that overlaps its shift from i to j.
            Exact on rectangles, and within 0.1% on polygons.
        ``"border"``
            The mean number of neighbors of the points farther than r from the boundary, times
            :math:`|W|/n`.
        ``"minus"``
            The same pairs, with :math:`w_{ij}` equal to :math:`|W|` over the area farther than r
            from the boundary.
        ``"periodic"``
            Distances on the torus, :math:`w_{ij} = 1`. It needs a rectangle, and r up to half
            its shorter side.
        ``"none"``
            :math:`w_{ij} = 1`, which is biased low.
    intensity : float, callable, raster or one value a point, optional
        A known intensity, as for :class:`Poisson`. Then :math:`\lambda_i \lambda_j` replaces
        :math:`n(n-1)/|W|^2`, with no renormalization: the inhomogeneous K.
    progress : bool
        Show a bar if the call takes over a second.

    Returns
    -------
    xarray.Dataset
        ``estimate`` and ``poisson`` over ``r``. Where the correction leaves the estimate
        undefined it is NaN, and one warning says why.

    Examples
    --------
    Two of three points are 0.1 apart, which makes two ordered pairs out of six:

    >>> window = lk.Window.rectangle((0, 1), (0, 1))
    >>> three = lk.PointPattern([[0.4, 0.5], [0.5, 0.5], [0.5, 0.8]], window)
    >>> lk.points.k_function(three, r=[0.05, 0.1]).estimate.values.round(3)
    array([0.   , 0.333])
    """
    r = pair_distances(r, pattern)
    k = _estimate_k(pattern, r, correction=correction, intensity=intensity, progress=progress)
    return summary(Label("K", 2), r, k, np.pi * r**2, pattern.window, correction=correction)


def l_function(
    pattern: PointPattern,
    r: ArrayLike | None = None,
    *,
    correction: str = "isotropic",
    intensity: Intensity | None = None,
    progress: bool = True,
) -> xr.Dataset:
    r""":math:`L(r) = \sqrt{K(r)/\pi}`, which is r for a Poisson process.

    Its noise is about the same at every r, so departures are easier to see than in K. The
    arguments and the result are those of :func:`k_function`.

    Examples
    --------
    >>> redwood = lk.points.l_function(lk.datasets.redwood(), r=[0.05, 0.1])
    >>> (redwood.estimate > redwood.poisson).values
    array([ True,  True])
    """
    r = pair_distances(r, pattern)
    values = _estimate_l(pattern, r, correction=correction, intensity=intensity, progress=progress)
    return summary(Label("L", 1), r, values, r.copy(), pattern.window, correction=correction)


def cross_k_function(
    pattern: PointPattern,
    first: Any,
    second: Any,
    r: ArrayLike | None = None,
    *,
    mark: Any = None,
    correction: str = "isotropic",
    intensity: Intensity | None = None,
    progress: bool = True,
) -> xr.Dataset:
    r"""The mean number of `second` points within r of a `first` point, over their intensity.

    It is :math:`\pi r^2` if the two types are independent, whatever each does alone. The sum of
    :func:`k_function` runs from the one type to the other, with :math:`n_1 n_2` in place of
    :math:`n(n-1)`. `first` and `second` are values of the column `mark`, by default the first. An
    `intensity` gives, for each point, that of its own type. The other arguments are those of
    :func:`k_function`.

    Examples
    --------
    >>> k = lk.points.cross_k_function(lk.datasets.amacrine(), "on", "off", [100])
    >>> round(float((k.estimate / k.poisson).item()), 1)
    1.0
    """
    r = pair_distances(r, pattern)
    rows = (
        rows_of_type(pattern, mark, first, "first"),
        rows_of_type(pattern, mark, second, "second"),
    )
    options: dict[str, Any] = {"correction": correction, "progress": progress}
    if first == second:
        if is_per_point(intensity):
            intensity = intensity_at(intensity, pattern.xy, pattern.window)[rows[0]]
        k = _estimate_k(pattern[rows[0]], r, intensity=intensity, **options)
    else:
        k = _estimate_k(pattern, r, intensity=intensity, between=rows, **options)
    return summary(
        Label("cross K", 2),
        r,
        k,
        np.pi * r**2,
        pattern.window,
        correction=correction,
        reference="independent types",
    )


def _estimate_k(
    pattern: PointPattern,
    r: Floats,
    *,
    correction: str = "isotropic",
    intensity: Intensity | None = None,
    progress: bool = True,
    between: tuple[Integers, Integers] | None = None,
) -> Floats:
    window, xy, n = as_pattern(pattern, at_least=2).window, pattern.xy, len(pattern)
    correction = validate.choice("correction", correction, _CORRECTIONS)
    if correction == "periodic":
        check_torus(window, r)
    mass = reciprocal_intensity(intensity, pattern)
    stops = None
    if correction in ("border", "minus"):
        stops = np.searchsorted(r + geometry.rounding(window.bounds), window.boundary_distance(xy))
    sums = pair_sums(
        xy,
        window,
        r,
        correction=correction,
        mass=mass,
        stops=stops,
        between=between,
        progress=progress,
    )

    # What a sum would be, on average, if K were 1.
    rows = slice(None) if between is None else between[0]
    firsts, seconds = (n, n - 1) if between is None else map(len, between)
    squared_intensity = firsts * seconds / window.area**2 if mass is None else 1.0
    scale = np.full(len(r), squared_intensity * window.area)
    if stops is not None:
        centers = np.bincount(stops[rows], None if mass is None else mass[rows], len(r) + 1)
        centers = np.cumsum(centers[::-1])[-2::-1]
        if correction == "border":
            neighbors = n if between is None else seconds
            scale = centers * (neighbors / window.area if mass is None else 1.0)
        else:
            scale = np.where(centers > 0, squared_intensity * _eroded_areas(window, tuple(r)), 0)
    defined = (scale > 0) & np.isfinite(sums)
    if not defined.all():
        warn(_why_undefined(correction, r[~defined][0]))
    else:
        warn_if_biased(window, correction, r[-1])
    return np.divide(sums, scale, out=np.full(len(r), np.nan), where=defined)


def _estimate_l(pattern: PointPattern, r: Floats, **options: Any) -> Floats:
    return np.sqrt(_estimate_k(pattern, r, **options) / np.pi)


BARE[k_function], BARE[l_function] = _estimate_k, _estimate_l


def warn_if_biased(window: Window, correction: str, reach: float) -> None:
    if reach > (limit := _unbiased_up_to(window, correction)):
        warn(
            f"Beyond r = {limit:.4g} the window cannot show every pair, so the {correction} "
            "correction is biased low there. Use a shorter range of r."
        )


def check_torus(window: Window, r: Floats) -> None:
    if not window.is_rectangle:
        raise ValueError(
            "correction='periodic' joins opposite sides of a rectangle, but the window is a "
            "polygon. Use 'isotropic' or 'translation'."
        )
    if r[-1] > (half := min(window.sides) / 2) + geometry.rounding(window.bounds):
        raise ValueError(
            f"With correction='periodic', r must not exceed half the shorter side ({half:g}), "
            f"but reaches {r[-1]:g}."
        )


@lru_cache(maxsize=4)
def _eroded_areas(window: Window, r: tuple[float, ...]) -> Floats:
    if window.is_rectangle:
        return np.maximum(np.subtract.outer(window.sides, 2 * np.array(r)), 0).prod(axis=0)
    # Shapely cuts arcs into chords; the error falls as the square of their number.
    at_origin = shapely.transform(window.geometry, lambda xy: xy - window.bounds[:2])
    return np.array([at_origin.buffer(-depth, quad_segs=256).area for depth in r])


@lru_cache(maxsize=16)
def _unbiased_up_to(window: Window, correction: str) -> float:
    """Past this distance some pairs cannot be seen at all, and no weight makes up for them."""
    limit = np.inf
    if correction == "isotropic":
        limit = shapely.minimum_bounding_radius(window.geometry)
    elif correction == "translation":
        limit = min(window.sides)
    return limit + geometry.rounding(window.bounds)


def _why_undefined(correction: str, first: float) -> str:
    if correction in ("border", "minus"):
        reason = "no point is farther than r from the boundary"
        remedy = "Use a shorter range of r, or correction='isotropic'."
    else:
        reason = "a pair spans the whole window, which makes its weight infinite"
        remedy = "Use a shorter range of r."
    return f"The {correction} correction gives NaN from r = {first:.4g} on: {reason}. {remedy}"
