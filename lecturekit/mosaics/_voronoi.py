"""Intensities that are constant on the cells of a random Voronoi diagram."""

import math
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np
import xarray as xr

from lecturekit.core import cells, geometry, loops, streams, validate
from lecturekit.core.pattern import PointPattern
from lecturekit.core.types import Floats, Seed
from lecturekit.core.window import Window, as_window
from lecturekit.mcmc import Chain
from lecturekit.mosaics import _voronoi_moves
from lecturekit.mosaics._polygons import MOST_CORNERS
from lecturekit.mosaics._voronoi_moves import CELLS, STEPS, Data, Mosaic, Prior

_SWEEPS = 150


@dataclass(frozen=True)
class Voronoi:
    r"""A log intensity that is level on each cell of a Voronoi diagram (Heikkinen and Arjas, 1998).

    The n generators x, at least one, lie in the window's bounding box. Two cells are neighbors if
    they share a side within it, and the levels l have the conditional autoregression

    .. math:: h(l; x) = (2\pi\sigma^2)^{-n/2} \exp\Big(-\frac{1}{2\sigma^2}
              \Big(\sum_k (l_k - \mu)^2 + w \sum_{j \sim k} (l_j - l_k)^2\Big)\Big).

    Its integral is :math:`\det(I + wL)^{-1/2}`, for the Laplacian L of the neighbors' graph.

    Parameters
    ----------
    cells : float
        :math:`\kappa`, in generators per unit area.
    mean, sd : float
        :math:`\mu` and :math:`\sigma`.
    smoothing : float
        w, zero or more.
    prior : {"hierarchical", "joint"}
        ``"hierarchical"``: x is a Poisson process, and l has the density h divided by its
        integral, which is computed exactly, at a cost that grows with n. ``"joint"``: the density
        is :math:`\kappa^n h(l; x)` (Waagepetersen, 1997). Every move is then local, but the
        integral acts as a penalty on x, and there are fewer cells.
    """

    cells: float
    mean: float
    sd: float
    smoothing: float = 1.0
    _: KW_ONLY
    prior: str = "hierarchical"

    def __post_init__(self) -> None:
        validate.choice("prior", self.prior, ("hierarchical", "joint"))
        self.__dict__.update(
            cells=validate.positive("cells", self.cells),
            mean=validate.number("mean", self.mean),
            sd=validate.positive("sd", self.sd),
            smoothing=validate.number("smoothing", self.smoothing, minimum=0),
        )
        if abs(self.mean) + 8 * self.sd > 600:
            raise ValueError("mean and sd are those of a log intensity, and these would overflow.")

    def chain(
        self, window: Window, *, start: PointPattern | None = None, rng: Seed = None
    ) -> Chain:
        """A sampler of the prior. A step proposes a new level, a shift, a birth or a death.

        Its state, and `start`, is the pattern of generators, marked with their ``level``. Its
        statistics are the number of ``cells`` and the ``mean_level``; given data, also the
        ``expected_points`` and the ``log_likelihood``. ``field(shape)`` is its current raster,
        and it has its ``model`` and its number of ``steps``.
        """
        return VoronoiChain(self, as_window(window), None, start, streams.generator(rng))

    def simulate(
        self,
        window: Window,
        *,
        shape: tuple[int, int] = (128, 128),
        return_field: bool = False,
        rng: Seed = None,
    ) -> Any:
        """Poisson points from the intensity after 150 steps a cell; with `return_field`, also its
        logarithm on a grid of this shape."""
        random = streams.generator(rng)
        chain: Any = self.chain(window, rng=random)
        chain.advance(_SWEEPS * (10 + len(chain.state)))
        top = chain._mosaic.levels[: chain._mosaic.counts[CELLS]].max()
        validate.fits_in_memory(
            "These points", 100 * window.area * math.exp(top), "Lower the mean."
        )
        xy = window.sample(random.poisson(window.area * math.exp(top)), rng=random)
        pattern = PointPattern(
            xy[random.random(len(xy)) < np.exp(chain._levels_at(xy) - top)], window
        )
        return (pattern, chain.field(shape)) if return_field else pattern


class VoronoiChain:
    """A :class:`lecturekit.mcmc.Chain`; without a `pattern`, of the prior."""

    def __init__(
        self,
        model: Voronoi,
        window: Window,
        pattern: PointPattern | None,
        start: Any,
        rng: np.random.Generator,
    ) -> None:
        self.model, self._window, self._key, self._chunk = model, window, streams.new_key(rng), 1
        left, bottom, right, top = window.bounds
        self._box = Window.rectangle((left, right), (bottom, top), unit=window.unit)
        expected, exact = model.cells * self._box.area, model.prior == "hierarchical"
        validate.fits_in_memory(
            f"Some {expected:.3g} cells", (200 + 16 * exact * expected) * expected, "Lower cells."
        )
        self._prior = Prior(expected, model.mean, model.sd, model.smoothing, exact)
        if start is None:
            expected /= 1 if exact else math.sqrt(1 + 5 * model.smoothing)
            xy = self._box.sample(max(rng.poisson(expected), 1), rng=rng)
            levels: Floats = np.full(len(xy), model.mean)
        else:
            validate.instance("start", start, PointPattern, "Pass another chain's state.")
            if "level" not in start.marks or not 0 < len(start) == len(np.unique(start.xy, axis=0)):
                raise ValueError(
                    "start needs one generator or more, all distinct, with the mark 'level'."
                )
            xy = PointPattern(start.xy, self._box).xy
            levels = validate.finite("level", start.marks["level"])
            if np.abs(levels).max() > 600:
                raise ValueError("start's levels are log intensities, and these would overflow.")
        size, grid = 2 * len(xy) + 64, cells.make_grid(window.bounds, 0, expected / 3, False)
        self._mosaic = Mosaic(
            grid,
            cells.make_points(grid, xy, size),
            np.pad(levels, (0, size - len(xy))),
            np.array([len(xy), 0]),
            np.zeros(1),
            cells.make_near(size),
            np.empty((3, MOST_CORNERS, 3)),
        )
        seen = np.empty((0, 2)) if pattern is None else pattern.xy
        data_grid = cells.make_grid(window.bounds, 0, len(seen) / 4, False)
        self._data = Data(
            pattern is not None,
            data_grid,
            cells.make_points(data_grid, seen, len(seen) + 1),
            cells.make_near(len(seen) + 1),
            np.empty((0, 4))
            if window.is_rectangle
            else np.array(geometry.edges(window.geometry), order="C"),
        )
        if exact:
            self._mosaic.log_determinant[0] = _voronoi_moves.log_determinant(
                self._mosaic, model.smoothing, len(xy), -1
            )

    def advance(self, steps: int = 1, *, progress: bool = True) -> None:
        """Make some proposals."""
        self._chunk = loops.in_chunks(self._step, steps, progress=progress, size=self._chunk)

    @property
    def steps(self) -> int:
        """The number of proposals so far."""
        return int(self._mosaic.counts[STEPS])

    @property
    def state(self) -> PointPattern:
        """The generators, marked with their ``level``."""
        mosaic, n = self._mosaic, self._mosaic.counts[CELLS]
        return PointPattern(mosaic.points.xy[:n], self._box, {"level": mosaic.levels[:n].copy()})

    def field(self, shape: tuple[int, int] = (128, 128)) -> xr.DataArray:
        """The current log intensity, on the window's grid."""
        grid = self._window.grid(shape)
        levels = self._levels_at(np.stack(np.meshgrid(grid.x, grid.y), axis=-1))
        return grid.copy(data=np.where(grid, levels, np.nan)).rename("field")

    def statistics(self) -> dict[str, float]:
        """See :meth:`Voronoi.chain`."""
        n = int(self._mosaic.counts[CELLS])
        values = {"cells": float(n), "mean_level": float(self._mosaic.levels[:n].mean())}
        if self._data.observed:
            values["expected_points"], values["log_likelihood"] = _voronoi_moves.totals(
                self._data, self._mosaic
            )
        return values

    def __repr__(self) -> str:
        n, steps = int(self._mosaic.counts[CELLS]), validate.plural(self.steps, "step")
        return f"<Voronoi chain with {validate.plural(n, 'cell')}, after {steps}>"

    def _given(self) -> object:
        """The data, by which a checkpoint knows its run."""
        return self._data.points.xy

    def _levels_at(self, xy: Floats) -> Floats:
        from scipy.spatial import KDTree

        return self._mosaic.levels[
            KDTree(self._mosaic.points.xy[: self._mosaic.counts[CELLS]]).query(xy)[1]
        ]

    def _step(self, steps: int) -> None:
        until, listed = self.steps + steps, np.empty(MOST_CORNERS + 1, np.int64)
        while self.steps < until:
            mosaic = self._mosaic
            if mosaic.counts[CELLS] >= (size := len(mosaic.levels)) - 2:
                self._mosaic = mosaic._replace(
                    points=cells.enlarged(mosaic.points, 2 * size),
                    levels=np.pad(mosaic.levels, (0, size)),
                    near=cells.make_near(2 * size),
                )
            _voronoi_moves.run(self._prior, self._data, self._mosaic, listed, self._key, until)
