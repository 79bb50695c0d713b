"""A model laid over a window, and its interaction at any place."""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from lecturekit.core import cells, geometry, loops
from lecturekit.core.callbacks import FLOAT, MATRIX, VECTOR
from lecturekit.core.cells import Grid, Near, Points
from lecturekit.core.intensity import values_at
from lecturekit.core.jit import merged, part, tight
from lecturekit.core.loglinear import LogLinear
from lecturekit.core.raster import Raster
from lecturekit.core.region import Region, contains, region_of
from lecturekit.core.types import Floats, Integers
from lecturekit.core.window import Window

if TYPE_CHECKING:
    from lecturekit.gibbs._model import MarkovProcess

SIGNATURE = FLOAT(VECTOR, MATRIX, VECTOR)
Interaction = Callable[[Floats, Floats, Floats], float]

NOBODY, EVERYBODY = -1, 2**62
NOT_A_NUMBER = "log_interaction gave NaN or +inf; it must give a number or -inf."
_ACTIVITY_CELLS = (512, 512)
_SAMPLES = 2000
_PLACES_A_BLOCK = 2**14


class Search(NamedTuple):
    """How far to look. A model of unbounded reach starts at `horizon`, and answers NaN to look
    twice as far; past `widest` it sees every point. Its last three parameters are the width and
    height of the torus (or infinity), and the horizon."""

    grid: Grid
    horizon: float
    widens: bool
    widest: float


class Activity(NamedTuple):
    """Beta, on the cells of a raster."""

    region: Region
    values: Floats
    x_borders: Floats
    y_borders: Floats


def make_search(model: "MarkovProcess", window: Window, count: float, periodic: bool) -> Search:
    if periodic:
        if not window.is_rectangle:
            raise ValueError("periodic needs a rectangular window, to wrap into a torus.")
        if (least := model._least_period()) > min(window.sides):
            raise ValueError(
                f"On a torus, {model!r} needs sides of at least {least:g}, or a point would meet "
                f"another twice; the window's shorter side is {min(window.sides):g}."
            )
    horizon = model._horizon(math.sqrt(window.area / max(count, 1)))
    slack = geometry.rounding(window.bounds)
    grid = cells.make_grid(window.bounds, horizon, count, bool(periodic), slack)
    widest = min(window.sides) / 3 if periodic else math.hypot(*window.sides)
    widens = model._widens()
    return Search(grid, math.inf if widens and horizon > widest else horizon, widens, widest)


def kernel_rows(search: Search, parameters: Floats) -> Floats:
    """Rows of parameters as the kernels take them: a new array, with room for the horizon."""
    rows = np.array(parameters, dtype=float, ndmin=2, order="C")
    if not search.widens:
        return rows
    period = (search.grid.width, search.grid.height) if search.grid.periodic else (np.inf, np.inf)
    return np.column_stack([rows, np.tile([*period, np.inf], (len(rows), 1))])


def make_activity(beta: Any, window: Window) -> Activity:
    if isinstance(beta, float):
        return Activity(region_of(window), np.full((1, 1), beta), np.empty(0), np.empty(0))
    if isinstance(beta, LogLinear):
        xy = _fine_grid(window)[1]
        samples = values_at("beta", beta, xy[:: len(xy) // _SAMPLES + 1], window)
        return _fitted_activity(beta, window, samples.tobytes())
    return _tabulated_activity(beta, window)


@lru_cache(maxsize=2)
def _fitted_activity(beta: LogLinear, window: Window, samples: bytes) -> Activity:
    """Envelopes ask for one table many times. `samples` tells if a covariate has changed since.

    A user's own function may depend on anything, so its table is never kept.
    """
    return _tabulated_activity(beta, window)


def _tabulated_activity(beta: Any, window: Window) -> Activity:
    raster = tabulated("beta", beta, window)
    return Activity(region_of(window), raster.values, raster.x_edges[1:-1], raster.y_edges[1:-1])


def tabulated(name: str, surface: Any, window: Window) -> Raster:
    """A raster as it is, and a number or a function at the centers of a fine grid."""
    if not callable(surface) and np.ndim(surface) == 2:
        raster = Raster.of(name, surface).over(name, window)
    else:
        inside, xy, x_edges, y_edges, nearest = _fine_grid(window)
        values = np.empty(inside.shape)
        values[inside] = values_at(name, surface, xy, window)
        raster = Raster(values if nearest is None else values[nearest], x_edges, y_edges)
    return Raster(*map(np.ascontiguousarray, (raster.values, raster.x_edges, raster.y_edges)))


@lru_cache(maxsize=2)
def _fine_grid(window: Window) -> tuple[Any, ...]:
    from scipy.ndimage import distance_transform_edt

    grid = window.grid(_ACTIVITY_CELLS)
    inside, edges = grid.values, Raster.of("grid", grid)
    xy = np.stack(np.meshgrid(grid.x, grid.y), axis=-1)[inside]
    nearest = None
    if not inside.all():
        nearest = tuple(
            distance_transform_edt(~inside, return_distances=False, return_indices=True)
        )
    return inside, xy, edges.x_edges, edges.y_edges, nearest


@merged
def activity_at(activity: Activity, x: float, y: float) -> float:
    box = activity.region
    if activity.values.size > 1 or len(box.cells) > 1:
        return _varying_activity(activity, x, y)
    return (
        activity.values[0, 0] if box.left <= x <= box.right and box.bottom <= y <= box.top else 0.0
    )


@part
def _varying_activity(activity: Activity, x: float, y: float) -> float:
    if not contains(activity.region, x, y):
        return 0.0
    return activity.values[_count_below(activity.y_borders, y), _count_below(activity.x_borders, x)]


@part
def _count_below(borders: Floats, place: float) -> int:
    low, high = 0, len(borders)
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if borders[middle] <= place else (low, middle)
    return low


@merged
def interact(
    model: Interaction,
    parameters: Floats,
    search: Search,
    points: Points,
    near: Near,
    x: float,
    y: float,
    skip: int,
    below: int,
) -> tuple[float, int]:
    """The log interaction of a new point at (x, y), and how many points it took into account."""
    horizon = search.horizon
    while True:
        found = cells.gather(search.grid, points, near, x, y, horizon, skip, below)
        if search.widens:
            parameters[-1] = horizon
        value = model(near.distances[:found], near.offsets[:found], parameters)
        if value < math.inf:
            return value, found
        if not search.widens or horizon == math.inf:
            raise ValueError(NOT_A_NUMBER)
        horizon = min(2 * horizon, search.widest) if horizon < search.widest else math.inf


@tight
def _evaluate(
    model: Interaction,
    rows: Floats,
    search: Search,
    points: Points,
    near: Near,
    places: Floats,
    skips: Integers,
    belows: Integers,
    extras: Floats,
    out: Floats,
) -> None:
    spare = len(points.xy) - 2
    for i in range(len(places)):
        if len(extras):
            cells.put(search.grid, points, spare, extras[i, 0], extras[i, 1])
        x, y = places[i, 0], places[i, 1]
        out[i, 0], found = interact(model, rows[0], search, points, near, x, y, skips[i], belows[i])
        for k in range(1, len(rows)):
            if search.widens:
                rows[k, -1] = rows[0, -1]
            out[i, k] = model(near.distances[:found], near.offsets[:found], rows[k])
        if len(extras):
            cells.unlink(search.grid, points, spare)


class Neighbors:
    """A pattern, ready to say how a model's new point would interact with it.

    Each method takes rows of parameters, and gives a column for each.
    """

    def __init__(self, model: "MarkovProcess", search: Search, xy: Floats) -> None:
        self._callback, self._search, self._xy = model._callback(), search, xy
        self._points = cells.make_points(search.grid, xy, len(xy) + 2)

    def at(self, places: Floats, rows: Floats, extras: Floats | None = None) -> Floats:
        """At new places; with `extras`, each as if that point were there too."""
        nobody, everybody = np.full(len(places), NOBODY), np.full(len(places), EVERYBODY)
        return self._run(places, rows, nobody, everybody, extras)

    def at_own(self, slots: Integers, rows: Floats) -> Floats:
        """At points of the pattern, each left out in turn."""
        return self._run(self._xy[slots], rows, slots, np.full(len(slots), EVERYBODY), None)

    def total(self, rows: Floats, first: int = 0) -> Floats:
        """The log density's interaction term: add the points one by one, from `first` on."""
        slots = np.arange(first, len(self._xy))
        return self._run(self._xy[first:], rows, slots, slots, None).sum(axis=0)

    def _run(
        self, places: Floats, rows: Floats, skips: Integers, belows: Integers, extras: Floats | None
    ) -> Floats:
        places = np.array(places, dtype=float, order="C")
        out = np.empty((len(places), len(np.atleast_2d(rows))))

        def fill(start: int) -> None:
            block, points = slice(start, start + _PLACES_A_BLOCK), self._points
            if extras is not None:  # each thread needs lists of its own to put them in
                points = Points(points.xy.copy(), points.after.copy(), points.first.copy())
            self._callback.call(
                _evaluate,
                kernel_rows(self._search, rows),
                self._search,
                points,
                cells.make_near(len(points.xy)),
                places[block],
                skips[block].astype(np.int64),
                belows[block].astype(np.int64),
                np.empty((0, 2)) if extras is None else np.array(extras[block], order="C"),
                out[block],
            )

        if len(places) <= _PLACES_A_BLOCK:
            fill(0)
        else:
            list(loops.on_threads(fill, range(0, len(places), _PLACES_A_BLOCK), progress=False))
        return out
