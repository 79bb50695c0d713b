"""Cluster and hard-core processes, with an estimated summary beside the model's own."""

from collections.abc import Callable
from typing import Any

import numpy as np
import xarray as xr

from lecturekit import points
from lecturekit.core import validate
from lecturekit.core.feedback import quiet
from lecturekit.core.types import Floats
from lecturekit.plotting import COLORS, plot
from lecturekit.widgets import _controls
from lecturekit.widgets._controller import Controller
from lecturekit.widgets._map_and_graph import SQUARE, SUMMARIES, MapAndGraph

_FAMILY = 8
_PROCESSES: dict[str, Callable[[int, float], Any]] = {
    "Thomas": lambda n, scale: points.Thomas(n / _FAMILY, _FAMILY, scale),
    "Matérn cluster": lambda n, scale: points.MaternCluster(n / _FAMILY, _FAMILY, scale),
    "pairs": lambda n, scale: points.NeymanScott(n / 2, 2, scale),
    "Poisson": lambda n, scale: points.Poisson(n),
    "hard core, kind 1": lambda n, scale: points.MaternHardCore(n, scale, 1),
    "hard core, kind 2": lambda n, scale: points.MaternHardCore(n, scale, 2),
    "sequential inhibition": points.SequentialInhibition,
}
_SIMULATIONS = 30


def point_process(process: str = "Thomas", *, scale: float = 0.03, seed: int = 0) -> Controller:
    """Draw from a cluster or hard-core process, and compare a summary with the model's.

    `scale` is the standard deviation of a step, the radius of a Matérn cluster, or the hard core.
    The intensity of a hard core is that before thinning, and sequential inhibition tries to place
    so many points. Where the model has no formula for the summary, simulations stand in for it.

    ``model`` is the process, ``pattern`` holds the points, and ``result`` is the summary with the
    model's curve as ``theory``, or None below two points.
    """
    return _ProcessController(validate.choice("process", process, tuple(_PROCESSES)), scale, seed)


class _ProcessController(Controller):
    def __init__(self, process: str, scale: float, seed: int) -> None:
        controls = {
            "process": _controls.dropdown("process", tuple(_PROCESSES), process),
            "summary": _controls.dropdown("summary", tuple(SUMMARIES)),
            "scale": _controls.slider("scale", scale, 0.005, 0.1, 0.005),
            "intensity": _controls.slider("intensity", 200, 50, 500, 10),
            "seed": _controls.seed(seed),
        }
        super().__init__(
            controls,
            alt="A simulated point pattern, and its summary beside that of its model",
            width=800,
            book=("scale", [0.005, 0.01, 0.015, 0.02, 0.03, 0.04, 0.05, 0.06, 0.08, 0.1]),
        )
        self._view = MapAndGraph()
        self._update(None)

    def _update(self, changed: str | None) -> None:
        value = self._values()
        self.controls["scale"].disabled = value["process"] == "Poisson"
        self.model = _PROCESSES[value["process"]](value["intensity"], value["scale"])
        with quiet():  # a jam is reported in the caption
            self.pattern = self.model.simulate(SQUARE, rng=value["seed"])
        self._view.clear()
        plot(self.pattern, self._view.map, size=10, title=value["process"])
        self.result = None
        if len(self.pattern) < 2:
            self._view.say("A summary needs two points.")
        else:
            self._compare(value["summary"])
        caption = validate.plural(len(self.pattern), "point")
        if hasattr(self.model, "mean_intensity"):
            caption += f" · the model has {self.model.mean_intensity:.1f} on average"
        elif len(self.pattern) < self.model.n:
            caption += f" · no room was found for the other {self.model.n - len(self.pattern)}"
        self._show(self._view.png(), caption)

    def _compare(self, name: str) -> None:
        summary = SUMMARIES[name](self.pattern)
        r = summary.r.values
        theory, label = _exact(self.model, name, r), "model, exact"
        if theory is None:
            theory, label = self._simulated(summary, name), "model, simulated"
        self.result = summary.assign(theory=("r", theory))
        plot(summary, self._view.graph, centered=name == "L", legend=False, color=COLORS[0])
        self._view.graph.plot(
            r, theory - r if name == "L" else theory, color=COLORS[1], label=label
        )

    def _simulated(self, observed: xr.Dataset, name: str) -> Floats:
        """The mean over simulations; for J, whose own mean is wild, from those of G and F."""
        rng = np.random.default_rng([self.controls["seed"].value, 1])
        with quiet():
            draws = [self.model.simulate(SQUARE, rng=rng) for _ in range(_SIMULATIONS)]
        draws = [draw for draw in draws if len(draw) >= 2]
        if not draws:
            return np.full(observed.sizes["r"], np.nan)

        def mean(name: str) -> Floats:
            return np.mean([SUMMARIES[name](draw).estimate.values for draw in draws], axis=0)

        if name != "J":
            return mean(name)
        empty = 1 - mean("F")
        return (1 - mean("G")) / np.where(empty >= 0.01, empty, np.nan)


def _exact(model: Any, name: str, r: Floats) -> Floats | None:
    if name in ("G", "F", "J"):
        if not isinstance(model, points.Poisson):
            return None
        return np.ones(len(r)) if name == "J" else -np.expm1(-model.mean_intensity * np.pi * r**2)
    if not hasattr(model, "k_function"):
        return None
    if name == "g":
        return model.pair_correlation(r)
    return model.k_function(r) if name == "K" else np.sqrt(model.k_function(r) / np.pi)
