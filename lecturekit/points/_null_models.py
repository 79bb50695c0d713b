"""Null models for envelopes, which keep a pattern's count, its places or its types' patterns."""

from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np

from lecturekit.core import streams, validate
from lecturekit.core.pattern import PointPattern, as_pattern
from lecturekit.core.types import Seed
from lecturekit.core.window import Window, as_window
from lecturekit.points._marks import rows_of_type


@dataclass(frozen=True)
class Uniform:
    """Exactly `n` independent uniform points: a Poisson process, given its count."""

    n: int

    def __post_init__(self) -> None:
        validate.count("n", self.n)

    def simulate(self, window: Window, *, rng: Seed = None) -> PointPattern:
        """One realization in `window`."""
        return PointPattern(as_window(window).sample(self.n, rng=rng), window)


@dataclass(frozen=True)
class RandomLabeling:
    """The null model that marks have nothing to do with places: they are shuffled among the points.

    Examples
    --------
    >>> anemones = lk.datasets.anemones()
    >>> null = lk.points.RandomLabeling(anemones)
    >>> list(lk.points.envelope(anemones, lk.points.mark_correlation, null, rng=1))
    ['observed', 'lower', 'upper', 'central', 'p_value']
    """

    pattern: PointPattern

    def __post_init__(self) -> None:
        if as_pattern(self.pattern).marks.columns.empty:
            raise ValueError("pattern has no marks to shuffle.")

    def simulate(self, window: Window, *, rng: Seed = None) -> PointPattern:
        """The pattern with its rows of marks in a random order."""
        order = streams.generator(rng).permutation(len(self.pattern))
        return PointPattern(self.pattern.xy, window, self.pattern.marks.iloc[order])


@dataclass(frozen=True)
class ToroidalShift:
    """The null model that two types are independent, whatever each does on its own.

    The points of type `moved`, in the column `mark` (the first by default), are shifted together
    around the rectangle, with its sides joined. The seam cuts their pattern, so for strongly
    clustered types the test rejects somewhat too often.
    """

    pattern: PointPattern
    moved: Any
    _: KW_ONLY
    mark: Any = None

    def __post_init__(self) -> None:
        rows_of_type(as_pattern(self.pattern), self.mark, self.moved, "moved")
        if not self.pattern.window.is_rectangle:
            raise ValueError("A toroidal shift needs a rectangle, but the window is a polygon.")

    def simulate(self, window: Window, *, rng: Seed = None) -> PointPattern:
        """The pattern after one uniform shift."""
        own, xy = self.pattern.window, self.pattern.xy.copy()
        rows = rows_of_type(self.pattern, self.mark, self.moved, "moved")
        shifted = (
            xy[rows] - own.bounds[:2] + streams.generator(rng).random(2) * own.sides
        ) % own.sides
        xy[rows] = np.minimum(shifted + own.bounds[:2], own.bounds[2:])
        return PointPattern(xy, window, self.pattern.marks)
