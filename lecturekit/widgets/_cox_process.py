"""A log Gaussian Cox process: the field, its points, and their L function."""

import numpy as np

from lecturekit import geostat
from lecturekit.core import blas, validate
from lecturekit.cox import LogGaussian
from lecturekit.plotting import COLORS, plot
from lecturekit.widgets import _controls
from lecturekit.widgets._controller import Controller
from lecturekit.widgets._map_and_graph import SQUARE, SUMMARIES, MapAndGraph

_CORRELATIONS = {
    "exponential": geostat.Exponential,
    "Gaussian": geostat.Gaussian,
    "stable": geostat.Stable,
    "cardinal sine": geostat.CardinalSine,
}
# One grid for all settings, so that the mean and the variance only shift and stretch the field.
_SHAPE = (96, 96)
_SHADES = 5  # from the mean of the field to white, and to the darkest


def cox_process(
    correlation: str = "exponential",
    *,
    mean: float = 5.0,
    variance: float = 1.0,
    scale: float = 0.06,
    seed: int = 0,
) -> Controller:
    """Draw a log Gaussian Cox process in the unit square, and compare its L with the model's.

    `correlation` is "exponential", "Gaussian", "stable" or "cardinal sine". The other parameters
    are those of the Gaussian field, which is the logarithm of the intensity.

    ``model`` is the :class:`lecturekit.cox.LogGaussian`, ``field`` and ``pattern`` are the draw,
    and ``result`` is L with the model's curve as ``theory``, or None below two points.
    """
    correlation = validate.choice("correlation", correlation, tuple(_CORRELATIONS))
    return _CoxController(correlation, mean, variance, scale, seed)


class _CoxController(Controller):
    def __init__(
        self, correlation: str, mean: float, variance: float, scale: float, seed: int
    ) -> None:
        controls = {
            "correlation": _controls.dropdown("correlation", tuple(_CORRELATIONS), correlation),
            "mean": _controls.slider("mean", mean, 1, 6, 0.1),
            "variance": _controls.slider("variance", variance, 0, 4, 0.1),
            "scale": _controls.slider("scale", scale, 0.02, 0.2, 0.01),
            "seed": _controls.seed(seed),
        }
        super().__init__(
            controls,
            alt="A Gaussian field with its points, and their L function beside that of the model",
            width=800,
            book=("variance", [0, 0.2, 0.5, 1, 1.5, 2, 3, 4]),
        )
        self._view = MapAndGraph()
        self._update(None)

    def _update(self, changed: str | None) -> None:
        value = self._values()
        covariance = _CORRELATIONS[value["correlation"]](value["variance"], value["scale"])
        self.model = LogGaussian(value["mean"], covariance)
        with blas.one_thread():
            self.pattern, self.field = self.model.simulate(
                SQUARE, shape=_SHAPE, return_field=True, rng=value["seed"]
            )
        self._view.clear()
        limits = value["mean"] - _SHADES, value["mean"] + _SHADES
        plot(self.field, self._view.map, cmap="YlGn", limits=limits, colorbar=False)
        size = min(7, 2500 / (len(self.pattern) + 1))
        plot(
            self.pattern, self._view.map, color="black", size=size, title="the field: dark is high"
        )
        self.result = None
        if len(self.pattern) < 2:
            self._view.say("L needs two points.")
        else:
            summary = SUMMARIES["L"](self.pattern)
            r = summary.r.values
            theory = np.sqrt(self.model.k_function(r) / np.pi)
            self.result = summary.assign(theory=("r", theory))
            plot(summary, self._view.graph, centered=True, legend=False, color=COLORS[0])
            self._view.graph.plot(r, theory - r, color=COLORS[1], label="model")
        caption = (
            f"{validate.plural(len(self.pattern), 'point')} · "
            f"this field expects {np.exp(self.field.values).mean():,.0f} · "
            f"the model has {self.model.mean_intensity:,.0f} on average"
        )
        self._show(self._view.png(), caption)
