"""A kernel estimate of the intensity, beside the inhomogeneous L function that it gives."""

from functools import partial

import numpy as np

from lecturekit import datasets, points
from lecturekit.core.pattern import PointPattern
from lecturekit.core.types import Floats
from lecturekit.plotting import COLORS, plot
from lecturekit.widgets import _controls
from lecturekit.widgets._controller import Controller
from lecturekit.widgets._map_and_graph import SQUARE, MapAndGraph

_DATA = ("adult longleaf pines", "Japanese pines")
_SIMULATED = ("trend", "trend and clusters")
_CORRECTIONS = ("uniform", "diggle", "none")


def smoothing(*, seed: int = 0) -> Controller:
    """Smooth a real or simulated pattern, and see what the bandwidth does to the inhomogeneous L.

    The bandwidth is set in percent of the window's side.

    ``pattern`` holds the points, ``result`` is their :func:`lecturekit.points.kernel_intensity`,
    ``model`` the Poisson process of that intensity, and ``curve`` the
    :func:`lecturekit.points.l_function` that it gives.
    """
    return _SmoothingController(seed)


def _trend(x: Floats, y: Floats) -> Floats:
    return 600 * np.exp(-2 * x)


class _SmoothingController(Controller):
    def __init__(self, seed: int) -> None:
        controls = {
            "source": _controls.dropdown("pattern", _DATA + _SIMULATED),
            "bandwidth": _controls.slider("bandwidth, %", 6, 1, 50, 0.5),
            "correction": _controls.dropdown("correction", _CORRECTIONS),
            "seed": _controls.seed(seed),
        }
        super().__init__(
            controls,
            alt="Points on their kernel intensity, and the inhomogeneous L function that it gives",
            width=800,
            book=("bandwidth", (1, 2, 3, 4, 6, 8, 12, 16, 25, 50)),
        )
        self._view = MapAndGraph((0.075, 0.2, 0.34, 0.74), (0.65, 0.23, 0.335, 0.68))
        self._update(None)

    def _update(self, changed: str | None) -> None:
        source = self.controls["source"].value
        self.controls["seed"].disabled = source in _DATA
        if changed in (None, "source", "seed"):
            self.pattern = self._load(source)
            self._references = {"constant intensity": points.l_function(self.pattern)}
            if source in _SIMULATED:
                true = points.l_function(self.pattern, intensity=_trend)
                self._references["true intensity"] = true
        bandwidth = self.controls["bandwidth"].value / 100 * min(self.pattern.window.sides)
        correction = self.controls["correction"].value
        self.result = points.kernel_intensity(self.pattern, bandwidth, correction=correction)
        self.model = points.Poisson(self.result)
        self.curve = points.l_function(self.pattern, intensity=self.result)
        self._draw(bandwidth)

    def _load(self, source: str) -> PointPattern:
        rng = np.random.default_rng(self.controls["seed"].value)
        if source == "trend":
            return points.Poisson(_trend, maximum=600).simulate(SQUARE, rng=rng)
        if source == "trend and clusters":
            clusters = points.Thomas(100, 6, 0.025).simulate(SQUARE, rng=rng)
            return points.thin(clusters, lambda x, y: _trend(x, y) / 600, rng=rng)
        if source == "Japanese pines":
            return datasets.japanesepines()
        pines = datasets.longleaf()
        return pines[pines.marks["diameter"] >= 30]

    def _draw(self, bandwidth: float) -> None:
        window = self.pattern.window
        self._view.clear()
        plot(self.result, self._view.map, cmap="Blues", limits=(0, float(self.result.max())))
        plot(self.pattern, self._view.map, color=COLORS[1], size=7)
        draw = partial(plot, ax=self._view.graph, centered=True, legend=False)
        for (name, curve), color in zip(self._references.items(), COLORS[1:], strict=False):
            draw(curve, label=name, color=color)
        draw(self.curve, label="kernel estimate", color=COLORS[0])
        # A fixed scale, so that only the kernel's curve moves with the slider.
        self._view.graph.set_ylim(np.array([-0.08, 0.06]) * min(window.sides))
        width = f"{bandwidth:.3g} {window.unit or ''}".rstrip()
        mass = float(self.result.mean()) * window.area
        caption = (
            f"{len(self.pattern)} points · bandwidth {width} · the map's integral is {mass:.0f}"
        )
        self._show(self._view.png(), caption)
