"""How one more disc changes the area, perimeter and Euler characteristic of a union of discs.

All three are sums over the arcs of the union's boundary: the area by Green's theorem, the Euler
characteristic by the total turning (Gauss-Bonnet). The boundary gains the new circle's free arcs,
and loses the free arcs of its neighbors that lie inside the new disc.

Whatever the old discs cover of the new one, those of its Voronoi neighbors cover too. In a crowd
only they are kept, so that the trigonometry does not grow with the crowd.
"""

import math

import numpy as np

from lecturekit.core.jit import kernel, part, whole
from lecturekit.core.types import Floats

_TURN = 2 * math.pi
_SAME = 1e-12  # in radii; nearer centers coincide
_MARGIN = 1e-9  # near a tie, a shortcut is not taken
_FEW = 4


@kernel
def union_change(offsets: Floats, radius: float) -> tuple[float, float, float]:
    """The gain in area, perimeter and Euler characteristic from a disc at the origin."""
    if len(offsets) >= 6 and _is_surrounded(offsets, radius):
        return 0.0, 0.0, 0.0
    centers, size = np.empty((len(offsets) + 1, 2)), whole(1)  # in radii
    centers[0, 0] = centers[0, 1] = 0.0  # the new disc comes first
    for k in range(len(offsets)):
        x, y = offsets[k, 0] / radius, offsets[k, 1] / radius
        if x * x + y * y < _SAME**2:
            return 0.0, 0.0, 0.0
        if x * x + y * y < 4:
            centers[size, 0], centers[size, 1] = x, y
            size += 1
    if size > _FEW:
        size = _keep_neighbors(centers, size)
    area = perimeter = turning = 0.0
    covers = np.empty((2 * size + 2, 3))
    for circle in range(size):
        count = _fill_covers(centers[:size], circle, covers)
        x, y, sign = centers[circle, 0], centers[circle, 1], 1.0 if circle == 0 else -1.0
        reached = corner = 0.0
        for k in range(count):
            if covers[k, 0] > reached:  # a free arc, with half a corner at each end
                start, end = reached, covers[k, 0]
                swept = x * (math.sin(end) - math.sin(start)) - y * (
                    math.cos(end) - math.cos(start)
                )
                area += sign * (end - start + swept) / 2
                perimeter += sign * (end - start)
                turning += sign * (end - start - (corner + (covers[k, 2] if end < _TURN else 0.0)))
            if covers[k, 1] > reached:
                reached, corner = covers[k, 1], covers[k, 2]
    return max(area, 0.0) * radius**2, perimeter * radius, np.rint(turning / _TURN)


@part
def _is_surrounded(offsets: Floats, radius: float) -> bool:
    """Whether each sixth of the new disc holds a center, whose disc then covers that sixth."""
    held = 0
    for k in range(len(offsets)):
        x, y = offsets[k, 0], offsets[k, 1]
        sixth = 3 * (y > 0) + (2 if y * y > 3 * x * x else int(x > 0))
        held |= (x * x + y * y < (1 - _MARGIN) * radius * radius) << sixth
        if held == 0b111111:
            return True
    return False


@part
def _keep_neighbors(centers: Floats, size: int) -> int:
    """Drop the old centers that share no Voronoi side with the new one inside its disc."""
    for k in range(size - 1, 0, -1):
        x, y = centers[k, 0], centers[k, 1]
        high = math.sqrt(1 / (x * x + y * y) - 0.25 + _MARGIN)
        low = -high  # the side is (x, y) / 2 + t (-y, x), for t from low to high
        for other in range(1, size):
            u, v = centers[other, 0], centers[other, 1]
            slope, room = 2 * (x * v - y * u), u * (u - x) + v * (v - y) + _MARGIN
            if slope * high > room:
                if slope * low > room:
                    size -= 1
                    centers[k, 0], centers[k, 1] = centers[size, 0], centers[size, 1]
                    break
                high = room / slope
            elif slope * low > room:
                low = room / slope
    return size


@kernel
def _fill_covers(centers: Floats, circle: int, covers: Floats) -> int:
    """Rows (start, end, corner) in order of start: the angles at which a circle does not count.

    They are those inside another old disc and, for an old circle, those outside the new one. The
    corner is the share of the boundary's turn that an arc ending there accounts for.
    """
    count = whole(0)
    for other in range(len(centers)):
        dx, dy = centers[other, 0] - centers[circle, 0], centers[other, 1] - centers[circle, 1]
        distance = math.sqrt(dx * dx + dy * dy)
        if distance >= 2 or other == circle or (distance < _SAME and other > circle):
            continue
        half = math.pi if distance < _SAME else math.acos(distance / 2)
        middle, corner = math.atan2(dy, dx), (math.pi / 2 - half) * (2 if circle == 0 else 1)
        if other == 0:
            middle, half, corner = middle + math.pi, math.pi - half, 0.0
        start = (middle - half) % _TURN
        count = _insert(covers, count, start, start + 2 * half, corner)
        if start + 2 * half >= _TURN:
            count = _insert(covers, count, start - _TURN, start + 2 * half - _TURN, corner)
    return _insert(covers, count, _TURN, _TURN, 0.0)


@part
def _insert(covers: Floats, count: int, start: float, end: float, corner: float) -> int:
    k = count
    while k > 0 and covers[k - 1, 0] > start:
        for column in range(3):
            covers[k, column] = covers[k - 1, column]
        k -= 1
    covers[k, 0], covers[k, 1], covers[k, 2] = start, end, corner
    return count + 1
