"""Simple sequential inhibition."""

from dataclasses import KW_ONLY, dataclass

import numpy as np

from lecturekit.core import streams, validate
from lecturekit.core.feedback import Progress, warn
from lecturekit.core.jit import prefetch, tight
from lecturekit.core.pattern import PointPattern
from lecturekit.core.types import Floats, Integers, Seed
from lecturekit.core.window import Window, as_window
from lecturekit.points._theory import check_fields, must_fit

_AHEAD = 8  # offers


@dataclass(frozen=True)
class SequentialInhibition:
    """Uniform points arrive one by one, and stay if none that stayed is within `distance`.

    Unlike :class:`MaternHardCore`, it lives in the window alone, so points crowd a little along
    the boundary. Discs of diameter `distance` jam when they cover about 55% of the window.

    Parameters
    ----------
    n : int
        How many points to place.
    distance : float
        The least distance.
    patience : int
        After this many failures in a row, it warns and returns the points so far.

    Examples
    --------
    >>> window = lk.Window.rectangle((0, 1), (0, 1))
    >>> len(lk.points.SequentialInhibition(50, 0.1).simulate(window, rng=1))
    50
    """

    n: int
    distance: float
    _: KW_ONLY
    patience: int = 10_000

    def __post_init__(self) -> None:
        validate.count("n", self.n)
        validate.count("patience", self.patience, minimum=1)
        check_fields(self, positive=("distance",))

    def simulate(self, window: Window, *, rng: Seed = None, progress: bool = True) -> PointPattern:
        """One realization in `window`, in order of arrival."""
        window, random = as_window(window), streams.generator(rng)
        must_fit(self.n)
        (width, height), corner = window.sides, np.array(window.bounds[:2])
        side = max(
            self.distance, (width * height / (self.n + 1)) ** 0.5, max(width, height) / (self.n + 1)
        )
        last_in_cell = np.full((int(height / side) + 3, int(width / side) + 3), -1, np.int32)
        placed = np.empty((self.n, 2))
        previous = np.empty(self.n, np.int32)
        counts = np.zeros(2, int)
        with Progress(self.n, "points", progress) as bar:
            while (before := counts[0]) < self.n and counts[1] < self.patience:
                offers = window.sample(min(2 * self.n + 1000, 2**18), rng=random)
                cells = ((offers - corner) / side).astype(int) + 1
                _place(
                    offers,
                    cells,
                    self.distance,
                    self.patience,
                    last_in_cell,
                    previous,
                    placed,
                    counts,
                )
                bar.update(int(counts[0] - before))
        if counts[0] < self.n:
            warn(
                f"Only {counts[0]:,} of {self.n:,} points found room at a distance of "
                f"{self.distance:g}. Lower n or distance, or raise patience."
            )
        return PointPattern(placed[: counts[0]], window)


@tight
def _place(
    offers: Floats,
    cells: Integers,
    distance: float,
    patience: int,
    last_in_cell: Integers,
    previous: Integers,
    placed: Floats,
    counts: Integers,
) -> None:
    """Each cell holds a linked list of its points. `counts` is (placed, failures in a row)."""
    for k in range(len(offers)):
        if counts[0] == len(placed) or counts[1] >= patience:
            return
        if k + 2 * _AHEAD < len(offers):
            # A large grid outgrows the processor's cache: send for cells, then for their points.
            later, soon = cells[k + 2 * _AHEAD], cells[k + _AHEAD]
            for up in range(-1, 2):
                prefetch(last_in_cell[later[1] + up], later[0])
                for across in range(-1, 2):
                    other = max(last_in_cell[soon[1] + up, soon[0] + across], 0)
                    prefetch(placed[other], 0)
                    prefetch(previous, other)
        x, y, column, row, free = offers[k, 0], offers[k, 1], cells[k, 0], cells[k, 1], True
        for near in range(9):
            other = last_in_cell[row + near // 3 - 1, column + near % 3 - 1]
            while free and other >= 0:
                free = (placed[other, 0] - x) ** 2 + (placed[other, 1] - y) ** 2 >= distance**2
                other = previous[other]
        counts[1] = 0 if free else counts[1] + 1
        if free:
            new = counts[0]
            placed[new, 0], placed[new, 1] = x, y
            previous[new], last_in_cell[row, column] = last_in_cell[row, column], new
            counts[0] += 1
