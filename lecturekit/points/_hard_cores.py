"""Matérn's hard cores: Poisson processes, thinned until the points keep a least distance."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from lecturekit.core import loops, streams, validate
from lecturekit.core.jit import inline, tight
from lecturekit.core.neighbors import Sorted, Strips, first_runs, move_runs
from lecturekit.core.pattern import PointPattern
from lecturekit.core.types import Booleans, Floats, Integers, Seed
from lecturekit.core.window import Window, as_window
from lecturekit.points._theory import (
    as_distances,
    check_fields,
    enlarged,
    lens_share,
    poisson_points,
)


@dataclass(frozen=True)
class MaternHardCore:
    r"""A Poisson process, thinned so that no two points lie closer than `distance` (Matérn, 1986).

    Kind 1 removes every point that has another so close. In kind 2 each point has a random time of
    birth, and is removed if an older one, itself removed or not, is so close. With
    :math:`a = \lambda \pi d^2`, the share kept is :math:`e^{-a}` and :math:`(1 - e^{-a})/a`.
    Points outside the window compete too.

    Parameters
    ----------
    intensity : float
        :math:`\lambda`, *before* thinning; ``mean_intensity`` is that after it.
    distance : float
        d.
    kind : {1, 2}
        See above.

    Examples
    --------
    >>> round(lk.points.MaternHardCore(100, 0.1).mean_intensity, 1)
    30.5
    """

    intensity: float
    distance: float
    kind: int = 2

    def __post_init__(self) -> None:
        check_fields(self, positive=("distance",), others=("intensity",))
        validate.choice("kind", self.kind, (1, 2))

    def simulate(self, window: Window, *, rng: Seed = None) -> PointPattern:
        """One realization in `window`."""
        around = enlarged(as_window(window), self.distance)
        xy = poisson_points(self.intensity, around, streams.generator(rng))  # in order of birth
        kept = np.ones(len(xy), bool)
        if len(xy):
            strips = Strips(around.bounds, self.distance, len(xy))
            points = strips.sort(xy)

            def one_block(block: tuple[int, int]) -> None:
                runs = first_runs(strips.spans, points.key[block[0]], points)
                _remove_losers(points, block, strips.spans, runs, self.distance, self.kind, kept)

            blocks = [(k, min(k + 2**17, len(xy))) for k in range(0, len(xy), 2**17)]
            list(loops.on_threads(one_block, blocks, progress=False))
        xy = xy[kept]
        return PointPattern(xy[window.contains(xy)], window)

    @property
    def mean_intensity(self) -> float:
        """The expected number of points per unit area, after thinning."""
        disc = np.pi * self.distance**2
        if self.kind == 1:
            return float(self.intensity * np.exp(-self.intensity * disc))
        return float(-np.expm1(-self.intensity * disc) / disc)

    def pair_correlation(self, r: ArrayLike) -> Floats:
        """The exact pair correlation: 0 below `distance`, and 1 from twice that."""
        r, a = as_distances(r), max(self.intensity * np.pi * self.distance**2, 1e-6)
        shared = a * lens_share(np.maximum(r, self.distance), self.distance)
        if self.kind == 1:
            return np.where(r < self.distance, 0, np.exp(shared))
        both = 2 * a - shared  # expected rivals in the union of the two discs
        kept, kept_by_both = -np.expm1(-a) / a, -np.expm1(-both) / both
        return np.where(r < self.distance, 0, 2 * (kept - kept_by_both) / (both - a) / kept**2)

    def k_function(self, r: ArrayLike) -> Floats:
        """The exact K, by integrating the pair correlation."""
        r, (nodes, weights) = as_distances(r), np.polynomial.legendre.leggauss(40)
        end = r.clip(self.distance, 2 * self.distance)
        half = (end[..., None] - self.distance) / 2
        s = self.distance + half * (nodes + 1)
        near = (2 * np.pi * s * self.pair_correlation(s) * half) @ weights
        return near + np.pi * np.maximum(r**2 - end**2, 0)

    @classmethod
    def _guess(cls, intensity: float, distance: float) -> Self:
        return cls(2 * intensity, 0.3 / np.sqrt(intensity))


@tight
def _remove_losers(
    points: Sorted,
    block: tuple[int, int],
    spans: Floats,
    runs: Integers,
    distance: float,
    kind: int,
    kept: Booleans,
) -> None:
    for i in range(block[0], block[1]):
        move_runs(runs, spans, points.key[i], points.key)
        # In a crowd, the next few points nearly always hold a rival, which keeps the cost linear.
        beaten = _meets_rival(points, i, i + 1, runs[len(runs) // 2, 1], distance, kind)
        for strip in range(len(runs)):
            beaten = beaten or _meets_rival(
                points, i, runs[strip, 0], runs[strip, 1], distance, kind
            )
        kept[points.order[i]] = not beaten


@inline
def _meets_rival(points: Sorted, i: int, first: int, last: int, distance: float, kind: int) -> bool:
    for j in range(first, last):
        close = (points.x[j] - points.x[i]) ** 2 + (points.y[j] - points.y[i]) ** 2 < distance**2
        if close & (points.order[j] < points.order[i] if kind == 2 else j != i):
            return True
    return False
