"""The exact posterior mode of two colors, as a minimum cut (Greig, Porteous and Seheult, 1989).

The flow is found as by Boykov and Kolmogorov (2004). A forest grows from the pixels that the source
can still feed, and one from those that can still drain into the sink. Where the two touch, flow is
pushed, and the branches that this breaks off look for new parents. Keeping the forests is what
makes it quick on a grid, where a method that starts each search anew crosses the whole image.
"""

from typing import Any

import numpy as np

from lecturekit.core.jit import part, tight
from lecturekit.core.types import Floats, Integers
from lecturekit.mrf._lattice import Lattice, neighbor_values

_UNIT = 2**48  # the capacity between neighbors; whole numbers make the search end for certain
_ROOT, _ORPHAN = -1, -2  # in place of the direction of a parent
_IDLE, _END = -1, -2  # in place of the next site in the queue
_SITE = np.dtype(
    [
        ("pull", np.int64),  # the capacity left from the source or, if negative, to the sink
        ("time", np.int64),  # when `depth` was known to be right
        ("depth", np.int32),
        ("next", np.int32),
        ("forest", np.int8),  # 1 for the source's, -1 for the sink's, 0 for neither
        ("parent", np.int8),
    ],
    align=True,
)


def minimum_cut(odds: Floats, penalty: float, lattice: Lattice) -> Integers:
    """The 0s and 1s that maximize the `odds` at the 1s, less `penalty` for each unlike pair.

    Odds beyond what all its neighbors can outweigh settle a pixel anyway, so they are clipped
    there, and the rest keep 14 digits.
    """
    if penalty == 0:
        return (odds > 0).astype(np.int64)
    size, most = odds.size, (lattice.degree + 1) * penalty
    sites, numbers = np.zeros(size, _SITE), np.arange(size, dtype=np.int32)
    sites["pull"] = np.rint(np.clip(odds.ravel(), -most, most) / penalty * _UNIT)
    sites["forest"], sites["parent"] = np.sign(sites["pull"]), _ROOT
    sites["next"] = np.r_[numbers[1:], _END]
    others = neighbor_values(numbers.reshape(odds.shape), lattice, -1).reshape(size, -1)
    others, left = np.ascontiguousarray(others), np.full(others.shape, _UNIT, np.int64)
    queue, orphans = np.array([0, size - 1, 0], np.int64), np.empty(size, np.int32)
    while queue[0] != _END:  # in pieces, to answer an interrupt
        _grow(sites, others, left, queue, orphans, 2**14)
    return (sites["forest"] > 0).astype(np.int64).reshape(odds.shape)


@tight
def _grow(
    sites: Any, others: Integers, left: Integers, queue: Integers, orphans: Integers, turns: int
) -> None:
    """`left` is the capacity toward each neighbor; `queue` its first and last site, and a clock."""
    degree = others.shape[1]
    for _ in range(turns):
        here = queue[0]
        if here == _END:
            return
        site, count = sites[here], 0
        for k in range(degree if site.forest else 0):
            there, back = np.int64(others[here, k]), k ^ degree // 2
            if there < 0 or (left[here, k] if site.forest > 0 else left[there, back]) == 0:
                continue
            other = sites[there]
            if other.forest == 0:
                other.forest, other.parent = site.forest, back
                other.time, other.depth = site.time, site.depth + 1
                _wake(sites, queue, there)
            elif other.forest != site.forest:
                tail, way = (here, k) if site.forest > 0 else (there, back)
                count = _push(sites, others, left, orphans, tail, way)
                queue[2] += 1
                _adopt(sites, others, left, queue, orphans, count)
                count = 1  # the site may touch the other forest again
                break
            elif other.time <= site.time and other.depth > site.depth + 1:  # a shorter way
                other.parent, other.time, other.depth = back, site.time, site.depth + 1
        if count == 0:
            queue[0], site.next = site.next, _IDLE


@part
def _wake(sites: Any, queue: Integers, here: Any) -> None:
    if sites[here].next == _IDLE:
        sites[queue[1]].next, sites[here].next, queue[1] = here, _END, here


@part
def _push(
    sites: Any, others: Integers, left: Integers, orphans: Integers, tail: Any, way: int
) -> int:
    """Fill the path through an edge between the forests. Returns the number of orphans."""
    half, head = others.shape[1] // 2, np.int64(others[tail, way])
    flow, count = left[tail, way], 0
    for end in range(2):
        here = head if end else tail
        while sites[here].parent != _ROOT:
            k = sites[here].parent
            up = others[here, k]
            flow = min(flow, left[up, k ^ half] if sites[here].forest > 0 else left[here, k])
            here = up
        flow = min(flow, abs(sites[here].pull))
    left[tail, way] -= flow
    left[head, way ^ half] += flow
    for end in range(2):
        here = head if end else tail
        down = flow * sites[here].forest
        while sites[here].parent != _ROOT:
            k = sites[here].parent
            up = others[here, k]
            left[up, k ^ half] -= down
            left[here, k] += down
            if left[up, k ^ half] == 0 if down > 0 else left[here, k] == 0:
                sites[here].parent, orphans[count], count = _ORPHAN, here, count + 1
            here = up
        sites[here].pull -= down
        if sites[here].pull == 0:
            sites[here].parent, orphans[count], count = _ORPHAN, here, count + 1
    return count


@part
def _adopt(
    sites: Any, others: Integers, left: Integers, queue: Integers, orphans: Integers, count: int
) -> None:
    """Give each orphan the parent that is nearest to a root, or take it out of its forest."""
    degree, now, far = others.shape[1], queue[2], 2**31
    while count:
        count -= 1
        here = orphans[count]
        site, best, way = sites[here], far, 0
        for k in range(degree):
            there = others[here, k]
            if there < 0 or sites[there].forest != site.forest:
                continue
            if (left[there, k ^ degree // 2] if site.forest > 0 else left[here, k]) == 0:
                continue
            up, depth = there, 0
            while sites[up].time != now and sites[up].parent >= 0:
                up, depth = others[up, sites[up].parent], depth + 1
            if sites[up].parent == _ORPHAN:
                continue
            if sites[up].parent == _ROOT:
                sites[up].time, sites[up].depth = now, 0
            depth += sites[up].depth
            if depth < best:
                best, way = depth, k
            while sites[there].time != now:  # so that later walks end here
                sites[there].time, sites[there].depth = now, depth
                there, depth = others[there, sites[there].parent], depth - 1
        if best < far:
            site.parent, site.time, site.depth = way, now, best + 1
            continue
        for k in range(degree):
            there, back = np.int64(others[here, k]), k ^ degree // 2
            if there >= 0 and sites[there].forest == site.forest:
                if left[there, back] if site.forest > 0 else left[here, k]:
                    _wake(sites, queue, there)
                if sites[there].parent == back:
                    sites[there].parent, orphans[count], count = _ORPHAN, there, count + 1
        site.forest = 0
