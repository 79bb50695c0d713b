"""The kernels that move a pattern. Each returns early if the points have filled their arrays."""

import math
from typing import NamedTuple

import numpy as np

from lecturekit.core import cells
from lecturekit.core.cells import Near, Points
from lecturekit.core.jit import tight
from lecturekit.core.streams import bits, uniform
from lecturekit.core.types import Floats, Integers
from lecturekit.gibbs._space import (
    EVERYBODY,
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
    key: np.uint64,
    until: int,
) -> None:
    """Geyer and Møller's births and deaths, and with probability `moves` a move."""
    grid, points, counts = search.grid, state.points, state.counts
    area = grid.width * grid.height
    while counts[STEPS] < until and counts[POINTS] < len(points.xy) - 1:
        stream, n = bits(key, counts[STEPS]), counts[POINTS]
        counts[STEPS] += 1
        kind, chance, free = uniform(stream, 0), uniform(stream, 1), n - counts[PINNED]
        across, up = uniform(stream, 2), uniform(stream, 3)
        x, y = grid.left + grid.width * across, grid.bottom + grid.height * up
        if kind >= (1 + moves) / 2:
            beta = activity_at(activity, x, y)
            if beta > 0:
                new = interact(model, parameters, search, points, near, x, y, NOBODY, EVERYBODY)[0]
                if chance * (free + 1) < beta * area * (math.exp(new) if new else 1.0):
                    cells.put(grid, points, n, x, y)
                    counts[POINTS] += 1
            continue
        if free == 0:
            continue
        slot = counts[PINNED] + int(uniform(stream, 4) * free)
        old_x, old_y = points.xy[slot, 0], points.xy[slot, 1]
        old_beta = activity_at(activity, old_x, old_y)
        if kind >= moves:
            old = interact(model, parameters, search, points, near, old_x, old_y, slot, EVERYBODY)[
                0
            ]
            if chance * old_beta * area * (math.exp(old) if old else 1.0) < free:
                cells.remove(grid, points, slot, n - 1)
                counts[POINTS] -= 1
            continue
        if kind >= moves / 3:  # two moves in three are short, at one of five lengths
            length = stride / (1 << int(5 * uniform(stream, 5)))
            x, y = old_x + length * (2 * across - 1), old_y + length * (2 * up - 1)
            if grid.periodic:
                x += grid.width * ((x < grid.left) - (x > grid.left + grid.width))
                y += grid.height * ((y < grid.bottom) - (y > grid.bottom + grid.height))
        beta = activity_at(activity, x, y)
        if beta == 0:
            continue
        new = interact(model, parameters, search, points, near, x, y, slot, EVERYBODY)[0]
        if new == -math.inf:
            continue
        old = interact(model, parameters, search, points, near, old_x, old_y, slot, EVERYBODY)[0]
        if old == -math.inf or chance * old_beta < beta * (
            math.exp(new - old) if new != old else 1
        ):
            cells.unlink(grid, points, slot)
            cells.put(grid, points, slot, x, y)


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
        choice, chance = uniform(stream, 0) * (births + free), uniform(stream, 1)
        if counts[EVENTS] > 0:  # the first round only sets the clock
            slot = min(counts[PINNED] + int(choice), n - 1) if choice < free else NOBODY
            x = grid.left + grid.width * uniform(stream, 2)
            y = grid.bottom + grid.height * uniform(stream, 3)
            if slot != NOBODY:
                x, y = points.xy[slot, 0], points.xy[slot, 1]
            log = interact(model, parameters, search, points, near, x, y, slot, EVERYBODY)[0]
            intensity = activity_at(activity, x, y) * math.exp(log)
            if slot == NOBODY and chance * level < intensity:
                cells.put(grid, points, n, x, y)
                counts[POINTS] += 1
            elif slot != NOBODY and chance * intensity < level:
                cells.remove(grid, points, slot, n - 1)
                counts[POINTS] -= 1
        counts[EVENTS] += 1
        rate = births + counts[POINTS] - counts[PINNED]
        state.clock[0] -= pace * math.log1p(-uniform(stream, 4)) / rate
    counts[STEPS] = until
