"""Coarse-to-fine search: look at a sparse grid of objects, and refine only the promising ones."""

import numpy as np

from lecturekit.core.feedback import Progress
from lecturekit.core.jit import tight
from lecturekit.core.types import Floats, Integers
from lecturekit.objects._canvas import Density
from lecturekit.objects._free import (
    NEW,
    OBJECTS,
    FreeChain,
    Scene,
    Setting,
    discard,
    draw,
    gain,
    settle,
)

_ROUNDING = 1e-7
_SEEDS_A_CALL = 64


def search(
    chain: FreeChain, stride: int, variants: Integers, threshold: float, progress: bool
) -> None:
    """Refine the coarse grid's local maxima, best first, and polish; until nothing changes."""
    from scipy.ndimage import maximum_filter

    ys, xs = (
        np.arange(min(stride, side) // 2, side, stride) for side in chain._setting.centers.shape
    )
    threshold, before = threshold + _ROUNDING, -np.inf
    with Progress(None, "rows", progress) as bar:
        while chain._scene.log_posterior[0] > before:
            before = chain._scene.log_posterior[0]
            best, which = np.empty((len(ys), len(xs))), np.empty((len(ys), len(xs)), np.int64)
            for k, y in enumerate(ys):
                chain._call(
                    _survey, chain._setting, chain._scene, variants, xs, y, best[k], which[k]
                )
                bar.update()
            row, column = np.nonzero((best == maximum_filter(best, 3)) & (best > -np.inf))
            seeds = np.column_stack([which[row, column], xs[column], ys[row]])
            seeds = seeds[np.argsort(-best[row, column], kind="stable")]
            for first in range(0, len(seeds), _SEEDS_A_CALL):
                chain._make_room(_SEEDS_A_CALL)
                some = seeds[first : first + _SEEDS_A_CALL]
                chain._call(_plant, chain._setting, chain._scene, some, stride, threshold)
            for slot in range(chain._scene.counts[OBJECTS])[::-1]:
                chain._call(_polish, chain._setting, chain._scene, slot, stride, threshold)


@tight
def _survey(
    density: Density,
    setting: Setting,
    scene: Scene,
    variants: Integers,
    xs: Integers,
    y: int,
    best: Floats,
    which: Integers,
) -> None:
    for k in range(len(xs)):
        best[k], which[k] = -np.inf, variants[0]
        for v in variants:
            value = gain(density, setting, scene, v, float(xs[k]), float(y), NEW)
            if value > best[k]:
                best[k], which[k] = value, v


@tight
def _refine(
    density: Density,
    setting: Setting,
    scene: Scene,
    v: int,
    x: float,
    y: float,
    slot: int,
    stride: int,
) -> tuple[float, int, float, float]:
    """Climb, in steps that halve down to one pixel."""
    best, length = (gain(density, setting, scene, v, x, y, slot), v, x, y), (stride + 1) // 2
    while length > 0:
        value, v, x, y = best
        for w in setting.outlines.adjacent[v]:
            for step in range(9 if w >= 0 else 0):
                across, down = x + length * (step % 3 - 1), y + length * (step // 3 - 1)
                new = gain(density, setting, scene, w, across, down, slot)
                if new > best[0]:
                    best = new, w, across, down
        length = length if best[0] > value else length // 2
    return best


@tight
def _plant(
    density: Density, setting: Setting, scene: Scene, seeds: Integers, stride: int, threshold: float
) -> None:
    for k in range(len(seeds)):
        start = seeds[k, 0], float(seeds[k, 1]), float(seeds[k, 2])
        value, v, x, y = _refine(density, setting, scene, start[0], start[1], start[2], NEW, stride)
        if value > threshold:
            settle(setting, scene, NEW, v, x, y, value)


@tight
def _polish(
    density: Density, setting: Setting, scene: Scene, slot: int, stride: int, threshold: float
) -> None:
    v, x, y = scene.variants[slot], scene.points.xy[slot, 0], scene.points.xy[slot, 1]
    draw(setting, scene, slot, -1)
    old = gain(density, setting, scene, v, x, y, slot)
    new, v, x, y = _refine(density, setting, scene, v, x, y, slot, stride)
    if new < 0 and -old > threshold:
        discard(setting, scene, slot, old)
    elif new - old > threshold:
        settle(setting, scene, slot, v, x, y, new - old)
    else:
        draw(setting, scene, slot, 1)
