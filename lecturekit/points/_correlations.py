"""Summaries that weigh the pairs at about one distance: of points, and of their marks."""

from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from lecturekit.core import validate
from lecturekit.core.feedback import quiet, warn
from lecturekit.core.intensity import Intensity, reciprocal_intensity
from lecturekit.core.pattern import PointPattern, as_pattern
from lecturekit.core.types import Floats
from lecturekit.points._k_function import check_torus, warn_if_biased
from lecturekit.points._marks import sizes
from lecturekit.points._pairs import pair_sums
from lecturekit.points._summary import Label, pair_distances, summary

_CORRECTIONS = ("isotropic", "translation", "periodic", "none")
_BINS_A_BANDWIDTH = 256
_MOST_BINS = 2**21


def pair_correlation(
    pattern: PointPattern,
    r: ArrayLike | None = None,
    *,
    bandwidth: float | None = None,
    correction: str = "isotropic",
    correct_origin: bool = False,
    intensity: Intensity | None = None,
    progress: bool = True,
) -> xr.Dataset:
    r"""The pair correlation g: how common pairs *at* distance r are, against a Poisson process.

    .. math:: \hat g(r) = \frac{|W|}{n(n-1)} \frac{1}{2 \pi r}
              \sum_{i \ne j} w_{ij}\, k(r - d_{ij}),

    with Epanechnikov's kernel k (Stoyan and Stoyan, 1994). Distances are binned to a 256th of the
    bandwidth.

    Parameters
    ----------
    pattern, r, intensity, progress
        As for :func:`k_function`, but the default `r` leaves out 0.
    bandwidth : float, optional
        The kernel's *half-width*; by default 0.15 over the root of the intensity. spatstat's ``bw``
        is this over the root of 5.
    correction : {"isotropic", "translation", "periodic", "none"}
        As for :func:`k_function`.
    correct_origin : bool
        Below the bandwidth, the formula is too high, and at 0 it is NaN. If true, it divides by the
        kernel's integral over the plane instead of :math:`2 \pi r`. That removes the bias for a
        Poisson process, and changes nothing from the bandwidth on.

    Examples
    --------
    >>> g = lk.points.pair_correlation(lk.datasets.finpines(), [0.3, 2.0], bandwidth=0.15)
    >>> g.estimate.values.round(1)
    array([1.8, 1.1])
    """
    r, half = _scales(pattern, r, bandwidth)
    n, window = len(pattern), pattern.window
    sums = _smoothed(
        pattern, r, half, correction, reciprocal_intensity(intensity, pattern), progress
    )
    ring = 2 * np.pi * np.where(r > 0, r, np.nan)
    if correct_origin:
        t = np.minimum(r / half, 1)
        ring = 2 * np.pi * (r + half * (1 - t) ** 3 * (3 + t) / 16)
    scale = n * (n - 1) / window.area if intensity is None else window.area
    attrs: dict[str, Any] = {"correction": correction, "bandwidth": half}
    return summary(Label("g", 0), r, sums / (scale * ring), np.ones(len(r)), window, **attrs)


def mark_correlation(
    pattern: PointPattern,
    r: ArrayLike | None = None,
    *,
    mark: Any = None,
    bandwidth: float | None = None,
    correction: str = "isotropic",
    progress: bool = True,
) -> xr.Dataset:
    """The mean product of the marks of two points at distance r, over that of any two points.

    It is 1 if marks ignore their neighbors, and below 1 where close points are small (Stoyan and
    Stoyan, 1994). It is NaN where there is no pair. `mark` names a column of numbers, none
    negative; by default the first. The other arguments are those of :func:`pair_correlation`.

    Examples
    --------
    >>> bool(lk.points.mark_correlation(lk.datasets.longleaf(), [2.0]).estimate.item() < 0.5)
    True
    """
    r, half = _scales(pattern, r, bandwidth)
    marks, n = sizes(pattern, "mark", mark), len(pattern)
    typical = (marks.sum() ** 2 - (marks**2).sum()) / (n * (n - 1))
    if typical <= 0:
        raise ValueError("mark must be above zero at two points or more.")
    with quiet():
        pairs = _smoothed(pattern, r, half, correction, None, progress)
    products = _smoothed(pattern, r, half, correction, marks, progress)
    if not (pairs > 0).any():
        warn("The estimate is NaN: no pair lies within a bandwidth of any r. Raise the bandwidth.")
    estimate = products / np.where(pairs > 0, pairs, np.nan) / typical
    attrs: dict[str, Any] = {
        "correction": correction,
        "bandwidth": half,
        "reference": "independent marks",
    }
    return summary(
        Label("mark correlation k", 0), r, estimate, np.ones(len(r)), pattern.window, **attrs
    )


def _scales(pattern: PointPattern, r: ArrayLike | None, bandwidth: Any) -> tuple[Floats, float]:
    values = pair_distances(r, as_pattern(pattern, at_least=2))
    half = (
        0.15 / pattern.intensity**0.5
        if bandwidth is None
        else validate.positive("bandwidth", bandwidth)
    )
    return values[1:] if r is None else values, half


def _smoothed(
    pattern: PointPattern,
    r: Floats,
    half: float,
    correction: str,
    mass: Floats | None,
    progress: bool,
) -> Floats:
    """The sum over ordered pairs of their weight times the kernel at each r."""
    correction = validate.choice("correction", correction, _CORRECTIONS)
    if correction == "periodic":
        check_torus(pattern.window, r + half)
    width = max(half / _BINS_A_BANDWIDTH, (r[-1] + half) / _MOST_BINS)
    if width > half / 8:
        raise ValueError(f"bandwidth is {half:g}, too narrow for r up to {r[-1]:g}. Raise it.")
    upper = width * (np.arange(int((r[-1] + half) / width) + 1) + 0.5)  # bin k is around k * width
    totals = pair_sums(
        pattern.xy, pattern.window, upper, correction=correction, mass=mass, progress=progress
    )
    finite = np.isfinite(totals)
    increments = np.where(finite, np.diff(np.where(finite, totals, 0), prepend=0), np.nan)
    reach, sums = int(half / width), np.empty(len(r))
    for start in range(0, len(r), 1024):
        at = r[start : start + 1024, None]
        near = (at / width).round().astype(int) + np.arange(-reach, reach + 1)
        heights = np.maximum(1 - ((near * width - at) / half) ** 2, 0) * (near >= 0)
        sums[start : start + 1024] = (heights * increments.take(near, mode="clip")).sum(axis=1)
    if np.isnan(sums).any():
        warn("The estimate is NaN where a pair spans the whole window. Use a shorter range of r.")
    else:
        warn_if_biased(pattern.window, correction, r[-1])
    return sums * 0.75 / half
