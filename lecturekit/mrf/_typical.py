"""The typical connected component of independent noise on the infinite lattice."""

from concurrent.futures import Executor
from functools import partial

import numpy as np
import pandas as pd

from lecturekit.core import loops, validate
from lecturekit.core.types import Seed

_SIDES = ((-1, 0), (0, -1), (0, 1), (1, 0))
_STEPS = {4: _SIDES, 8: ((-1, -1), (-1, 1), *_SIDES, (1, -1), (1, 1))}
_PERCOLATION = {4: 0.5927, 8: 0.4072}  # the thresholds, rounded down


def typical_components(
    rate: float,
    *,
    neighbors: int = 4,
    draws: int = 1000,
    rng: Seed = None,
    executor: Executor | None = None,
    progress: bool = True,
) -> pd.DataFrame:
    """Independent draws of the typical component of 1s in binary noise (Waagepetersen, 1997).

    "Typical" counts each component of the infinite lattice once, whatever its size. One is grown
    from a pixel, and kept if that pixel is its first in reading order. The draws are exact, with no
    edge effect, so a share among them is an unbiased estimate.

    The law helps to choose a smoothing. Under flips at this `rate`, the MAP with an
    :class:`Ising` prior gains by erasing a component inside a region of the other color if
    ``2 * beta * ratio`` exceeds ``log((1 - rate) / rate)``.

    Parameters
    ----------
    rate : float
        The chance that a pixel is 1. It must be below the point at which an infinite component
        appears: 0.5927 for 4 `neighbors`, and 0.4072 for 8.
    neighbors : {4, 8}
        Pixels are connected through their sides, and with 8 through their corners too.
    draws : int
        The number of components.
    rng : int, numpy.random.Generator or None
        The source of randomness.
    executor : concurrent.futures.Executor or distributed.Client, optional
        Shares out the draws; the result is the same without it.
    progress : bool
        Show a bar if the call takes over a second.

    Returns
    -------
    pandas.DataFrame
        The ``area`` and ``perimeter``, as in :func:`components`, and the ``ratio`` of perimeter to
        area, as in :func:`boundary_envelope`.

    Examples
    --------
    At the rate 0.1, four in five components are lone pixels:

    >>> table = lk.mrf.typical_components(0.1, rng=1)
    >>> round(float((table.ratio == 4).mean()), 1)
    0.8
    """
    rate = validate.fraction("rate", rate)
    neighbors = validate.choice("neighbors", neighbors, (4, 8))
    if rate >= _PERCOLATION[neighbors]:
        raise ValueError(
            f"rate must be below {_PERCOLATION[neighbors]} with {neighbors} neighbors, but is "
            f"{rate}. Above that, the noise has an infinite component."
        )
    validate.fits_in_memory("The table", 100 * validate.count("draws", draws, minimum=1))
    task = partial(_draw, rate, neighbors)
    rows = loops.repeat(task, draws, rng=rng, executor=executor, unit="draws", progress=progress)
    table = pd.DataFrame(rows, columns=["area", "perimeter"])
    return table.assign(ratio=table.perimeter / table.area)


def _draw(rate: float, neighbors: int, rng: np.random.Generator) -> tuple[int, int]:
    pixels: set[tuple[int, int]] = set()
    while not pixels:
        pixels = _grow(rate, neighbors, rng)
    return len(pixels), sum((y + dy, x + dx) not in pixels for y, x in pixels for dy, dx in _SIDES)


def _grow(rate: float, neighbors: int, rng: np.random.Generator) -> set[tuple[int, int]]:
    """The component of a 1 at the origin, or nothing if it holds an earlier pixel."""
    ones, seen = [(0, 0)], {(0, 0)}
    for y, x in ones:  # the list grows meanwhile
        for dy, dx in _STEPS[neighbors]:
            pixel = y + dy, x + dx
            if pixel not in seen:
                seen.add(pixel)
                if rng.random() < rate:
                    if pixel < (0, 0):
                        return set()
                    ones.append(pixel)
    return set(ones)
