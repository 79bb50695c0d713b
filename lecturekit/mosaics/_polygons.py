"""One Voronoi cell, by cutting a box with the bisectors of the points nearby.

A polygon is rows (x, y, tag) around its generator; the tag is the neighbor across the side that
starts at that corner, or -1.
"""

import math

from lecturekit.core import cells
from lecturekit.core.types import Floats
from lecturekit.mosaics._jit import part

MOST_CORNERS = 256
_SHORTEST = 1e-13  # side, as a share of the box


@part
def cut_out(
    grid: cells.Grid,
    points: cells.Points,
    near: cells.Near,
    slot: int,
    horizon: float,
    room: Floats,
) -> tuple[int, float]:
    """Leave the cell in ``room[0]``; give its number of corners, and the farthest's distance."""
    x, y, polygon, spare = points.xy[slot, 0], points.xy[slot, 1], room[0], room[1]
    for k in range(4):
        polygon[k, 0] = grid.left - x + grid.width * (0 < k < 3)
        polygon[k, 1], polygon[k, 2] = grid.bottom - y + grid.height * (k > 1), -1
    size, seen = 4, -1.0
    while True:
        for j in range(cells.gather(grid, points, near, x, y, horizon, slot, len(points.xy))):
            if near.distances[j] <= seen:
                continue
            dx, dy, count = near.offsets[j, 0], near.offsets[j, 1], 0
            limit = (dx * dx + dy * dy) / 2
            for k in range(size):
                after = k + 1 if k + 1 < size else 0
                here = polygon[k, 0] * dx + polygon[k, 1] * dy - limit
                there = polygon[after, 0] * dx + polygon[after, 1] * dy - limit
                if here <= 0:
                    for column in range(3):
                        spare[count, column] = polygon[k, column]
                    count += 1
                if (here <= 0) != (there <= 0):
                    share = here / (here - there)
                    spare[count, 0] = polygon[k, 0] + share * (polygon[after, 0] - polygon[k, 0])
                    spare[count, 1] = polygon[k, 1] + share * (polygon[after, 1] - polygon[k, 1])
                    spare[count, 2] = near.slots[j] if here <= 0 else polygon[k, 2]
                    count += 1
            size = count
            if size > MOST_CORNERS // 2:
                raise ValueError("A Voronoi cell has over a hundred sides.")
            for k in range(size):
                polygon[k, 0], polygon[k, 1], polygon[k, 2] = spare[k, 0], spare[k, 1], spare[k, 2]
        farthest = 0.0
        for k in range(size):
            farthest = max(farthest, polygon[k, 0] ** 2 + polygon[k, 1] ** 2)
        if 4 * farthest <= horizon * horizon:  # no further point can cut it
            # Cells that only touch, as on a lattice, must agree that they are no neighbors.
            for k in range(size):
                after = k + 1 if k + 1 < size else 0
                dx, dy = polygon[after, 0] - polygon[k, 0], polygon[after, 1] - polygon[k, 1]
                if abs(dx) + abs(dy) < _SHORTEST * (grid.width + grid.height):
                    polygon[k, 2] = -1
            return size, math.sqrt(farthest)
        seen, horizon = horizon * (1 - 1e-12), min(2.0001 * math.sqrt(farthest), 2 * horizon)


@part
def area_within(polygon: Floats, x: float, y: float, edges: Floats, room: Floats) -> float:
    """Of a convex polygon around (x, y), in the window with these edges; with none, all of it.

    Each edge of the window adds or takes away the part of the polygon that lies below it.
    ``room[1:]`` is scratch.
    """
    if len(edges) == 0:
        return _area(polygon, len(polygon))
    total, first, second, low, high = 0.0, room[1], room[2], math.inf, -math.inf
    for k in range(len(polygon)):
        low, high = min(low, polygon[k, 0]), max(high, polygon[k, 0])
    for k in range(len(edges)):
        x0, y0, x1, y1 = edges[k, 0] - x, edges[k, 1] - y, edges[k, 2] - x, edges[k, 3] - y
        if x0 == x1 or max(x0, x1) <= low or min(x0, x1) >= high:
            continue
        sign = 1.0 if x1 < x0 else -1.0  # the inside is on an edge's left
        a, b = sign * (y1 - y0), sign * (x0 - x1)
        size = _keep(polygon, len(polygon), first, 1.0, 0.0, max(x0, x1))
        size = _keep(first, size, second, -1.0, 0.0, -min(x0, x1))
        total += sign * _area(first, _keep(second, size, first, a, b, a * x0 + b * y0))
    return max(total, 0.0)


@part
def _keep(polygon: Floats, size: int, out: Floats, a: float, b: float, limit: float) -> int:
    """The part where a x + b y is at most the limit."""
    count = 0
    for k in range(size):
        after = k + 1 if k + 1 < size else 0
        here = a * polygon[k, 0] + b * polygon[k, 1] - limit
        there = a * polygon[after, 0] + b * polygon[after, 1] - limit
        for share in (
            0.0 if here <= 0 else -1.0,
            here / (here - there) if (here <= 0) != (there <= 0) else -1.0,
        ):
            if share >= 0 and count < len(out):
                out[count, 0] = polygon[k, 0] + share * (polygon[after, 0] - polygon[k, 0])
                out[count, 1] = polygon[k, 1] + share * (polygon[after, 1] - polygon[k, 1])
                count += 1
    return count


@part
def _area(polygon: Floats, size: int) -> float:
    total = 0.0
    for k in range(size):
        after = k + 1 if k + 1 < size else 0
        total += polygon[k, 0] * polygon[after, 1] - polygon[after, 0] * polygon[k, 1]
    return total / 2
