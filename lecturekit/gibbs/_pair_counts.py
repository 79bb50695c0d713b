"""The pairs in equal steps of distance, along a chain with a fixed count."""

from typing import Any

import numpy as np

from lecturekit.core import cells
from lecturekit.core.jit import tight
from lecturekit.core.types import Floats
from lecturekit.gibbs._samplers import POINTS, STEPS, State, metropolis
from lecturekit.gibbs._space import Activity, Interaction, Search

_PROPOSALS_A_CALL = 2**15


def pair_counts(chain: Any, radii: Floats, draws: int, thin: int) -> Floats:
    """A row for each draw. A call from Python would cost as much as the proposals between two."""
    counts, size = np.zeros((draws, len(radii))), max(_PROPOSALS_A_CALL // max(thin, 1), 1)
    shared = chain._parameters, chain._search, chain._activity, chain._state, chain._near
    options = chain._stride, chain._ceiling, chain._key, thin, radii
    for first in range(0, draws, size):
        chain.model._callback().call(_record, *shared, *options, counts[first : first + size])
    return counts


@tight
def _record(
    model: Interaction,
    parameters: Floats,
    search: Search,
    activity: Activity,
    state: State,
    near: cells.Near,
    stride: float,
    ceiling: float,
    key: np.uint64,
    thin: int,
    radii: Floats,
    counts: Floats,
) -> None:
    points = state.points
    for draw in range(len(counts)):
        until = state.counts[STEPS] + thin
        metropolis(
            model, parameters, search, activity, state, near, 1.0, stride, ceiling, key, until
        )
        for i in range(state.counts[POINTS]):
            x, y = points.xy[i, 0], points.xy[i, 1]
            for k in range(cells.gather(search.grid, points, near, x, y, radii[-1], i, i)):
                step = min(int(near.distances[k] / radii[0]), len(radii) - 1)
                counts[draw, step - (step > 0 and near.distances[k] <= radii[step - 1])] += 1
