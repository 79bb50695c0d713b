"""The Poisson process."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from lecturekit.core import streams, validate
from lecturekit.core.intensity import Intensity, IntensityFunction, intensity_at
from lecturekit.core.pattern import PointPattern
from lecturekit.core.raster import Raster
from lecturekit.core.types import Floats, Seed
from lecturekit.core.window import Window, as_window
from lecturekit.points._theory import as_distances, must_fit, poisson_points

_PROBES = 20_000
_HEADROOM = 1.2
_MOST_RESTARTS = 10


@dataclass(frozen=True, repr=False)
class Poisson:
    r"""Points that ignore each other.

    Counts in disjoint regions are independent, and the count in :math:`B` is Poisson with mean
    :math:`\int_B \lambda(s)\,ds` (Diggle, 1983).

    Parameters
    ----------
    intensity : float, callable or xarray.DataArray
        :math:`\lambda`, in points per unit area. A function is called as ``f(x, y)`` with two
        arrays, inside the window only. A raster has dims ``("y", "x")``, covers the window and
        is constant on each cell; a cell whose center is outside the window may be NaN, and then
        takes its nearest neighbor's value. In a plain image, x is the column and y the row.
    maximum : float, optional
        For a function: a value that it never exceeds in the window. By default one is searched
        for from 20,000 places, which can miss a peak narrower than a 500th of the window.

    Examples
    --------
    >>> window = lk.Window.rectangle((0, 1), (0, 1))
    >>> pattern = lk.points.Poisson(lambda x, y: 2000 * x).simulate(window, rng=1)
    >>> round(float(pattern.xy[:, 0].mean()), 1)  # theory: 2/3
    0.7
    """

    intensity: Intensity
    maximum: float | None = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        if self.maximum is not None:
            validate.number("maximum", self.maximum, minimum=0)
        if callable(self.intensity):
            return
        if np.ndim(self.intensity) == 0:
            object.__setattr__(
                self, "intensity", validate.number("intensity", self.intensity, minimum=0)
            )
            return
        values = Raster.of("intensity", self.intensity).values
        bad = values[(values < 0) | np.isinf(values)]
        if len(bad):
            raise ValueError(f"intensity must be finite and not negative, but a cell is {bad[0]}.")

    def simulate(self, window: Window, *, rng: Seed = None) -> PointPattern:
        """One realization in `window`; it may be empty."""
        window, random = as_window(window), streams.generator(rng)
        if callable(self.intensity):
            xy = _by_thinning(self.intensity, self.maximum, window, random)
        elif isinstance(self.intensity, float):
            xy = poisson_points(self.intensity, window, random)
        else:
            xy = _cell_by_cell(Raster.of("intensity", self.intensity), window, random)
        return PointPattern(xy, window)

    @property
    def mean_intensity(self) -> float:
        """The intensity, if it is a constant."""
        return validate.number("intensity", self.intensity)

    def k_function(self, r: ArrayLike) -> Floats:
        """The area of a disc of radius r."""
        return np.pi * as_distances(r) ** 2

    def pair_correlation(self, r: ArrayLike) -> Floats:
        """1 at every r."""
        return np.ones(as_distances(r).shape)

    def __repr__(self) -> str:
        if callable(self.intensity):
            shown = f"<function {getattr(self.intensity, '__name__', 'object')}>"
        elif isinstance(self.intensity, float):
            shown = f"{self.intensity:g}"
        else:
            shown = "<raster {} x {}>".format(*np.shape(self.intensity))
        bound = "" if self.maximum is None else f", maximum={self.maximum:g}"
        return f"Poisson(intensity={shown}{bound})"


def _by_thinning(
    function: IntensityFunction, maximum: float | None, window: Window, rng: np.random.Generator
) -> Floats:
    bound = _HEADROOM * _highest_value(function, window) if maximum is None else maximum
    for _ in range(_MOST_RESTARTS):
        xy = poisson_points(bound, window, rng)
        values = intensity_at(function, xy, window)
        highest = values.max(initial=0)
        if highest <= bound:
            return xy[rng.random(len(xy)) * bound < values]
        if maximum is not None:
            raise ValueError(
                f"maximum is {maximum:g}, but intensity reaches {highest:g}: raise it."
            )
        bound = 2 * highest
    raise ValueError(f"intensity seems unbounded (it reaches {highest:g}): cap it with np.minimum.")


def _highest_value(function: IntensityFunction, window: Window) -> float:
    """Look everywhere, then ever closer around the best place."""
    rng = np.random.default_rng(0)  # the same bound on every call
    xy = window.sample(_PROBES, rng=rng)
    spread = 2 * np.sqrt(window.area / _PROBES)
    for zoom in range(4):
        values = intensity_at(function, xy, window)
        best = xy[values.argmax()]
        xy = np.vstack([best, best + spread / 4**zoom * rng.uniform(-1, 1, (200, 2))])
        xy = xy[window.contains(xy)]
    return float(values.max())


def _cell_by_cell(raster: Raster, window: Window, rng: np.random.Generator) -> Floats:
    raster = raster.over("intensity", window)
    left, bottom, right, top = window.bounds
    x, y = raster.x_edges.clip(left, right), raster.y_edges.clip(bottom, top)
    expected = raster.values * np.outer(np.diff(y), np.diff(x))
    must_fit(expected.sum())
    cells = rng.permutation(np.repeat(np.arange(expected.size), rng.poisson(expected).ravel()))
    row, column = np.divmod(cells, expected.shape[1])
    xy = np.column_stack([rng.uniform(x[column], x[column + 1]), rng.uniform(y[row], y[row + 1])])
    return xy[window.contains(xy)]
