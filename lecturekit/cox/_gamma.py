"""Cox processes driven by a smoothed gamma field."""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from lecturekit import points
from lecturekit.core import loops, quadrature, streams, validate
from lecturekit.core.jit import inline, kernel
from lecturekit.core.pattern import PointPattern
from lecturekit.core.types import Floats, Integers, Seed
from lecturekit.core.window import Window, as_window
from lecturekit.cox._cells import Cells, cells_of

_REACH = 5  # in standard deviations; the kernel has a millionth of its mass beyond
_SITES_AN_SD = 1.5


@dataclass(frozen=True)
class GammaField:
    r"""Poisson points with the intensity :math:`\sum_c G_c\,k(s - u_c)`, for gamma masses G.

    The kernel k is normal, with this `sd`. The sites :math:`u_c` form a square lattice, `sd` / 1.5
    apart, over the window and 5 `sd` around it. A site of area a has an independent mass with the
    shape ``density * a`` and the mean ``intensity * a``. So a low `density` gives a few high peaks,
    and a high one a level surface. The pair correlation is that of
    :class:`lecturekit.points.Thomas` with as many parents, so
    :func:`lecturekit.points.fit_minimum_contrast` fits it. See Waagepetersen (1997), after Wolpert
    and Ickstadt.

    Parameters
    ----------
    intensity : float
        The expected number of points per unit area.
    density : float
        The gamma law's shape, per unit area.
    sd : float
        The kernel's standard deviation.

    Examples
    --------
    >>> start = lk.cox.GammaField(60, 20, 0.05)
    >>> fit = lk.points.fit_minimum_contrast(lk.datasets.redwood(), start, simulations=0)
    >>> round(fit.model.sd, 3)
    0.047
    """

    intensity: float
    density: float
    sd: float

    def __post_init__(self) -> None:
        for name in ("intensity", "density", "sd"):
            object.__setattr__(self, name, validate.positive(name, getattr(self, name)))

    def simulate(
        self,
        window: Window,
        *,
        shape: tuple[int, int] = (128, 128),
        return_field: bool = False,
        rng: Seed = None,
    ) -> Any:
        """One pattern; or with `return_field`, also its log intensity on a grid of this shape."""
        sites, random = _sites_of(as_window(window), self.sd), streams.generator(rng)
        masses = random.gamma(self.density * sites.area, self.intensity / self.density, sites.shape)
        validate.fits_in_memory(f"{masses.sum():.3g} points", 64 * masses.sum())
        row, column = np.divmod(
            np.repeat(np.arange(masses.size), random.poisson(masses).ravel()), sites.shape[1]
        )
        xy = random.permutation(
            random.normal(np.column_stack([sites.x[column], sites.y[row]]), self.sd)
        )
        pattern = PointPattern(xy[window.contains(xy)], window)
        if not return_field:
            return pattern
        cells = cells_of(window, validate.shape("shape", shape))
        return pattern, cells.label(sites.field(masses, cells), "field")

    @property
    def mean_intensity(self) -> float:
        """The expected number of points per unit area."""
        return self.intensity

    def pair_correlation(self, r: ArrayLike) -> Floats:
        r""":math:`1 + e^{-r^2 / 4\sigma^2} / (4\pi\sigma^2\,\text{density})`."""
        return points.Thomas(self.density, 1, self.sd).pair_correlation(r)

    def k_function(self, r: ArrayLike) -> Floats:
        """The integral of the pair correlation over the disc of radius r."""
        return points.Thomas(self.density, 1, self.sd).k_function(r)


class Sites:
    def __init__(self, window: Window, sd: float) -> None:
        self.sd, self.step = sd, sd / _SITES_AN_SD
        sizes = [
            math.ceil(side / self.step - 1e-9) + int(2 * _REACH * _SITES_AN_SD) + 1
            for side in window.sides
        ]
        validate.fits_in_memory("The lattice of masses", 64.0 * sizes[0] * sizes[1], "Raise sd.")
        self.x, self.y = (
            low - _REACH * sd + self.step * np.arange(n)
            for low, n in zip(window.bounds, sizes, strict=False)
        )
        self.shape, self.area = (sizes[1], sizes[0]), self.step**2

    def field(self, masses: Floats, cells: Cells) -> Floats:
        """The log intensity at the cells' centers."""
        up, across = (
            np.exp(-((np.subtract.outer(cells.grid[axis].values, own) / self.sd) ** 2) / 2)
            for axis, own in (("y", self.y), ("x", self.x))
        )
        return np.log(np.maximum(up @ masses @ across.T / (2 * np.pi * self.sd**2), 1e-300))

    def exposure(self, window: Window) -> Floats:
        """The share of each site's kernel that lies in the window."""
        from scipy.special import ndtr

        fine = (
            (1, 1)
            if window.is_rectangle
            else (min(4 * self.shape[0], 1024), min(4 * self.shape[1], 1024))
        )
        x, y = quadrature.even_edges(window, fine)
        inside = quadrature.clipped_cells(window, x, y)[1] / np.outer(np.diff(y), np.diff(x))
        up, across = (
            np.diff(ndtr((e - own[:, None]) / self.sd)) for e, own in ((y, self.y), (x, self.x))
        )
        return up @ inside @ across.T


_sites_of = lru_cache(maxsize=4)(Sites)


class GammaChain:
    """A :class:`lecturekit.mcmc.Chain`. A step gives each point the site that it came from, and
    then draws every mass from its conjugate gamma law."""

    def __init__(
        self, model: GammaField, pattern: PointPattern, cells: Cells, key: np.uint64
    ) -> None:
        self.model, self._cells, self._key, self.steps = model, cells, key, 0
        self._sites = _sites_of(cells.window, model.sd)
        self._exposure = self._sites.exposure(pattern.window)
        self._masses = np.full(self._sites.shape, model.intensity * self._sites.area)
        self._places = (pattern.xy - (self._sites.x[0], self._sites.y[0])) / self._sites.step

    def advance(self, steps: int = 1, *, progress: bool = True) -> None:
        """Run some sweeps."""
        loops.in_chunks(self._step, steps, progress=progress)

    @property
    def state(self) -> xr.DataArray:
        """The current field: the log of the intensity."""
        return self._cells.label(self._field(), "field")

    def statistics(self) -> dict[str, float]:
        """The ``expected_points`` in the observed window, and the ``largest_mass``."""
        expected = float(np.sum(self._masses * self._exposure))
        return {"expected_points": expected, "largest_mass": float(self._masses.max())}

    def __repr__(self) -> str:
        return f"<chain of {self.model!r}, after {validate.plural(self.steps, 'sweep')}>"

    def _given(self) -> object:
        """The data, by which a checkpoint knows its run."""
        return self._places

    def _field(self) -> Floats:
        return self._sites.field(self._masses, self._cells)

    def _step(self, steps: int) -> None:
        model = self.model
        for _ in range(steps):
            rng = streams.child(self._key, self.steps)
            counts = _assign(self._places, self._masses, rng.random(len(self._places)))
            masses = rng.standard_gamma(model.density * self._sites.area + counts)
            self._masses = masses / (model.density / model.intensity + self._exposure)
            self.steps += 1


@kernel
def _assign(places: Floats, masses: Floats, chances: Floats) -> Integers:
    """How many points each site gets, when each chooses by mass times kernel: first a row."""
    (rows, columns), reach = masses.shape, int(_REACH * _SITES_AN_SD) + 1
    counts = np.zeros(masses.shape, np.int64)
    up, across, weights = np.empty(2 * reach + 1), np.empty(2 * reach + 1), np.empty(2 * reach + 1)
    for k in range(len(places)):
        x, y = places[k, 0], places[k, 1]
        left, top = max(round(x) - reach, 0), max(round(y) - reach, 0)
        wide = min(round(x) + reach + 1, columns) - left
        high = min(round(y) + reach + 1, rows) - top
        for j in range(wide):
            across[j] = math.exp(-(((left + j - x) / _SITES_AN_SD) ** 2) / 2)
        total = 0.0
        for i in range(high):
            up[i] = math.exp(-(((top + i - y) / _SITES_AN_SD) ** 2) / 2)
            row, mass = masses[top + i, left:], 0.0
            for j in range(wide):
                mass += across[j] * row[j]
            weights[i] = up[i] * mass
            total += weights[i]
        down, rest = _pick(weights[:high], chances[k] * total)
        for j in range(wide):
            weights[j] = up[down] * across[j] * masses[top + down, left + j]
        counts[top + down, left + _pick(weights[:wide], rest)[0]] += 1
    return counts


@inline
def _pick(weights: Floats, rest: float) -> tuple[int, float]:
    """With the weights laid end to end: the one in which `rest` falls, and how far into it."""
    for k in range(len(weights) - 1):
        if rest < weights[k]:
            return k, rest
        rest -= weights[k]
    return len(weights) - 1, rest
