"""Dominated coupling from the past.

A Poisson birth-and-death process that dominates the model is run back from time 0. Each birth has
a uniform mark, and the model keeps the point if its conditional intensity is above the mark's
share of the bound. From a time in the past an upper pattern (all dominating points) and a lower
one (none) are run forward, so that every other start stays between them. If they agree at time 0,
that pattern is what a process running for ever would give. If not, the past is doubled.
"""

import math
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from lecturekit.core import cells, streams, validate
from lecturekit.core.cells import Grid, Near, Points
from lecturekit.core.feedback import Progress
from lecturekit.core.jit import tight, whole
from lecturekit.core.streams import bits, uniform
from lecturekit.core.types import Floats, Integers
from lecturekit.core.window import Window
from lecturekit.gibbs import _space
from lecturekit.gibbs._space import Activity, Interaction

if TYPE_CHECKING:
    from lecturekit.gibbs._model import MarkovProcess

_EVENTS_A_CALL = 2**17
_MOST_EVENTS, _MOST_LIFETIMES = 2**24, 500
_ROUNDING = 1e-9


class Past(NamedTuple):
    """Event k before time 0 is the birth of point ``events[k]``, or the death of its complement."""

    events: Integers
    alive: Integers  # at the earliest time
    sizes: Integers  # of `alive`, and of all points so far


def couple_from_the_past(
    model: "MarkovProcess",
    window: Window,
    given: Floats,
    periodic: bool,
    rng: np.random.Generator,
    progress: bool,
) -> Floats:
    attracts, log_bound = model._monotone()
    activity = _space.make_activity(model.beta, window)
    bound = float(activity.values.max()) * math.exp(log_bound)
    births = bound * math.prod(window.sides)
    validate.fits_in_memory(f"A dominating process of {births:.3g} points", 2000 * births)
    search = _space.make_search(model, window, births + len(given), periodic)
    if births == 0:
        return given[:0]
    key, count = streams.new_key(rng), int(rng.poisson(births))
    past = Past(np.empty(0, np.int64), np.arange(count), np.array([count, count]))
    most = max(min(2 * _MOST_LIFETIMES * births, _MOST_EVENTS), 2**20, 64 * births)
    wanted = int(2 * births * (math.log(births + 1) + 4)) + 16
    callback, parameters = model._callback(), model._parameters()
    empty = cells.make_points(search.grid, given[:0], 0).first
    with Progress(None, "events", progress) as bar:
        while wanted <= most:
            known, room = len(past.events), np.empty(wanted - len(past.events), np.int64)
            past = Past(np.append(past.events, room), np.append(past.alive, room), past.sizes)
            _extend(past, known, births, key)
            xy = np.concatenate([np.empty((past.sizes[1], 2)), given])
            upper = Points(xy, np.empty(len(xy), np.int64), empty.copy())
            level, near = np.zeros(len(xy), np.int8), cells.make_near(len(xy))
            _begin(past, search.grid, upper, level, key)
            for last in range(wanted, 0, -_EVENTS_A_CALL):
                events = past.events[max(last - _EVENTS_A_CALL, 0) : last]
                callback.call(
                    _forward,
                    *(parameters, search.grid, search.horizon, activity, upper, near),
                    *(level, events, attracts, bound, key),
                )
                bar.update(len(events))
            if not (level == 1).any():
                return xy[: past.sizes[1]][level[: past.sizes[1]] == 2]
            wanted *= 2
    raise RuntimeError(
        f"The upper and lower patterns of {model!r} did not coalesce from {wanted // 2:,} events "
        "back; with so strong an interaction that can take astronomically long. Use the default "
        "method. (Trying other seeds until one succeeds would bias the draw.)"
    )


@tight
def _extend(past: Past, known: int, births: float, key: np.uint64) -> None:
    """The process is reversible: going back, a point that appears is one that will die."""
    sizes = past.sizes
    for k in range(known, len(past.events)):
        choice = uniform(key, k) * (births + sizes[0])
        if choice < sizes[0]:
            past.events[k] = past.alive[int(choice)]
            sizes[0] -= 1
            past.alive[int(choice)] = past.alive[sizes[0]]
        else:
            past.events[k], past.alive[sizes[0]] = ~sizes[1], sizes[1]
            sizes[0] += 1
            sizes[1] += 1


@tight
def _begin(past: Past, grid: Grid, upper: Points, level: Integers, key: np.uint64) -> None:
    """``level`` is 1 for a point of the upper pattern alone, and 2 for one of both.

    The given points come last, and are in both patterns for good.
    """
    for point in range(past.sizes[1], len(upper.xy)):
        cells.link(grid, upper, point)
        level[point] = 2
    for point in range(past.sizes[1]):
        stream = bits(~key, point)
        upper.xy[point, 0] = grid.left + grid.width * uniform(stream, whole(0))
        upper.xy[point, 1] = grid.bottom + grid.height * uniform(stream, whole(1))
    for k in range(past.sizes[0]):
        cells.link(grid, upper, past.alive[k])
        level[past.alive[k]] = 1


@tight
def _forward(
    model: Interaction,
    parameters: Floats,
    grid: Grid,
    reach: float,
    activity: Activity,
    upper: Points,
    near: Near,
    level: Integers,
    events: Integers,
    attracts: bool,
    bound: float,
    key: np.uint64,
) -> None:
    for k in range(len(events) - 1, -1, -1):
        point = events[k]
        if point < 0:
            if level[~point]:
                cells.unlink(grid, upper, ~point)
            level[~point] = 0
            continue
        x, y = upper.xy[point, 0], upper.xy[point, 1]
        share = _space.activity_at(activity, x, y) / bound
        if share == 0:
            continue
        found = cells.gather(grid, upper, near, x, y, reach, point, len(level))
        many = few = model(near.distances[:found], near.offsets[:found], parameters)
        kept = 0
        for j in range(found):  # the lower pattern is a part of the upper, so one search serves
            near.distances[kept] = near.distances[j]
            near.offsets[kept, 0], near.offsets[kept, 1] = near.offsets[j, 0], near.offsets[j, 1]
            kept += level[near.slots[j]] == 2
        if kept < found:
            few = model(near.distances[:kept], near.offsets[:kept], parameters)
        if not (many < math.inf and few < math.inf):
            raise ValueError(_space.NOT_A_NUMBER)
        high, low = (many, few) if attracts else (few, many)
        mark, chance = uniform(bits(~key, point), whole(2)), share * math.exp(high)
        if low > high + _ROUNDING or chance > 1 + _ROUNDING:
            raise ValueError(
                "Perfect simulation needs an interaction that only falls as points are added, but "
                "this one rose."
            )
        if mark < chance:
            cells.link(grid, upper, point)
            level[point] = 2 if low == high or mark < share * math.exp(low) else 1
