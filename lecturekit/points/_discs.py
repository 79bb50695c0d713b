"""Discs of random size: placed freely, or thinned until none overlap."""

import numbers
from collections.abc import Callable, Iterator
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from lecturekit.core import streams, validate
from lecturekit.core.pattern import PointPattern
from lecturekit.core.types import Floats, Integers, Seed
from lecturekit.core.window import Window, as_window
from lecturekit.points._theory import as_distances, check_fields, enlarged, must_fit, poisson_points

_RULES: dict[str, Callable[[Floats, Floats], Floats]] = {
    "equal": lambda radius, u: 0 * u,
    "larger": lambda radius, u: radius + 0 * u,
    "random": lambda radius, u: u,
}
_RADIUS_CELLS, _CHANCE_CELLS = 600, 150


class _Discs:
    intensity: float
    radius: Any

    def __post_init__(self) -> None:
        check_fields(self, others=("intensity",))
        if isinstance(self.radius, numbers.Real):
            check_fields(self, positive=("radius",))
        elif not hasattr(self.radius, "ppf") or self.radius.support()[0] < 0:
            raise TypeError(
                "radius must be a number, or a law of positive numbers such as "
                f"scipy.stats.expon(scale=0.01), but is {self.radius!r}."
            )
        elif not np.isfinite(self.radius.var()):
            raise ValueError("radius must have a finite variance, or the discs cover everything.")

    def _quantile(self, u: Floats) -> Floats:
        return (
            np.full(u.shape, self.radius) if isinstance(self.radius, float) else self.radius.ppf(u)
        )

    def _propose(
        self, window: Window, radii_out: int, rng: np.random.Generator
    ) -> tuple[Window, Floats, Floats]:
        """Discs out to so many of the largest radius, which one disc in a billion exceeds."""
        around = enlarged(as_window(window), radii_out * self._quantile(np.array([1 - 1e-9]))[0])
        xy = poisson_points(self.intensity, around, rng)
        return around, xy, self._quantile(rng.random(len(xy))).astype(float)


@dataclass(frozen=True)
class Boolean(_Discs):
    r"""Discs with independent radii around Poisson points; they may overlap.

    They cover the share :math:`1 - \exp(-\lambda \pi E R^2)` of the plane (Stoyan et al., 1995).

    Parameters
    ----------
    intensity : float
        Centers per unit area.
    radius : float or a frozen ``scipy.stats`` law
        One radius, or its law.

    Examples
    --------
    >>> round(lk.points.Boolean(100, 0.05).coverage, 3)
    0.544
    """

    intensity: float
    radius: Any

    def simulate(self, window: Window, *, overhang: bool = False, rng: Seed = None) -> PointPattern:
        """The centers in `window`, marked with their ``radius``.

        With `overhang`, the result has a larger window and every disc that reaches into the given
        one. A picture needs those, or it is too bare along its edges.
        """
        around, xy, radius = self._propose(window, int(overhang), streams.generator(rng))
        kept = window.contains(xy)
        if overhang:
            kept |= window.boundary_distance(xy) < radius
        return PointPattern(xy[kept], around if overhang else window, {"radius": radius[kept]})

    @property
    def mean_intensity(self) -> float:
        """The intensity of the centers."""
        return self.intensity

    @property
    def coverage(self) -> float:
        """The expected share of the plane under at least one disc."""
        square = self.radius**2 if isinstance(self.radius, float) else self.radius.moment(2)
        return float(-np.expm1(-self.intensity * np.pi * square))

    def k_function(self, r: ArrayLike) -> Floats:
        """That of the centers, a Poisson process."""
        return np.pi * as_distances(r) ** 2

    def pair_correlation(self, r: ArrayLike) -> Floats:
        """That of the centers, which is 1."""
        return np.ones(as_distances(r).shape)


@dataclass(frozen=True)
class ThinnedDiscs(_Discs):
    r"""A :class:`Boolean` model in which overlapping discs compete (Månsson and Rudemo, 2002).

    A disc stays if its weight is higher than that of every disc it overlaps, whether those stay or
    not. So one of radius r and weight w stays with probability
    :math:`\exp(-\lambda \pi E[(r + R)^2\, 1\{W \ge w\}])`, over a rival's radius R and weight W.

    Parameters
    ----------
    intensity, radius
        Of the discs *before* thinning, as for :class:`Boolean`.
    weight : {"random", "larger", "equal"} or callable
        ``"random"`` is uniform. ``"larger"`` is the radius, so the larger disc wins. With
        ``"equal"`` nobody wins, so all overlapping discs go. A function ``weight(radius, u)`` of
        two arrays makes a weight from the radius and a uniform number.
    pairwise : bool
        Draw new weights for each pair, instead of one for each disc.

    Examples
    --------
    With one radius, random weights give a Matérn hard core of kind 2:

    >>> round(lk.points.ThinnedDiscs(100, 0.05).mean_intensity, 1)
    30.5
    """

    intensity: float
    radius: Any
    weight: Any = "random"
    _: KW_ONLY
    pairwise: bool = False

    def __post_init__(self) -> None:
        super().__post_init__()
        if not callable(self.weight):
            validate.choice("weight", self.weight, _RULES)

    def simulate(self, window: Window, *, rng: Seed = None) -> PointPattern:
        """The centers that stay in `window`, marked with their ``radius``; outsiders compete."""
        random = streams.generator(rng)
        _, xy, radius = self._propose(window, 2, random)
        if len(xy):
            must_fit(len(xy) * self.intensity * 4 * np.pi * np.mean(radius**2))
        chance, kept = random.random(len(xy)), window.contains(xy)
        for pair in _overlapping(xy, radius):
            u = random.random(pair.shape) if self.pairwise else chance[pair]
            first, second = self._weights(radius[pair], u)
            kept[pair[0, first <= second]] = kept[pair[1, second <= first]] = False
        return PointPattern(xy[kept], window, {"radius": radius[kept]})

    def retention(self, radius: ArrayLike) -> Floats:
        """The probability that a disc of this radius stays, by numerical integration."""
        own = as_distances(radius, "radius")[..., None]
        # A rival's cells are the halves of a disc's own, so their nodes never meet.
        (levels, shares), (u, u_shares) = _cells(2 * _RADIUS_CELLS), _cells(2 * _CHANCE_CELLS)
        rivals = self._quantile(levels)[:, None]
        weights = self._weights(*np.broadcast_arrays(rivals, u)).ravel()
        order = np.argsort(weights)
        chances = shares[:, None] * u_shares
        tails = [
            np.r_[(chances * rivals**k).ravel()[order][::-1].cumsum()[::-1], 0] for k in range(3)
        ]
        u, u_shares = _cells(_CHANCE_CELLS)
        first = np.searchsorted(weights[order], self._weights(*np.broadcast_arrays(own, u)))
        area = np.pi * (own**2 * tails[0][first] + 2 * own * tails[1][first] + tails[2][first])
        if self.pairwise:
            return np.exp(-self.intensity * area @ u_shares)
        return np.exp(-self.intensity * area) @ u_shares

    @property
    def mean_intensity(self) -> float:
        """The expected number of discs per unit area, after thinning."""
        return self.intensity * float(self._kept()[1].sum())

    def radius_distribution(self, radius: ArrayLike) -> Floats:
        """The share of the discs that stay whose radius is at most this."""
        at, (nodes, kept) = as_distances(radius, "radius"), self._kept()
        below = np.r_[0, kept.cumsum()] / kept.sum()
        if isinstance(self.radius, float):
            return below[np.searchsorted(nodes, at, side="right")]
        return np.interp(self.radius.cdf(at), np.r_[0, _cells(_RADIUS_CELLS)[1].cumsum()], below)

    def _kept(self) -> tuple[Floats, Floats]:
        levels, shares = _cells(_RADIUS_CELLS)
        nodes = self._quantile(levels)
        return nodes, shares * self.retention(nodes)

    def _weights(self, radius: Floats, u: Floats) -> Floats:
        rule = self.weight if callable(self.weight) else _RULES[self.weight]
        return np.broadcast_to(validate.finite("The result of weight", rule(radius, u)), u.shape)


def _cells(count: int) -> tuple[Floats, Floats]:
    """Nodes and widths of cells of (0, 1), which are finer toward both ends."""
    marks = (1 - np.cos(np.linspace(0, np.pi, 2 * count + 1))) / 2
    return marks[1::2], np.diff(marks[::2])


def _overlapping(xy: Floats, radius: Floats) -> Iterator[Integers]:
    """Arrays (2, pairs). Each class of size looks only as far as it needs, among smaller discs."""
    from scipy.spatial import KDTree

    rows = np.argsort(-radius, kind="stable")
    while len(rows):
        largest = radius[rows[0]]
        count = (
            len(rows) if len(rows) < 64 else max(np.count_nonzero(radius[rows] > largest / 2), 1)
        )
        count = count if largest > 0 else len(rows)
        trees = [KDTree(xy[part], balanced_tree=False) for part in (rows[:count], rows)]
        found = trees[0].sparse_distance_matrix(trees[1], 2 * largest, output_type="ndarray")
        pair = rows[np.array([found["i"], found["j"]])]
        pair = pair[:, (found["i"] < found["j"]) & (found["v"] < radius[pair].sum(axis=0))]
        yield pair[:, np.lexsort(pair)]
        rows = rows[count:]
