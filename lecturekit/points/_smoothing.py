"""Sums of Gaussian kernels, and the share of a kernel that lies in the window."""

import math

import numpy as np

from lecturekit.core import geometry, loops
from lecturekit.core.jit import kernel, tight
from lecturekit.core.neighbors import Sorted, Strips, first_runs, move_runs
from lecturekit.core.types import Floats, Integers
from lecturekit.core.window import Window
from lecturekit.points._ripley import isotropic_weights

_REACH = 7  # standard deviations, where the kernel is 2e-11 of its top
_LEAST_FACTOR = 1e-130  # the product of two such factors is still a normal float
_RINGS = 256


def on_grid(xy: Floats, weights: Floats | None, sd: float, x: Floats, y: Floats) -> Floats:
    """Exactly, on an even grid: a Gaussian is a product, so the sum is a matrix product."""
    total, size = np.zeros((len(y), len(x))), max(2**16 // max(len(x), len(y)), 64)
    for start in range(0, len(xy), size):
        across, up = (
            _factors(xy[start : start + size, k], axis, sd) for k, axis in enumerate((x, y))
        )
        if weights is not None:
            up *= weights[start : start + size, None]
        total += up.T @ across
    return total / (2 * np.pi * sd**2)


def _factors(centers: Floats, axis: Floats, sd: float) -> Floats:
    factors = np.full((len(centers), len(axis)), _LEAST_FACTOR)
    step = (axis[-1] - axis[0]) / (len(axis) - 1) if len(axis) > 1 else sd
    _fill_factors((centers - axis[0]) / step, (step / sd) ** 2, factors)
    return factors


@tight
def _fill_factors(centers: Floats, precision: float, out: Floats) -> None:
    """exp(-precision (j - center)^2 / 2), outward from the j nearest to each center.

    From one j to the next it changes by a ratio, and that ratio by a constant, which saves an exp.
    """
    size, decay = out.shape[1], math.exp(-precision)
    for i in range(len(centers)):
        nearest = min(max(round(centers[i]), 0), size - 1)
        offset = nearest - centers[i]
        top = math.exp(-precision * offset**2 / 2)
        for step, stop in ((1, size), (-1, -1)):
            value, ratio = top, math.exp(-precision * (0.5 + step * offset))
            for j in range(nearest, stop, step):
                if value < _LEAST_FACTOR:
                    break
                out[i, j] = value
                value *= ratio
                ratio *= decay


def at_points(xy: Floats, weights: Floats, sd: float, window: Window, progress: bool) -> Floats:
    """At each point, the sum over the others."""
    strips, sums = Strips(window.bounds, _REACH * sd, len(xy)), np.zeros(len(xy))
    points = strips.sort(xy)
    in_order = weights[points.order]

    def one_block(block: tuple[int, int]) -> None:
        runs = first_runs(strips.spans, points.key[block[0]], points)
        _sum_over_others(points, in_order, block, strips.spans, runs, -0.5 / sd**2, sums)

    list(loops.on_threads(one_block, strips.blocks(points, points, 2_000_000), progress=progress))
    return sums / (2 * np.pi * sd**2)


@tight
def _sum_over_others(
    points: Sorted,
    weights: Floats,
    block: tuple[int, int],
    spans: Floats,
    runs: Integers,
    factor: float,
    sums: Floats,
) -> None:
    for i in range(block[0], block[1]):
        move_runs(runs, spans, points.key[i], points.key)
        total = 0.0
        for strip in range(len(runs)):
            for j in range(runs[strip, 0], runs[strip, 1]):
                exponent = factor * (
                    (points.x[j] - points.x[i]) ** 2 + (points.y[j] - points.y[i]) ** 2
                )
                if j != i and exponent > -(_REACH**2) / 2:
                    total += weights[j] * math.exp(exponent)
        sums[points.order[i]] = total


def share_inside(window: Window, x: Floats, y: Floats, sd: float) -> Floats:
    """For kernels centered at (x, y), which broadcast. On a polygon it is good to about 0.1%."""
    from scipy.special import ndtr

    left, bottom, right, top = window.bounds
    if window.is_rectangle:
        return (ndtr((right - x) / sd) - ndtr((left - x) / sd)) * (
            ndtr((top - y) / sd) - ndtr((bottom - y) / sd)
        )
    xy = np.stack(np.broadcast_arrays(x, y), axis=-1)
    flat, edges = xy.reshape(-1, 2), geometry.edges(window.geometry)
    # Rings of equal width, each with its part of the kernel, out to where the window ends.
    borders = np.linspace(0, min(5 * sd, math.hypot(*window.sides)), _RINGS + 1)
    parts, radii = -np.diff(np.exp(-((borders / sd) ** 2) / 2)), (borders[1:] + borders[:-1]) / 2
    shares, margins = np.empty(len(flat)), window.boundary_distance(flat)
    size = 1 + 200_000 // len(edges)
    for start in range(0, len(flat), size):
        part = slice(start, start + size)
        _fill_shares(flat[part], margins[part], edges, radii, parts, shares[part])
    return shares.reshape(xy.shape[:-1])


@kernel
def _fill_shares(
    xy: Floats, margins: Floats, edges: Floats, radii: Floats, parts: Floats, out: Floats
) -> None:
    weights = np.empty(len(radii))
    for i in range(len(xy)):
        isotropic_weights(xy[i, 0], xy[i, 1], margins[i], edges, radii[-1], radii, weights)
        out[i] = 0.0
        for ring in range(len(radii)):
            out[i] += parts[ring] / weights[ring]
