"""Models in which who is a neighbor depends on the pattern (Baddeley and Møller, 1989).

Their reach has no bound. A kernel sees the points within a horizon, and answers NaN if those
beyond could matter; see `_space.Search`.
"""

import math
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from lecturekit.core import validate
from lecturekit.core.intensity import Intensity
from lecturekit.core.jit import inline, kernel, whole
from lecturekit.core.types import Floats
from lecturekit.gibbs._built_in import BuiltIn
from lecturekit.gibbs._ties import slack_of


class Unbounded(BuiltIn):
    gamma: float
    radius: float

    @property
    def reach(self) -> float:
        return math.inf

    def _widens(self) -> bool:
        return True

    def _check_fields(self) -> None:
        super()._check_fields()
        validate.positive("gamma", self.gamma)

    def _least_period(self) -> float:
        return 4 * self.radius


@dataclass(frozen=True, repr=False)
class RandomCluster(Unbounded):
    r"""The continuum random cluster model: the density :math:`\beta^n \gamma^{n - c}`.

    Each point has a disc of this `radius`, and c counts the connected components of their union;
    the statistic ``joins`` is n - c. So a new point's conditional intensity is :math:`\beta`
    times `gamma` for each component that its disc touches. Any positive `gamma` is allowed, and
    above 1 the points cluster. With gamma = 1/2, it is the two types of the Widom-Rowlinson model
    taken together.

    Examples
    --------
    >>> row = lk.PointPattern([[1, 1], [2, 1], [5, 1]], lk.Window.rectangle((0, 6), (0, 2)))
    >>> lk.gibbs.RandomCluster(1, 2, 0.8).conditional_intensity([[1.5, 1], [3.5, 1]], row)
    array([2., 4.])
    """

    beta: Intensity
    gamma: float
    radius: float

    _FACTORS: ClassVar = {"gamma": "joins"}

    @staticmethod
    def _kernel(distances: Floats, offsets: Floats, parameters: Floats) -> float:
        touch, (width, height, horizon) = 2 * parameters[1], parameters[-3:]
        unseen = 0
        for distance in distances:
            unseen += distance <= touch
        if unseen < 2:
            return parameters[0] * unseen
        order = np.arange(len(distances))  # the first `seen` have been reached
        seen = components = open_ended = 0
        close = touch + slack_of(distances, offsets)
        while unseen > 0:
            first = seen  # the nearest point not yet reached starts a component
            for k in range(seen, len(order)):
                first = k if distances[order[k]] < distances[order[first]] else first
            order[seen], order[first] = order[first], order[seen]
            done, seen, unseen, farthest = seen, seen + 1, unseen - 1, 0.0
            while done < seen and (unseen > 0 or components > 0):
                here = order[done]
                done, farthest = done + 1, max(farthest, distances[here])
                for k in range(seen, len(order)):
                    other = order[k]
                    dx, dy = _offset(offsets, here, other, width, height)
                    if dx * dx + dy * dy <= close * close:
                        order[seen], order[k] = other, order[seen]
                        seen, unseen = seen + 1, unseen - (distances[other] <= touch)
            components += 1
            open_ended += farthest + touch >= horizon
            if open_ended > 1:  # two components may meet beyond the horizon
                return math.nan
        return parameters[0] * components

    def _horizon(self, spacing: float) -> float:
        return 5 * self.radius


@dataclass(frozen=True, repr=False)
class DelaunayStrauss(Unbounded):
    r"""The density :math:`\beta^n \gamma^{\text{edges}}`, over Delaunay edges up to `radius` long.

    Two points are Delaunay neighbors if their Voronoi cells, in the whole plane or on the torus,
    share a side. There are under 3n such pairs, so unlike in :class:`Strauss` any positive `gamma`
    is allowed.

    Examples
    --------
    >>> window = lk.Window.rectangle((0, 4), (0, 2))
    >>> kite = lk.PointPattern([[0, 1], [2, 0], [2, 2], [4, 1]], window)
    >>> lk.gibbs.DelaunayStrauss(1, 2, 9).statistics(kite)  # all but the long diagonal
    {'points': 4.0, 'edges': 5.0}
    """

    beta: Intensity
    gamma: float
    radius: float

    _FACTORS: ClassVar = {"gamma": "edges"}

    @staticmethod
    def _kernel(distances: Floats, offsets: Floats, parameters: Floats) -> float:
        slack, (width, height, horizon) = slack_of(distances, offsets), parameters[-3:]
        radius = parameters[1] + slack
        points = np.zeros((len(distances) + 1, 2))  # the new point is first, the nearest next
        order = np.argsort(distances)
        if len(order) and distances[order[0]] == 0:
            return 0.0
        for k in range(len(order)):
            points[k + 1, 0], points[k + 1, 1] = offsets[order[k], 0], offsets[order[k], 1]
        if horizon == math.inf and width < math.inf:
            after = _short_edges_on_torus(points, radius, width, height, slack)
            return parameters[0] * (
                after - _short_edges_on_torus(points[1:], radius, width, height, slack)
            )
        if len(points) == 1:
            return 0.0 if horizon == math.inf else math.nan
        # Every edge that the new point destroys joins two of its neighbors, which form a ring.
        ring, size, change = np.zeros_like(points), 1, 0
        for k in range(1, len(points)):
            low, high, blur = _shared_side(points, whole(0), k, whole(0), slack)
            if high - low > -blur:  # a cell that it meets in a corner belongs to the ring too
                squared = points[k, 0] ** 2 + points[k, 1] ** 2
                if squared * (1 + 4 * max(low * low, high * high)) > horizon * horizon:
                    return math.nan
                ring[size, 0], ring[size, 1] = points[k, 0], points[k, 1]
                size += 1
                change += squared <= radius * radius and high - low > blur
        for i in range(1, size):
            for j in range(1, i):
                dx, dy = ring[i, 0] - ring[j, 0], ring[i, 1] - ring[j, 1]
                if dx * dx + dy * dy <= radius * radius:
                    before = _is_edge(ring[:size], i, j, whole(1), slack)
                    change -= before and not _is_edge(ring[:size], i, j, whole(0), slack)
        return parameters[0] * change

    def _horizon(self, spacing: float) -> float:
        return 3 * spacing


@inline
def _offset(points: Floats, i: int, j: int, width: float, height: float) -> tuple[float, float]:
    dx, dy = points[j, 0] - points[i, 0], points[j, 1] - points[i, 1]
    if width < math.inf:
        dx, dy = dx - width * np.rint(dx / width), dy - height * np.rint(dy / height)
    return dx, dy


@kernel
def _shared_side(
    points: Floats, i: int, j: int, first: int, slack: float
) -> tuple[float, float, float]:
    """The part of the bisector of i and j that is nearer to them than to points[first:].

    Its ends are measured from the midpoint, in units of their distance. The third number is
    their rounding error: four points on a circle give a side of no length, which is no edge.
    """
    dx, dy = points[j, 0] - points[i, 0], points[j, 1] - points[i, 1]
    low, high, length = -math.inf, math.inf, abs(dx) + abs(dy)
    blur = 1e-12 + 4 * slack / length
    for k in range(first, len(points)):
        x, y = points[k, 0] - points[i, 0], points[k, 1] - points[i, 1]
        slope, room = 2 * (dx * y - dy * x), x * (x - dx) + y * (y - dy)
        if k in (i, j) or (x == dx and y == dy and k > j):
            continue
        straight = 2 * slack * (length + abs(x) + abs(y))
        if slope > straight:
            high = min(high, room / slope)
        elif slope < -straight:
            low = max(low, room / slope)
        elif room < 0 or (x == dx and y == dy):
            return math.inf, -math.inf, blur
        if high - low <= -blur:
            break
    return low, high, blur


@kernel
def _is_edge(points: Floats, i: int, j: int, first: int, slack: float) -> bool:
    low, high, blur = _shared_side(points, i, j, first, slack)
    return high - low > blur


@kernel
def _short_edges_on_torus(
    points: Floats, radius: float, width: float, height: float, slack: float
) -> int:
    """By brute force, for the rare pattern with a hole nearly as large as the torus."""
    n, count = len(points), 0
    tiled = np.empty((9 * n, 2))
    for i in range(n):
        for j in range(n):
            dx, dy = _offset(points, i, j, width, height)
            for tile in range(9):
                tiled[tile * n + j, 0] = dx + width * ((tile + 1) % 3 - 1)
                tiled[tile * n + j, 1] = dy + height * ((tile // 3 + 1) % 3 - 1)
        for j in range(i):
            if tiled[j, 0] ** 2 + tiled[j, 1] ** 2 <= radius * radius:
                count += _is_edge(tiled, i, j, whole(0), slack)
    return count
