"""A Markov point process under its samplers, drawn over its conditional intensity."""

from collections.abc import Callable
from typing import Any

import numpy as np

from lecturekit import gibbs
from lecturekit.core import validate
from lecturekit.widgets import _controls
from lecturekit.widgets._chain_controller import ChainController
from lecturekit.widgets._map_and_graph import SQUARE
from lecturekit.widgets._pictures import figure_png, new_figure

# Each takes beta, its factor, and the distance at which two points become neighbors.
_MODELS: dict[str, Callable[[float, float, float], gibbs.MarkovProcess]] = {
    "Strauss": gibbs.Strauss,
    "area interaction": lambda beta, eta, r: gibbs.AreaInteraction(beta, eta, r / 2),
    "saturation": lambda beta, gamma, r: gibbs.Saturation(beta, gamma, r, 2),
    "random cluster": lambda beta, gamma, r: gibbs.RandomCluster(beta, gamma, r / 2),
}
_SAMPLERS: dict[str, dict[str, Any]] = {
    "birth, death, move": {},
    "continuous time": {"method": "birth-death"},
    "100 points, moves only": {"n": 100},
}
_CELLS = 120
_DOUBLINGS = 4  # the colors end at 1/16 and at 16


def markov_process(model: str = "Strauss", *, seed: int = 0) -> ChainController:
    """Run a Markov point process in the unit square, over a map of its conditional intensity.

    `model` is "Strauss", "area interaction", "saturation" (at two neighbors) or "random cluster".
    Points are neighbors within the distance on the slider, so discs have half of it as their
    radius. The attribute ``model`` is the :class:`lecturekit.gibbs.MarkovProcess`, and ``result``
    the current pattern.
    """
    return _MarkovProcessController(validate.choice("model", model, tuple(_MODELS)), seed)


class _MarkovProcessController(ChainController):
    _restarting = ("model", "sampler")
    _book_steps = 10_000

    def __init__(self, model: str, seed: int) -> None:
        self._grid = SQUARE.grid((_CELLS, _CELLS))
        self._make_figure()
        controls = {
            "model": _controls.dropdown("model", tuple(_MODELS), model),
            "beta": _controls.slider("beta", 100, 10, 200, 10),
            "gamma": _controls.slider("gamma or eta", 0.3, 0.05, 3, 0.05),
            "distance": _controls.slider("distance", 0.08, 0.02, 0.1, 0.01),
            "sampler": _controls.dropdown("sampler", tuple(_SAMPLERS)),
            "speed": _controls.slider("steps a frame", 10, 1, 1000, 1),
        }
        gammas = [0.05, 0.1, 0.2, 0.3, 0.5, 0.7, 1] + ([] if model == "Strauss" else [1.5, 2, 3])
        super().__init__(
            controls,
            seed=seed,
            unit="step",
            alt="Points over their conditional intensity: blue where it is low, red where high",
            width=520,
            book=("gamma", gammas),
        )

    def _make_figure(self) -> None:
        self._figure = new_figure(5.2, 4.4)
        ax = self._figure.add_axes((0.02, 0.03, 0.795, 0.94))
        self._map = ax.imshow(
            np.zeros(self._grid.shape),
            origin="lower",
            extent=(0, 1, 0, 1),
            cmap="RdBu_r",
            vmin=-_DOUBLINGS,
            vmax=_DOUBLINGS,
            interpolation="nearest",
        )
        (self._dots,) = ax.plot([], [], "o", ms=5, color="black", mec="white", mew=0.6)
        ax.set(xticks=[], yticks=[])
        ax.spines[:].set_visible(True)
        bar = self._figure.colorbar(self._map, self._figure.add_axes((0.835, 0.03, 0.03, 0.94)))
        bar.set_ticks([-4, -2, 0, 2, 4], labels=["≤1/16", "1/4", "1", "4", "≥16"])
        bar.set_label("conditional intensity / beta", labelpad=-2)

    def _make_model(self) -> gibbs.MarkovProcess:
        values = (self.controls[name].value for name in ("beta", "gamma", "distance"))
        return _MODELS[self.controls["model"].value](*values)

    def _make_chain(self, model: gibbs.MarkovProcess, start: Any, rng: np.random.Generator) -> Any:
        options = _SAMPLERS[self.controls["sampler"].value]
        return model.chain(SQUARE, start=start, rng=rng, **options)

    def _draw(self) -> tuple[bytes, str]:
        ratio = self.model.conditional_intensity(self._grid, self.result).values / self.model.beta
        self._map.set_data(np.log2(ratio.clip(2.0**-_DOUBLINGS, 2.0**_DOUBLINGS)))
        self._dots.set_data(*self.result.xy.T)
        counts = (
            f"{name.replace('_', ' ')} {value:z,.0f}"
            for name, value in self.chain.statistics().items()
        )
        return figure_png(self._figure), " · ".join([f"step {self._steps:,}", *counts])
