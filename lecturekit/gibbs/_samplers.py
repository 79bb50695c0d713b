"""The kernels that move a pattern. Each returns early if the points have filled their arrays."""

import math
from typing import NamedTuple

import numpy as np

from lecturekit.core import cells
from lecturekit.core.cells import Near, Points
from lecturekit.core.jit import part, tight, whole
from lecturekit.core.streams import bits, uniform
from lecturekit.core.types import Floats, Integers
from lecturekit.gibbs._space import (
    NOBODY,
    Activity,
    Interaction,
    Search,
    activity_at,
    interact,
)

# The entries of State.counts. The first PINNED points are given, and never change.
POINTS, PINNED, STEPS, EVENTS = range(4)


class State(NamedTuple):
    """Everything that a sampler changes; ``clock`` is the time of the next event, in steps."""

    points: Points
    counts: Integers
    clock: Floats


@tight
def metropolis(
    model: Interaction,
    parameters: Floats,
    search: Search,
    activity: Activity,
    state: State,
    near: Near,
    moves: float,
    stride: float,
    ceiling: float,
    key: np.uint64,
    until: int,
) -> None:
    """Geyer and Møller's births and deaths, and with probability `moves` a move.

    Hastings' ratio is ``gain * exp(new - old) / loss``, with the log interactions of the point
    that comes and of the one that goes. Neither exceeds `ceiling`, which often settles the matter
    without a search.
    """
    grid, points, counts = search.grid, state.points, state.counts
    area, top = grid.width * grid.height, math.exp(ceiling)
    while counts[STEPS] < until and counts[POINTS] < len(points.xy) - 1:
        stream, n = bits(key, counts[STEPS]), counts[POINTS]
        counts[STEPS] += 1
        kind, chance, free = (
            uniform(stream, whole(0)),
            uniform(stream, whole(1)),
            n - counts[PINNED],
        )
        comes, goes = kind < moves or kind >= (1 + moves) / 2, kind < (1 + moves) / 2
        across, up = uniform(stream, whole(2)), uniform(stream, whole(3))
        x, y = grid.left + grid.width * across, grid.bottom + grid.height * up
        slot, old_x, old_y, gain, loss = NOBODY, x, y, float(free), free + 1.0
        if goes:
            if free == 0:
                continue
            slot = counts[PINNED] + int(uniform(stream, whole(4)) * free)
            old_x, old_y = points.xy[slot, 0], points.xy[slot, 1]
            loss = area * activity_at(activity, old_x, old_y)
        if moves / 3 <= kind < moves:  # two moves in three are short, at one of five lengths
            length = stride / (1 << int(5 * uniform(stream, whole(5))))
            x, y = old_x + length * (2 * across - 1), old_y + length * (2 * up - 1)
            if grid.periodic:
                x += grid.width * ((x < grid.left) - (x > grid.left + grid.width))
                y += grid.height * ((y < grid.bottom) - (y > grid.bottom + grid.height))
        bar, new = chance * loss, 0.0
        if comes:
            gain = area * activity_at(activity, x, y)
            if gain == 0 or (not goes and bar >= gain * top):
                continue
            new = interact(model, parameters, search, points, near, x, y, slot, n)[0]
            if new == -math.inf:
                continue
        if not bar < gain * _exp(new - ceiling if goes else new):
            if not goes:
                continue
            old, _ = interact(model, parameters, search, points, near, old_x, old_y, slot, n)
            if old > -math.inf and not bar < gain * _exp(new - old):
                continue
        if comes and goes:
            cells.unlink(grid, points, slot)
            cells.put(grid, points, slot, x, y)
        elif comes:
            cells.put(grid, points, n, x, y)
            counts[POINTS] += 1
        else:
            cells.remove(grid, points, slot, n - 1)
            counts[POINTS] -= 1


@part
def _exp(log: float) -> float:
    return math.exp(log) if log else 1.0


@tight
def birth_and_death(
    model: Interaction,
    parameters: Floats,
    search: Search,
    activity: Activity,
    state: State,
    near: Near,
    level: float,
    pace: float,
    key: np.uint64,
    until: int,
) -> None:
    """Births at the rate min(λ, level) and deaths at min(1, level / λ), by thinning candidates.

    A step is 1 / `pace` units of time. The jump chain would not have the right law.
    """
    grid, points, counts = search.grid, state.points, state.counts
    births = level * grid.width * grid.height
    while state.clock[0] < until:
        n = counts[POINTS]
        if n == len(points.xy) - 1:
            return
        stream, free = bits(key, counts[EVENTS]), n - counts[PINNED]
        choice, chance = uniform(stream, whole(0)) * (births + free), uniform(stream, whole(1))
        if counts[EVENTS] > 0:  # the first round only sets the clock
            slot = min(counts[PINNED] + int(choice), n - 1) if choice < free else NOBODY
            x = grid.left + grid.width * uniform(stream, whole(2))
            y = grid.bottom + grid.height * uniform(stream, whole(3))
            if slot != NOBODY:
                x, y = points.xy[slot, 0], points.xy[slot, 1]
            log = interact(model, parameters, search, points, near, x, y, slot, n)[0]
            intensity = activity_at(activity, x, y) * math.exp(log)
            if slot == NOBODY and chance * level < intensity:
                cells.put(grid, points, n, x, y)
                counts[POINTS] += 1
            elif slot != NOBODY and chance * intensity < level:
                cells.remove(grid, points, slot, n - 1)
                counts[POINTS] -= 1
        counts[EVENTS] += 1
        rate = births + counts[POINTS] - counts[PINNED]
        state.clock[0] -= pace * math.log1p(-uniform(stream, whole(4))) / rate
    counts[STEPS] = until
