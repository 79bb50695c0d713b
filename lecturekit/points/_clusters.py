"""Cluster processes: unseen parents scatter their offspring."""

import numbers
from abc import ABC, abstractmethod
from dataclasses import KW_ONLY, dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from lecturekit.core import streams, validate
from lecturekit.core.pattern import PointPattern, adopt
from lecturekit.core.types import Floats, Integers, Seed
from lecturekit.core.window import Window, as_window
from lecturekit.points._theory import (
    as_distances,
    check_fields,
    enlarged,
    lens_share,
    must_fit,
    poisson_points,
)

_NORMAL_REACH = 6  # standard deviations; one offspring in a billion crosses a side from farther


class ClusterProcess(ABC):
    parents: float

    def simulate(self, window: Window, *, return_parents: bool = False, rng: Seed = None) -> Any:
        """The offspring in `window`, including those of parents outside it.

        With `return_parents`, the result is a pair: the offspring, marked with the row of their
        ``parent``, and the parents, in a larger window.
        """
        window, random = as_window(window), streams.generator(rng)
        around = enlarged(window, self._reach())
        must_fit(self.parents * around.area * (1 + self._moments()[0]), 96)
        centers = poisson_points(self.parents, around, random)
        counts = self._counts(random, len(centers))
        xy = np.repeat(centers, counts, axis=0)
        xy += self._steps(random, len(xy))
        inside = window._covers(xy)
        if not return_parents:
            return adopt(xy.compress(inside, axis=0), window)
        marks = {"parent": np.repeat(np.arange(len(centers)), counts)[inside]}
        return PointPattern(xy[inside], window, marks), PointPattern(centers, around)

    @property
    def mean_intensity(self) -> float:
        """The expected number of offspring per unit area."""
        return self.parents * self._moments()[0]

    def k_function(self, r: ArrayLike) -> Floats:
        """The exact K: the Poisson value, plus a term for the siblings within r."""
        r = as_distances(r)
        return np.pi * r**2 + self._siblings() * self._gap_law(r)[0]

    def pair_correlation(self, r: ArrayLike) -> Floats:
        """The exact pair correlation."""
        return 1 + self._siblings() * self._gap_law(as_distances(r))[1]

    def _siblings(self) -> float:
        mean, pairs = self._moments()
        if self.mean_intensity == 0:
            raise ValueError("A process without points has no K or pair correlation.")
        return pairs / (self.parents * mean**2)

    @abstractmethod
    def _moments(self) -> tuple[float, float]:
        """E N and E N (N - 1), for the number N of a parent's offspring."""

    @abstractmethod
    def _counts(self, rng: np.random.Generator, size: int) -> Integers: ...

    @abstractmethod
    def _steps(self, rng: np.random.Generator, size: int) -> Floats: ...

    @abstractmethod
    def _reach(self) -> float: ...

    @abstractmethod
    def _gap_law(self, r: Floats) -> tuple[Floats, Floats]:
        """For the vector between two siblings: the chance of a length up to r, and its density."""


def _normal_gaps(r: Floats, sd: float) -> tuple[Floats, Floats]:
    exponent = -(r**2) / (4 * sd**2)
    return -np.expm1(exponent), np.exp(exponent) / (4 * np.pi * sd**2)


@dataclass(frozen=True)
class NeymanScott(ClusterProcess):
    r"""Poisson parents, each with any number of offspring, scattered independently around it.

    With N offspring a parent, and H(r) the chance that two siblings lie within r,
    :math:`K(r) = \pi r^2 + \frac{E\,N(N-1)}{\kappa (E N)^2} H(r)` (Stoyan et al., 1995). K and the
    pair correlation are offered for normal scatter.

    Parameters
    ----------
    parents : float
        Their intensity :math:`\kappa`.
    offspring : int or a frozen ``scipy.stats`` law
        A fixed number for every parent, or the law of the number.
    scatter : float or callable
        The standard deviation of normal steps, or ``scatter(rng, n)``, which gives n steps as an
        array of shape (n, 2).
    reach : float, optional
        With a function: the longest step. Parents are simulated this far beyond the window.

    Examples
    --------
    >>> lk.points.NeymanScott(50, offspring=2, scatter=0.01).mean_intensity
    100.0
    """

    parents: float
    offspring: Any
    scatter: Any
    _: KW_ONLY
    reach: float | None = None

    def __post_init__(self) -> None:
        check_fields(self, others=("parents",))
        if isinstance(self.offspring, numbers.Integral):
            validate.count("offspring", self.offspring)
        elif not hasattr(self.offspring, "pmf") or self.offspring.support()[0] < 0:
            raise TypeError(
                "offspring must be a whole number, or a law of counts such as "
                f"scipy.stats.poisson(4), but is {self.offspring!r}."
            )
        if callable(self.scatter) and self.reach is None:
            raise ValueError("With a function as scatter, give reach: the longest step.")
        check_fields(self, positive=("reach",) if callable(self.scatter) else ("scatter",))

    def _moments(self) -> tuple[float, float]:
        if isinstance(self.offspring, numbers.Integral):
            mean, variance = float(self.offspring), 0.0
        else:
            mean, variance = float(self.offspring.mean()), float(self.offspring.var())
        return mean, variance + mean * (mean - 1)

    def _counts(self, rng: np.random.Generator, size: int) -> Integers:
        if isinstance(self.offspring, numbers.Integral):
            return np.full(size, self.offspring)
        return self.offspring.rvs(size=size, random_state=rng).astype(int)

    def _steps(self, rng: np.random.Generator, size: int) -> Floats:
        if not callable(self.scatter):
            return rng.normal(0, self.scatter, (size, 2))
        steps = validate.coordinates("The result of scatter", self.scatter(rng, size))
        if len(steps) != size:
            raise ValueError(f"scatter was asked for {size} steps, but gave {len(steps)}.")
        if (longest := np.abs(steps).max(initial=0)) > self._reach():
            raise ValueError(f"reach is {self.reach:g}, but scatter gave a step of {longest:g}.")
        return steps

    def _reach(self) -> float:
        return float(self.reach or 0) if callable(self.scatter) else _NORMAL_REACH * self.scatter

    def _gap_law(self, r: Floats) -> tuple[Floats, Floats]:
        if callable(self.scatter):
            raise ValueError("There is no formula for a scatter of your own: simulate instead.")
        return _normal_gaps(r, self.scatter)


class _PoissonOffspring(ClusterProcess):
    offspring: float

    def _moments(self) -> tuple[float, float]:
        return self.offspring, self.offspring**2

    def _counts(self, rng: np.random.Generator, size: int) -> Integers:
        return rng.poisson(self.offspring, size)

    @classmethod
    def _guess(cls, intensity: float, distance: float) -> Self:
        return cls(intensity / 5, 5.0, distance / 5)  # type: ignore[call-arg]


@dataclass(frozen=True)
class Thomas(_PoissonOffspring):
    r"""Poisson numbers of offspring, with normal scatter.

    :math:`K(r) = \pi r^2 + (1 - e^{-r^2/4\sigma^2})/\kappa` (Stoyan et al., 1995).

    Parameters
    ----------
    parents : float
        Their intensity :math:`\kappa`.
    offspring : float
        The mean number a parent.
    sd : float
        :math:`\sigma`, in each coordinate.

    Examples
    --------
    >>> lk.points.Thomas(25, 4, 0.05).k_function([0.1]).round(4)
    array([0.0567])
    """

    parents: float
    offspring: float
    sd: float

    def __post_init__(self) -> None:
        check_fields(self, positive=("sd",), others=("parents", "offspring"))

    def _steps(self, rng: np.random.Generator, size: int) -> Floats:
        return rng.normal(0, self.sd, (size, 2))

    def _reach(self) -> float:
        return _NORMAL_REACH * self.sd

    def _gap_law(self, r: Floats) -> tuple[Floats, Floats]:
        return _normal_gaps(r, self.sd)


@dataclass(frozen=True)
class MaternCluster(_PoissonOffspring):
    """As :class:`Thomas`, but the offspring are uniform in a disc of this `radius`."""

    parents: float
    offspring: float
    radius: float

    def __post_init__(self) -> None:
        check_fields(self, positive=("radius",), others=("parents", "offspring"))

    def _steps(self, rng: np.random.Generator, size: int) -> Floats:
        length, angle = self.radius * np.sqrt(rng.random(size)), 2 * np.pi * rng.random(size)
        return np.column_stack([length * np.cos(angle), length * np.sin(angle)])

    def _reach(self) -> float:
        return self.radius

    def _gap_law(self, r: Floats) -> tuple[Floats, Floats]:
        z = np.minimum(r / (2 * self.radius), 1)
        rest = 2 * np.arcsin(z) - 2 * z * (1 + 2 * z * z) * np.sqrt(1 - z * z)
        within = (8 * z * z * np.arccos(z) + rest) / np.pi
        return within, lens_share(r, self.radius) / (np.pi * self.radius**2)
