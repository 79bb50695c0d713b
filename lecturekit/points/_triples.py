"""The third-order summary z."""

import math
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from lecturekit.core import cells, geometry, loops, validate
from lecturekit.core.feedback import quiet, warn
from lecturekit.core.jit import kernel, whole
from lecturekit.core.pattern import PointPattern, as_pattern
from lecturekit.core.region import Region, contains, region_of
from lecturekit.core.types import Floats
from lecturekit.points._correlations import pair_correlation
from lecturekit.points._summary import Label, distances, summary

_TURN = 2 * math.pi
_TABLE = 1024
_TRIPLES_A_BLOCK = 2e6


def z_function(
    pattern: PointPattern,
    r: ArrayLike | None = None,
    *,
    correction: str = "isotropic",
    model: Any = None,
    bandwidth: float | None = None,
    progress: bool = True,
) -> xr.Dataset:
    r"""How common triples are, against what the pairs alone would suggest.

    It sums :math:`1 / (g_{12}\, g_{13}\, g_{23})` over each point and each ordered pair of others
    within r of it, and divides by :math:`A \lambda^3 (\pi r^2)^2`. For a Poisson or a log Gaussian
    Cox process, z is 1 at every r (Waagepetersen, 1997). At r = 0 it is NaN.

    Parameters
    ----------
    pattern : PointPattern
        The data.
    r : array_like, optional
        By default 64 distances, from 1/32 to 1/8 of the window's shorter side: below that, triples
        are so rare that z is wild. The work grows as the fourth power of the last.
    correction : {"isotropic", "minus"}
        ``"isotropic"`` weights a triple by one over the share of its rotations about the first
        point that stay in the window. Near a corner some triples fit in no rotation, so it is
        biased low: in a square, by 2% at a quarter of the side and 7% at half. ``"minus"`` uses
        only first points further than r from the edge.
    model : optional
        With it, its ``pair_correlation`` and ``mean_intensity`` are used. By default both are
        estimated, which pulls z below 1 in a small pattern: compare it with an :func:`envelope`.
    bandwidth : float, optional
        As for :func:`pair_correlation`.
    progress : bool
        Show a bar if the call takes over a second.

    Examples
    --------
    >>> pattern = lk.points.Poisson(2000).simulate(lk.Window.rectangle((0, 1), (0, 1)), rng=1)
    >>> lk.points.z_function(pattern, [0.1]).estimate.values.round(1)
    array([1.])
    """
    window, n = as_pattern(pattern, at_least=3 if model is None else 0).window, len(pattern)
    correction = validate.choice("correction", correction, ("isotropic", "minus"))
    r = min(window.sides) * np.linspace(1, 4, 64) / 32 if r is None else distances(r, window)
    reach = r[-1] or min(window.sides) / 1e3
    lags = 2 * reach * np.arange(_TABLE + 2) / _TABLE
    if model is None:
        with quiet():
            g = pair_correlation(pattern, lags, bandwidth=bandwidth, correct_origin=True).estimate
        cubed = n * (n - 1) * (n - 2) / window.area**3
    elif not hasattr(model, "pair_correlation"):
        raise TypeError(f"model must have a method pair_correlation, and {model!r} has none.")
    else:
        g, cubed = model.pair_correlation(lags), model.mean_intensity**3
    grid = cells.make_grid(window.bounds, reach, n, False, geometry.rounding(window.bounds))
    points = cells.make_points(grid, pattern.xy, n + 1)
    margins = window.boundary_distance(pattern.xy)
    shared = grid, points, region_of(window), margins, r, np.array(g, dtype=float), lags[1]
    neighbors = min(n, 4 * pattern.intensity * np.pi * reach**2)
    size = int(_TRIPLES_A_BLOCK / (10 + neighbors) ** 2) + 1

    def block(first: int) -> Floats:
        return _sum_triples(*shared, correction == "minus", first, min(first + size, n))

    sums = np.sum(list(loops.on_threads(block, range(0, n or 1, size), progress=progress)), axis=0)
    areas = np.full(len(r), window.area)
    if correction == "isotropic" and r[-1] > (half := min(window.sides) / 2):
        warn(f"Beyond r = {half:.4g} the window cannot show many triples, so z is biased low.")
    if correction == "minus":
        areas = np.array([window.geometry.buffer(-each, quad_segs=64).area for each in r])
        if not areas.all():
            warn(f"z is NaN from r = {r[areas == 0][0]:g} on: no place is so far from the edge.")
    scale = areas * cubed * (np.pi * r**2) ** 2
    estimate = sums / np.where(scale > 0, scale, np.nan)
    return summary(Label("z", 0), r, estimate, np.ones(len(r)), window, correction=correction)


@kernel
def _sum_triples(
    grid: cells.Grid,
    points: cells.Points,
    region: Region,
    margins: Floats,
    r: Floats,
    g: Floats,
    step: float,
    minus: bool,
    first: int,
    last: int,
) -> Floats:
    """For each r, the weighted sum over the triples whose first point is in `first`:`last`."""
    n, sums = len(margins), np.zeros(len(r))
    radii, offsets, inverse = np.empty(n), np.empty((n, 2)), np.empty(n)
    near = cells.Near(np.empty(n + 1), np.empty((n + 1, 2)), np.empty(n + 1, np.int64))
    for i in range(first, last):
        x, y, own = points.xy[i, 0], points.xy[i, 1], np.zeros(len(r))
        found = cells.gather(grid, points, near, x, y, r[-1], i, n)
        order = np.argsort(near.distances[:found])
        for j in range(found):
            radii[j] = near.distances[order[j]]
            offsets[j, 0], offsets[j, 1] = near.offsets[order[j], 0], near.offsets[order[j], 1]
            inverse[j] = 1 / _look_up(g, radii[j] / step)
        arcs = [
            _rotations_outside(region, x, y, offsets[j], not minus and radii[j] >= margins[i])
            for j in range(found)
        ]
        ring = 0  # the first r that reaches the farther of the two others
        for j in range(found):
            while ring < len(r) - 1 and r[ring] < radii[j]:
                ring += 1
            total = 0.0
            for k in range(j):
                apart = math.hypot(offsets[j, 0] - offsets[k, 0], offsets[j, 1] - offsets[k, 1])
                term = inverse[k] / _look_up(g, apart / step)
                if len(arcs[j]) or len(arcs[k]):
                    term *= _TURN / max(_TURN - _union_length(arcs[j], arcs[k]), 1e-3)
                total += term
            own[ring] += 2 * total * inverse[j]
        total = 0.0
        for k in range(len(r)):
            total += own[k]
            sums[k] += total if not minus or margins[i] > r[k] else 0.0
    return sums


@kernel
def _look_up(table: Floats, place: float) -> float:
    k = min(int(place), len(table) - 2)
    return table[k] + (place - k) * (table[k + 1] - table[k])


@kernel
def _rotations_outside(region: Region, x: float, y: float, offset: Floats, needed: bool) -> Floats:
    """Starts and ends, in turn, of the angles that turn `offset` about (x, y) out of the window."""
    radius, edges = math.hypot(offset[0], offset[1]), region.edges
    if not needed or radius == 0:
        return np.empty(0)
    own, angles, cuts = math.atan2(offset[1], offset[0]), np.empty(2 * len(edges) + 2), whole(2)
    angles[0], angles[1] = 0.0, _TURN
    for k in range(len(edges)):
        ax, ay = edges[k, 0] - x, edges[k, 1] - y
        dx, dy = edges[k, 2] - edges[k, 0], edges[k, 3] - edges[k, 1]
        squared = dx * dx + dy * dy
        foot, room = -(ax * dx + ay * dy) / squared, radius**2 - (ax * dy - ay * dx) ** 2 / squared
        for sign in (-1, 1):
            along = foot + sign * math.sqrt(max(room, 0) / squared)
            if room > 0 and -1e-9 <= along <= 1 + 1e-9:
                _insert(angles, cuts, (math.atan2(ay + along * dy, ax + along * dx) - own) % _TURN)
                cuts += 1
    arcs, size = np.empty(2 * cuts), 0
    for k in range(cuts - 1):
        middle = own + (angles[k] + angles[k + 1]) / 2
        if not contains(region, x + radius * math.cos(middle), y + radius * math.sin(middle)):
            arcs[size], arcs[size + 1] = angles[k], angles[k + 1]
            size += 2
    return arcs[:size]


@kernel
def _insert(values: Floats, size: int, new: float) -> None:
    """Keep the first `size` values in order. They are few, and np.sort takes seconds to compile."""
    while size > 0 and values[size - 1] > new:
        values[size] = values[size - 1]
        size -= 1
    values[size] = new


@kernel
def _union_length(first: Floats, second: Floats) -> float:
    total, reached, i, j = 0.0, 0.0, 0, 0
    while i < len(first) or j < len(second):
        if j == len(second) or (i < len(first) and first[i] < second[j]):
            start, end, i = first[i], first[i + 1], i + 2
        else:
            start, end, j = second[j], second[j + 1], j + 2
        total += max(end - max(start, reached), 0.0)
        reached = max(reached, end)
    return total
