"""Coarse-to-fine search: look at a sparse grid of objects, and refine only the promising ones."""

import numpy as np

from lecturekit.core.feedback import Progress
from lecturekit.core.types import Integers
from lecturekit.objects._free import NEW, OBJECTS, FreeChain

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
                gains = chain._offer(NEW, variants[:, None], xs, y, 0, np.inf)
                best[k], which[k] = gains.max(axis=0), variants[gains.argmax(axis=0)]
                bar.update()
            row, column = np.nonzero((best == maximum_filter(best, 3)) & (best > -np.inf))
            seeds = np.column_stack([which[row, column], xs[column], ys[row]])
            seeds = seeds[np.argsort(-best[row, column], kind="stable")]
            for first in range(0, len(seeds), _SEEDS_A_CALL):
                chain._make_room(_SEEDS_A_CALL)
                v, x, y = seeds[first : first + _SEEDS_A_CALL].T
                chain._offer(NEW, v, x, y, stride, threshold)
            points, kinds, counts = chain._scene.listed
            for slot in range(counts[OBJECTS])[::-1]:  # a deletion refills its slot from the end
                x, y = points.xy[slot]
                chain._offer(slot, kinds[slot], x, y, stride, threshold)
