"""The log Gaussian Cox process."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from lecturekit import geostat
from lecturekit.core import streams, validate
from lecturekit.core.pattern import PointPattern
from lecturekit.core.raster import Raster
from lecturekit.core.types import Floats, Seed
from lecturekit.core.window import Window, as_window
from lecturekit.cox._cells import Cells, called, simulation_cells

_MOST_TRIES = 2000
_DIRECTIONS = (np.arange(24) + 0.5) * np.pi / 24


@dataclass(frozen=True)
class LogGaussian:
    r"""Poisson points with the intensity :math:`e^Y`, where Y is a Gaussian field.

    With the mean :math:`\mu` and the covariance C, the intensity is :math:`e^{\mu + C(0)/2}` and
    the pair correlation :math:`e^{C(r)}` (Waagepetersen, 1997).

    Parameters
    ----------
    mean : float, callable or xarray.DataArray
        Of Y, the log of points per unit area: a number, a function ``f(x, y)`` or a raster.
    covariance : Covariance
        Any model of :mod:`lecturekit.geostat`, without a nugget.

    Examples
    --------
    >>> model = lk.cox.LogGaussian(4.0, lk.geostat.Exponential(1.0, 0.05))
    >>> round(model.mean_intensity), model.pair_correlation([0, 1]).round(2)
    (90, array([2.72, 1.  ]))
    """

    mean: Any
    covariance: Any

    def __post_init__(self) -> None:
        object.__setattr__(self, "mean", checked_mean("mean", self.mean))
        checked_covariance("covariance", self.covariance)

    def simulate(
        self,
        window: Window,
        *,
        n: int | None = None,
        shape: tuple[int, int] | None = None,
        return_field: bool = False,
        rng: Seed = None,
    ) -> Any:
        """One pattern; or with `return_field`, the pattern and the raster of Y.

        Parameters
        ----------
        window : Window
            Where to simulate.
        n : int, optional
            Condition on the number of points. Fields are drawn until one is accepted, so that
            those which make n likely are favored, as they must be.
        shape : (int, int), optional
            Y is constant on these cells. By default a cell is an eighth of the covariance's
            scale (half, for a cardinal sine), with 64 to 1,024 along the longer side.
        return_field : bool
            Also return Y.
        rng : int, numpy.random.Generator or None
            The source of randomness.
        """
        window, random = as_window(window), streams.generator(rng)
        cells = simulation_cells(window, shape, [self.covariance])
        mean = cells.mean(self.mean)
        field: Floats
        if n is None:
            field = mean + cells.draw(self.covariance, random)
        else:
            field = self._field_given(validate.count("n", n), mean, cells, random)
        pattern = PointPattern(cells.scatter(field, random, n), window)
        return (pattern, cells.label(field, "field")) if return_field else pattern

    def given_count(self, n: int) -> "GivenCount":
        """The model whose ``simulate`` always has `n` points, for a conditional envelope."""
        return GivenCount(self, validate.size("n", n))

    @property
    def mean_intensity(self) -> float:
        """The expected number of points per unit area, if the mean is a constant."""
        if not isinstance(self.mean, float):
            raise TypeError(
                "This model's mean varies, so it has no one intensity; see intensity_at."
            )
        return math.exp(self.mean + self.covariance.sill / 2)

    def intensity_at(self, xy: ArrayLike) -> Floats:
        """The expected number of points per unit area at each row of `xy`."""
        return np.exp(
            _mean_at(self.mean, validate.coordinates("xy", xy)) + self.covariance.sill / 2
        )

    def pair_correlation(self, r: ArrayLike) -> Floats:
        """g at the distances r; if the covariance is anisotropic, its mean over directions."""
        return around(self.covariance, r, [self.covariance])

    def k_function(self, r: ArrayLike) -> Floats:
        r""":math:`2\pi \int_0^r s\,g(s)\,ds`."""
        return integrated(self.pair_correlation, r)

    def product_density(self, xy: ArrayLike) -> float:
        r"""The density of finding a point at each row of `xy`, all of them distinct.

        It is the product of their intensities and of g over all their pairs.
        """
        places = validate.coordinates("xy", xy)
        total = _mean_at(self.mean, places).sum() + self.covariance.matrix(places).sum() / 2
        return float(np.exp(total))

    def _field_given(self, n: int, mean: Floats, cells: Cells, rng: np.random.Generator) -> Floats:
        """By rejection: the Poisson chance of n, over its top, where n points are expected."""
        for _ in range(_MOST_TRIES):
            field = mean + cells.draw(self.covariance, rng)
            total = float(cells.expected(field).sum())
            log_chance = n - total + (n * math.log(max(total, 1e-300) / n) if n else 0)
            if -rng.standard_exponential() < log_chance:
                return field
        raise ValueError(
            f"n = {n:,} is too unlikely under this model: none of {_MOST_TRIES:,} fields was "
            f"accepted, and the last expects {total:.3g} points."
        )


@dataclass(frozen=True)
class GivenCount:
    """A log Gaussian Cox process, given that it has `n` points in the window."""

    model: LogGaussian
    n: int

    def simulate(self, window: Window, *, rng: Seed = None) -> PointPattern:
        """One realization in `window`."""
        return self.model.simulate(window, n=self.n, rng=rng)


def checked_mean(name: str, mean: Any) -> Any:
    if callable(mean):
        return mean
    if np.ndim(mean) == 0:
        return validate.number(name, mean)
    if np.isinf(Raster.of(name, mean).values).any():
        raise ValueError(f"{name} must be finite, but has an infinite cell.")
    return mean.copy() if isinstance(mean, xr.DataArray) else np.array(mean, dtype=float)


def checked_covariance(name: str, covariance: Any) -> None:
    if not isinstance(covariance, geostat.Covariance | geostat.CovarianceSum):
        raise TypeError(
            f"{name} must be a model with its parameters, such as lk.geostat.Exponential(1, 0.1), "
            f"not a {type(covariance).__name__}."
        )
    if covariance.nugget:
        raise ValueError(
            f"{name} has a nugget, which no continuous field has: its effect would depend on the "
            "grid. Add a model with a short scale instead."
        )


def _mean_at(mean: Any, xy: Floats) -> Floats:
    if isinstance(mean, float):
        return np.full(len(xy), mean)
    if callable(mean):
        return called(mean, xy)
    return validate.finite("mean", Raster.of("mean", mean).at(xy))


def around(covariance: Callable[..., Floats], r: ArrayLike, parts: list[Any]) -> Floats:
    """The mean of exp(covariance) on the circles of radius r."""
    distances = _distances(r)
    if all(part.ratio == 1 for model in parts for part in model._parts):
        return np.exp(covariance(distances))
    lags = (np.multiply.outer(distances, f(_DIRECTIONS)) for f in (np.cos, np.sin))
    return np.exp(covariance(*lags)).mean(axis=-1)


def integrated(g: Callable[[Floats], Floats], r: ArrayLike) -> Floats:
    """K from g, by Gauss-Legendre on pieces that shrink toward 0."""
    distances = _distances(r)
    top = distances.max(initial=0)
    ends = np.unique(
        np.r_[distances.ravel(), top * np.linspace(0, 1, 65), top * 0.7 ** np.arange(60)]
    )
    nodes, weights = np.polynomial.legendre.leggauss(5)
    half = np.diff(ends)[:, None] / 2
    s = ends[:-1, None] + half * (1 + nodes)
    totals = np.r_[0, np.cumsum((2 * np.pi * s * g(s) * half) @ weights)]
    return totals[np.searchsorted(ends, distances)]


def _distances(r: ArrayLike) -> Floats:
    distances = validate.finite("r", r)
    if (distances < 0).any():
        raise ValueError(f"r must not be negative, but holds {distances.min():g}.")
    return distances
