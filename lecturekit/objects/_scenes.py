"""Scenes: lists of objects in an image."""

from functools import lru_cache
from typing import Any

import numpy as np
import xarray as xr

from lecturekit.core import images, streams, validate
from lecturekit.core.pattern import PointPattern
from lecturekit.core.types import Booleans, Integers, Seed
from lecturekit.core.window import Window
from lecturekit.objects._outline import room_for_runs, runs_at
from lecturekit.objects._shapes import Shape, as_shape

_TRIES_AN_OBJECT = 2000


@lru_cache(maxsize=8)
def window_of(size: tuple[int, ...]) -> Window:
    return Window.rectangle((-0.5, size[1] - 0.5), (-0.5, size[0] - 0.5), unit="pixel")


def make_scene(xy: Any, variants: Any, shape: Shape, size: tuple[int, ...]) -> PointPattern:
    return PointPattern(np.reshape(xy, (-1, 2)), window_of(size), shape._table.iloc[variants])


def as_scene(name: str, scene: Any, window: Window | None = None) -> PointPattern:
    """Check a scene, and move it into the image's window."""
    validate.instance(name, scene, PointPattern, "Try lk.PointPattern(xy, problem.window).")
    return scene if window in (None, scene.window) else PointPattern(scene.xy, window, scene.marks)


def simulate_scene(
    image_shape: tuple[int, int],
    shape: Shape,
    n: int,
    *,
    overlap: bool = False,
    inside: bool = False,
    rng: Seed = None,
) -> PointPattern:
    """`n` objects of random variants, centered on random pixels of an image of (rows, columns).

    They are placed one by one. Unless `overlap` is true, one that shares a pixel with an earlier
    one is placed again; if `inside` is true, so is one that the image's edge would cut.
    """
    size, n = validate.shape("image_shape", image_shape), validate.count("n", n)
    validate.fits_in_memory(f"An image of {size[0]:,} x {size[1]:,} pixels", 8 * size[0] * size[1])
    if n > size[0] * size[1]:
        raise ValueError(f"n is {n:,}, more than the image has pixels.")
    outlines, random = as_shape(shape)._outlines, streams.generator(rng)
    reach, room = outlines.reach, room_for_runs(outlines)
    taken, centers = np.pad(np.zeros(size, bool), reach, constant_values=inside), set()
    objects = np.empty((n, 3), int)
    for k, v in enumerate(random.integers(len(outlines.sizes), size=n)):
        for _ in range(_TRIES_AN_OBJECT):
            y, x = random.integers(size)
            runs = runs_at(outlines, v, float(x), float(y), room) + reach
            if (y, x) not in centers and not any(
                taken[row, a:b].any() for row, a, b in runs.tolist()
            ):
                break
        else:
            raise ValueError(f"Only {k:,} of {n:,} objects found room. Lower n, or allow overlap.")
        for row, a, b in [] if overlap else runs.tolist():
            taken[row, a:b] = True
        centers.add((y, x))
        objects[k] = v, x, y
    return make_scene(objects[:, 1:], objects[:, 0], shape, size)


def silhouette(
    scene: PointPattern, shape: Shape, image_shape: tuple[int, int] | None = None
) -> xr.DataArray:
    """True at the pixels that some object covers. By default the image fills the scene's window.

    Examples
    --------
    >>> scene = lk.PointPattern([[1, 1]], lk.Window.rectangle((-0.5, 3.5), (-0.5, 2.5)))
    >>> lk.objects.silhouette(scene, lk.objects.Disc(1)).values.astype(int)
    array([[0, 1, 0, 0],
           [1, 1, 1, 0],
           [0, 1, 0, 0]])
    """
    _, _, right, top = as_scene("scene", scene).window.bounds
    whole = int(top + 0.5), int(right + 0.5)
    size = validate.shape("image_shape", whole if image_shape is None else image_shape)
    validate.fits_in_memory(f"An image of {size[0]:,} x {size[1]:,} pixels", 8 * size[0] * size[1])
    outlines, covered = as_shape(shape)._outlines, np.zeros(size, bool)
    room = room_for_runs(outlines)
    for v, (x, y) in zip(shape._variants_of("scene", scene), scene.xy, strict=True):
        for row, first, last in runs_at(outlines, v, x, y, room).tolist():
            if 0 <= row < size[0]:
                covered[row, max(first, 0) : max(last, 0)] = True
    return xr.DataArray(covered, dims=("y", "x"), name="silhouette")


def erode(image: Any, shape: Shape) -> PointPattern:
    """Every object that lies wholly in the foreground of a binary image, as far as it is seen.

    Under one-sided :class:`lecturekit.imaging.FlipNoise`, this is the largest maximum likelihood
    estimate.
    """
    foreground = images.binary("image", image)
    variants, y, x = np.nonzero(avoids(~foreground, as_shape(shape)))
    return make_scene(np.column_stack([x, y]), variants, shape, foreground.shape)


def avoids(forbidden: Booleans, shape: Shape) -> Booleans:
    """By variant, y and x: whether that object covers no forbidden pixel."""
    outlines, (rows, columns) = shape._outlines, forbidden.shape
    reach, variants = outlines.reach, len(outlines.sizes)
    validate.fits_in_memory(f"{variants:,} variants at each pixel", 2 * variants * forbidden.size)
    clear = np.ones((variants, rows, columns), bool)
    sums = np.pad(forbidden, ((reach, reach), (reach + 1, reach))).cumsum(axis=1, dtype=np.int32)
    for v in range(variants if forbidden.any() else 0):
        for row, first, last in outlines.runs[outlines.starts[v] : outlines.starts[v + 1]] + reach:
            lines = sums[row : row + rows]
            clear[v] &= lines[:, first : first + columns] == lines[:, last : last + columns]
    return clear


def match(found: Any, truth: Any, *, tolerance: float = 2) -> dict[str, float]:
    """Pair off as many found and true centers as lie within `tolerance` pixels of each other.

    ``precision`` is the share of the found that have a partner, and ``recall`` that of the true.
    Of no objects, it is 1. Scenes and ``(n, 2)`` arrays both serve.
    """
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import maximum_bipartite_matching
    from scipy.spatial import KDTree

    ours, theirs = validate.coordinates("found", found), validate.coordinates("truth", truth)
    reach, pairs = validate.number("tolerance", tolerance, minimum=0), 0
    if len(ours) and len(theirs):
        close = KDTree(ours).sparse_distance_matrix(KDTree(theirs), reach, output_type="ndarray")
        ends: tuple[Integers, Integers] = close["i"].astype(np.int32), close["j"].astype(np.int32)
        graph = csr_array((np.ones(len(close)), ends), (len(ours), len(theirs)))
        pairs = int((maximum_bipartite_matching(graph) >= 0).sum())
    return {
        "precision": pairs / len(ours) if len(ours) else 1.0,
        "recall": pairs / len(theirs) if len(theirs) else 1.0,
    }
