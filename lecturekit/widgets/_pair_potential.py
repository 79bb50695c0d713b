"""The estimate of an interaction function, under more or less smoothing."""

import math
import warnings

import numpy as np
import xarray as xr

from lecturekit import datasets, gibbs
from lecturekit.core.pattern import PointPattern
from lecturekit.plotting import COLORS, plot
from lecturekit.widgets import _controls
from lecturekit.widgets._controller import Controller
from lecturekit.widgets._map_and_graph import SQUARE
from lecturekit.widgets._pictures import add_graph, figure_png, new_figure

_RADII = {"on cells": 120.0, "off cells": 120.0, "Swedish pines": 18.0, "simulated Strauss": 0.12}
_SMOOTHINGS = (0.0001, 0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 1.0, math.inf)
_STRAUSS = gibbs.Strauss(1, 0.2, 0.06)
_DRAWS = (200, 1000)  # a short search now and then fails from noise alone


def pair_potential(*, seed: int = 0) -> Controller:
    """Estimate the interaction function of a pattern, and see what the smoothing does to it.

    The simulations are a fifth of their usual length, so that the answer comes quickly. A search
    that fails is repeated at full length.

    ``pattern`` holds the points, ``result`` is their :func:`lecturekit.gibbs.pair_potential`, and
    ``model`` the :class:`lecturekit.gibbs.Multiscale` with those steps. Its ``beta`` is not
    estimated, so simulate it with a fixed count.
    """
    return _PairPotentialController(seed)


class _PairPotentialController(Controller):
    def __init__(self, seed: int) -> None:
        controls = {
            "source": _controls.dropdown("pattern", tuple(_RADII)),
            "smoothing": _controls.slow_slider("smoothing σ²", _SMOOTHINGS, 0.01),
            "steps": _controls.dropdown("steps", (6, 12, 24), 12),
            "seed": _controls.seed(seed),
        }
        super().__init__(
            controls,
            alt="A point pattern, and its estimated interaction function with a band",
            width=800,
            book=("smoothing", (0.0001, 0.001, 0.01, 0.1, math.inf)),
        )
        self._estimates: dict[tuple[str, int, int, float], xr.Dataset] = {}
        self._figure = new_figure(8, 3.6)
        self._map = self._figure.add_axes((0.085, 0.15, 0.36, 0.8))
        self._graph = add_graph(self._figure, (0.55, 0.15, 0.43, 0.8))
        self._update(None)

    def _update(self, changed: str | None) -> None:
        if changed in (None, "source", "seed"):
            self.pattern = self._load(self.controls["source"].value)
            self._map.clear()
            plot(self.pattern, self._map, mark=None, size=9)
        self.result = self._estimate(self.controls["smoothing"].value)
        radii, heights = self.result.radii.values, self.result.interaction.values
        self.model = gibbs.Multiscale(1, tuple(radii), tuple(heights))
        self._draw()

    def _load(self, source: str) -> PointPattern:
        if source == "Swedish pines":
            return datasets.swedishpines()
        if source == "simulated Strauss":
            return _STRAUSS.simulate(SQUARE, n=120, periodic=True, rng=self.controls["seed"].value)
        cells = datasets.amacrine()
        return cells[cells.marks["type"] == source.removesuffix(" cells")]

    def _estimate(self, smoothing: float) -> xr.Dataset:
        source, steps, seed = (self.controls[name].value for name in ("source", "steps", "seed"))
        key = source, steps, seed, smoothing
        if key in self._estimates:
            return self._estimates[key]
        for draws in _DRAWS:
            with warnings.catch_warnings():  # the caption says it, also for a remembered estimate
                warnings.filterwarnings("ignore", "The pair potential did not converge")
                self._estimates[key] = gibbs.pair_potential(
                    self.pattern,
                    _RADII[source],
                    steps=steps,
                    smoothing=smoothing,
                    draws=draws,
                    rng=np.random.default_rng([seed, 1]),
                    progress=False,
                )
            if self._estimates[key].converged:
                break
        return self._estimates[key]

    def _draw(self) -> None:
        source, graph, rough = self.controls["source"].value, self._graph, self._estimate(math.inf)
        graph.clear()
        plot(self.result, graph, label="estimate", color=COLORS[0])
        graph.plot(rough.r, rough.interaction, "o", ms=4, color=COLORS[1], label="unsmoothed")
        if source == "simulated Strauss":
            r = np.linspace(0, _RADII[source], 601)[1:]
            graph.plot(r, _STRAUSS.interaction(r), label="truth", color="black")
        # The scale does not depend on the smoothing, so that only the curve moves with the slider.
        top = max(1.8, 1.1 * float(rough.interaction.max()))
        graph.set(xlim=(0, _RADII[source]), ylim=(-0.04, top))
        graph.legend(loc="upper left", fontsize=9, frameon=False)
        caption = (
            f"{len(self.pattern)} points · {int(self.result.pairs.sum())} pairs in "
            f"{self.result.sizes['r']} steps · the band is 95% at each distance"
        )
        if not (self.result.converged and rough.converged):
            caption += " · a search did not converge: try another seed"
        self._show(figure_png(self._figure), caption)
