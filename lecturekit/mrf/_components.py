"""The connected components of an image, and their five characteristics.

All five are sums over the 2 x 2 blocks, so a pixel's share depends only on which of its eight
neighbors have its color: on its mask, a byte with one bit for each, clockwise from the top left.
"""

from functools import cache
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from lecturekit.core import images, validate
from lecturekit.core.types import Integers

AROUND = np.array([(-1, -1), (-1, 0), (-1, 1), (0, 1), (1, 1), (1, 0), (1, -1), (0, -1)])
CHARACTERISTICS = ("area", "perimeter", "concave_corners", "discontinuities", "euler")
UNITS = (1, 1, 1, 2, 4)  # the tables count in halves and quarters, to stay whole
_MOST_COLORS = 255


class Masks(NamedTuple):
    """By mask: a pixel's ``share``, the ``gain`` from adding it, and one neighbor from each group
    that stays connected without it (padded with -1)."""

    share: Integers
    gain: Integers
    groups: Integers


def components(image: Any, *, neighbors: int = 8) -> pd.DataFrame:
    """One row for each connected set of pixels of one color, in the order of the colors.

    Pixels are connected through their sides, and with 8 `neighbors` through their corners too.
    Beyond the image's edge there is no color.

    Returns
    -------
    pandas.DataFrame
        ``color``; ``area``, in pixels; ``perimeter``, in pixel sides; ``concave_corners``, the
        2 x 2 blocks with three pixels in the component; ``discontinuities``, those with just two
        diagonal ones; and ``euler``, 1 less the number of holes.

    Examples
    --------
    >>> lk.mrf.components([[1, 1, 1], [1, 0, 1], [1, 1, 0]])
       color  area  perimeter  concave_corners  discontinuities  euler
    0      0     2          8                0                1      1
    1      1     7         16                3                1      0
    """
    neighbors = validate.choice("neighbors", neighbors, (4, 8))
    pixels = images.pixels("image", image)
    values, labels = np.unique(pixels, return_inverse=True)
    if len(values) > _MOST_COLORS:
        raise ValueError(f"image has {len(values):,} values, not a few colors. Threshold it first.")
    ids, colors, sums = tabulate(labels.reshape(pixels.shape), neighbors)
    if neighbors == 4:  # two diagonal pixels of one color may then be in different components
        a, b, c, d = ids[:-1, :-1], ids[:-1, 1:], ids[1:, :-1], ids[1:, 1:]
        pairs = np.r_[a[(a == d) & (a != b) & (a != c)], b[(b == c) & (b != a) & (b != d)]]
        sums[:, 3] = 2 * np.bincount(pairs, minlength=len(sums))
    table = pd.DataFrame(sums // UNITS, columns=CHARACTERISTICS)
    whole = (values == np.rint(values)).all() and np.abs(values).max() < 2**53
    table.insert(0, "color", (values.astype(int) if whole else values)[colors])
    return table


def tabulate(labels: Integers, neighbors: int) -> tuple[Integers, Integers, Integers]:
    """Each pixel's component, and each component's color and sums."""
    from scipy import ndimage

    structure = ndimage.generate_binary_structure(2, neighbors // 4)
    ids = np.zeros(labels.shape, np.int32)
    colors: list[int] = []
    for color in np.flatnonzero(np.bincount(labels.ravel())):
        own, count = ndimage.label(labels == color, structure)
        np.add(own, len(colors) - 1, out=ids, where=own > 0)
        colors += [int(color)] * count
    (rows, columns), wide = labels.shape, np.pad(labels.astype(np.int16), 1, constant_values=-1)
    masks = np.zeros(labels.shape, np.uint8)
    for bit, (dy, dx) in enumerate(AROUND + 1):
        masks |= (wide[dy : dy + rows, dx : dx + columns] == labels).view(np.uint8) << bit
    shares = masks_for(neighbors).share.T
    sums = [np.bincount(ids.ravel(), share[masks].ravel()) for share in shares]
    return ids, np.array(colors), np.column_stack(sums).astype(np.int64)


@cache
def masks_for(neighbors: int) -> Masks:
    from scipy import ndimage

    share, gain, groups = np.zeros((256, 5), int), np.zeros((256, 5), int), np.full((256, 4), -1)
    structure = ndimage.generate_binary_structure(2, neighbors // 4)
    diagonal = -1 if neighbors == 8 else 1  # a diagonal pixel's quarter of the Euler characteristic
    for mask in range(256):
        bits = (mask >> np.arange(8)) & 1
        share[mask, :2], gain[mask, :2] = (1, 4 - bits[1::2].sum()), (1, 4 - 2 * bits[1::2].sum())
        for corner in (0, 2, 4, 6):
            before, across, after = bits[corner - 1], bits[corner], bits[corner + 1]
            own = {(0, 0, 0): (0, 0, 1), (0, 1, 0): (0, 1, diagonal), (1, 0, 1): (1, 0, -1)}
            share[mask, 2:] += own.get((before, across, after), (0, 0, 0))
            gain[mask, 2:] += _block((1, before, across, after), diagonal)
            gain[mask, 2:] -= _block((0, before, across, after), diagonal)
        patch = np.zeros((3, 3), int)
        patch[tuple(AROUND.T + 1)] = bits
        ring = ndimage.label(patch, structure)[0][tuple(AROUND.T + 1)]
        ring[::2] *= neighbors == 8
        firsts = [int(np.argmax(ring == group)) for group in np.unique(ring[ring > 0])]
        groups[mask, : len(firsts)] = firsts
    return Masks(share, gain, groups)


def _block(corners: tuple[int, ...], diagonal: int) -> tuple[int, int, int]:
    """The concave corners, discontinuities and Euler characteristic of a block, going round it."""
    if sum(corners) == 2 and corners[0] == corners[2]:
        return 0, 2, 2 * diagonal
    return {1: (0, 0, 1), 3: (1, 0, -1)}.get(sum(corners), (0, 0, 0))
