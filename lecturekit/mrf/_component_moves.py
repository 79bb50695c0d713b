"""The sweeps of a connected component field. ``external`` is empty, or has a row for each pixel
of the flat image: the log likelihood of each color."""

import math

import numpy as np

from lecturekit.core.jit import part, tight, whole
from lecturekit.core.streams import bits, uniform
from lecturekit.core.types import Floats, Integers
from lecturekit.mrf._component_table import (
    OUTSIDE,
    LogWeight,
    Table,
    commit,
    new_stamp,
    probe,
)

LARGEST = 80  # pixels of a component that is inserted or removed whole
_WIDEST, _SOFTNESS = 4.5, 0.2  # of a proposed blob, in pixels
_REST = 0.05  # the share of pixels passed over; without it a sweep could be periodic
_ROUNDING = 1e-9


@tight
def sweep(
    model: LogWeight,
    parameters: Floats,
    table: Table,
    levels: int,
    external: Floats,
    temperature: float,
    whole_moves: int,
    blob: Integers,
    key: np.uint64,
    done: Integers,
    sweeps: int,
) -> int:
    """Metropolis at each pixel in turn, or at temperature 0 its best color. Counts the changes."""
    colors, changes = table.colors, 0
    for _ in range(sweeps):
        stream = bits(key, done[0])
        for pixel in range(len(colors)):
            if colors[pixel] == OUTSIDE:
                continue
            first, tries, bar = 0, levels - 1, _ROUNDING
            if temperature > 0:
                choice = (uniform(stream, 2 * pixel) - _REST) / (1 - _REST)
                first, tries = int(choice * (levels - 1)), int(choice >= 0)
            start = colors[pixel]
            for k in range(first, first + tries):
                new = k + (k >= start)
                gain = probe(model, parameters, table, pixel, new)
                if len(external):
                    gain += external[pixel, new] - external[pixel, colors[pixel]]
                if gain > bar or (temperature > 0 and _chance(stream, pixel, gain / temperature)):
                    commit(model, parameters, table, pixel, new)
                    changes += 1
        for move in range(whole_moves):
            own = bits(~stream, move)
            _move_whole(model, parameters, table, levels, external, temperature, blob, own)
        done[0] += 1
    return changes


@part
def _chance(stream: np.uint64, pixel: int, log_ratio: float) -> bool:
    u = uniform(stream, 2 * pixel + 1)
    # exp(-t) is below 1 / (1 + t + t^2 / 2), which settles most refusals without it.
    return u * (1 - log_ratio * (1 - log_ratio / 2)) < 1 and u < math.exp(log_ratio)


@tight
def _move_whole(
    model: LogWeight,
    parameters: Floats,
    table: Table,
    levels: int,
    external: Floats,
    temperature: float,
    blob: Integers,
    stream: np.uint64,
) -> None:
    """Insert a small component into a uniform region, or remove one whose surroundings are uniform.

    Both draw a seed pixel and a radius. A blob grows from the seed, and takes each pixel that it
    meets with a probability that falls from 1 to 0 around that radius. So the chance of growing a
    given component is a product over its pixels and those around it, which removal computes too.
    With q that chance times that of the color, an insertion has the ratio p(new) / (q p(old)), and
    a removal q p(new) / p(old).
    """
    colors, sites, _, fixed = table
    width = fixed.offsets[5]
    seed, inserts = int(uniform(stream, 0) * len(colors)), uniform(stream, 1) < 0.5
    radius, old = _WIDEST * uniform(stream, 2), whole(colors[seed])
    if old == OUTSIDE:
        return
    stamp, size, done, around = new_stamp(table), 1, 0, OUTSIDE
    log_chance, row = -math.log(levels - 1), seed // width
    blob[0], sites[seed].mark = seed, stamp
    while done < size:
        for bit in range(fixed.stride - 1, 8, fixed.stride):
            there = blob[done] + fixed.offsets[bit]
            if sites[there].mark == stamp or colors[there] == OUTSIDE:
                continue
            sites[there].mark = stamp
            down = there // width - row
            distance = math.sqrt(down**2 + (there - seed - down * width) ** 2)
            odds = math.exp((radius - distance) / _SOFTNESS)
            taken = (
                uniform(stream, 5 + there) * (1 + odds) < odds if inserts else colors[there] == old
            )
            log_chance += math.log((odds if taken else 1.0) / (1 + odds))
            if not taken and around == OUTSIDE:
                around = colors[there]
            if colors[there] != (old if inserts or taken else around) or (
                taken and size == LARGEST
            ):
                return
            blob[size], size = there, size + taken
        done += 1
    if around == OUTSIDE:
        return
    new = int(uniform(stream, 3) * (levels - 1))
    new, gain = new + (new >= old) if inserts else around, 0.0
    for k in range(size):
        gain += _recolor(
            model, parameters, table, external, blob[k if inserts else size - 1 - k], new
        )
    if not uniform(stream, 4) < math.exp(
        gain / temperature + (-log_chance if inserts else log_chance)
    ):
        for k in range(size):
            _recolor(model, parameters, table, external, blob[size - 1 - k if inserts else k], old)


@part
def _recolor(
    model: LogWeight, parameters: Floats, table: Table, external: Floats, pixel: int, new: int
) -> float:
    gain = probe(model, parameters, table, pixel, new)
    if len(external):
        gain += external[pixel, new] - external[pixel, table.colors[pixel]]
    commit(model, parameters, table, pixel, new)
    return gain


@tight
def log_odds(model: LogWeight, parameters: Floats, table: Table, first: int, out: Floats) -> None:
    """For pixels from `first` on: the log odds of each color against the present one."""
    for k in range(len(out)):
        for new in range(out.shape[1]):
            stays = table.colors[first + k] in (OUTSIDE, new)
            out[k, new] = 0.0 if stays else probe(model, parameters, table, first + k, new)
