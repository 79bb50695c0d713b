"""A birth-and-death process of discs, cooled by hand."""

from collections import deque
from typing import Any

import numpy as np

from lecturekit import imaging, objects
from lecturekit.plotting import COLORS
from lecturekit.widgets import _controls
from lecturekit.widgets._chain_controller import ChainController
from lecturekit.widgets._pictures import add_graph, figure_png, new_figure
from lecturekit.widgets._scene_view import LEVELS, RADIUS, SIZE, SceneView, gray_limits

_DISCS, _SD = 40, 50
_TICK = 0.1  # in a whole unit of time, most discs would be replaced between two frames
_SPAN = 40  # the units of time that the traces show
_RATES = {"constant death rate": 1.0, "k = 1/2": 0.5, "constant birth rate": 0.0}


def annealing(temperature: float = 3.0, *, seed: int = 0) -> ChainController:
    """Lower the temperature of a birth-and-death process by hand, and try to beat steepest ascent.

    The seed makes the picture, of 40 discs that may overlap, and drives the process. A tick is a
    tenth of a unit of time. ``model`` is the :class:`lecturekit.objects.Recognition`, ``result``
    the current scene, and ``truth`` the true one.
    """
    return _AnnealingController(temperature, seed)


class _AnnealingController(ChainController):
    def __init__(self, temperature: float, seed: int) -> None:
        self._make_figure()
        controls = {
            "temperature": _controls.slider("temperature", temperature, 0.05, 4, 0.05),
            "rates": _controls.dropdown("rates", tuple(_RATES)),
            "speed": _controls.slider("ticks a frame", 2, 1, 10, 1),
        }
        super().__init__(
            controls,
            seed=seed,
            unit="tick",
            alt="Discs over a noisy picture, with traces of the log posterior and the temperature",
            width=780,
            book=("temperature", (0.05, 0.25, 0.5, 1, 1.5, 2, 3, 4)),
        )

    def _make_figure(self) -> None:
        self._figure = new_figure(7.8, 3.9)
        self._view = SceneView(self._figure.add_axes((0.01, 0.03, 0.47, 0.94)), "", COLORS[7])
        self._graph = add_graph(self._figure, (0.61, 0.42, 0.375, 0.55))
        below = add_graph(self._figure, (0.61, 0.12, 0.375, 0.24), sharex=self._graph)
        self._graph.set_yscale("symlog", linthresh=10)
        ticks = [-1000, -100, -10, 0, 10]
        self._graph.set_yticks(ticks, [f"{tick}".replace("-", "\N{MINUS SIGN}") for tick in ticks])
        self._graph.set(ylim=(-3000, 40), ylabel="log posterior, less\nsteepest ascent's")
        self._graph.tick_params(labelbottom=False)
        self._graph.axhline(0, ls="--", lw=1, color="gray")
        below.set(ylim=(0, 4.2), xlabel="time", ylabel="T")
        self._lines = [
            ax.plot([], [], lw=1.2, color=color)[0]
            for ax, color in zip((self._graph, below), COLORS, strict=False)
        ]

    def _restart(self) -> None:
        super()._restart()
        disc, noise = objects.Disc(RADIUS), imaging.GaussianNoise(LEVELS, _SD)
        self.truth = objects.simulate_scene(
            SIZE, disc, _DISCS, overlap=True, inside=True, rng=self._rng
        )
        image = noise.simulate(objects.silhouette(self.truth, disc), rng=self._rng)
        prior = objects.Strauss(np.log(0.0025), np.log(0.25))
        self._problem = objects.Recognition(image, disc, noise, prior=prior)
        self._ascent = self._problem.log_posterior(self._problem.steepest_ascent(progress=False))
        self._trace: deque[tuple[float, float, float]] = deque(maxlen=round(_SPAN / _TICK))

    def _make_model(self) -> objects.Recognition:
        return self._problem

    def _make_chain(self, model: objects.Recognition, start: Any, rng: np.random.Generator) -> Any:
        temperature, k = self.controls["temperature"].value, _RATES[self.controls["rates"].value]
        return model.chain(temperature=temperature, birth_power=k, start=start, rng=rng)

    def _update(self, changed: str | None) -> None:
        if changed == "temperature" and not self._pending:
            self.chain.temperature, changed = self.controls["temperature"].value, "step"
        super()._update(changed)

    def _advance(self, steps: int) -> None:
        for tick in range(self._steps + 1, self._steps + steps + 1):
            for _ in self.chain.events(self.chain.time + _TICK):
                pass
            lead = self.chain.statistics()["log_posterior"] - self._ascent
            self._trace.append((tick * _TICK, lead, self.chain.temperature))

    def _draw(self) -> tuple[bytes, str]:
        self._view.show(self.model.image, self.result, gray_limits(_SD))
        times, *curves = np.array(self._trace).reshape(-1, 3).T
        for line, curve in zip(self._lines, curves, strict=True):
            line.set_data(times, curve)
        now = self._steps * _TICK
        self._graph.set_xlim(max(now - _SPAN, 0), max(now, _SPAN / 4))
        height = self.chain.statistics()["log_posterior"]
        caption = (
            f"time {now:.1f} · {len(self.result)} discs, of {_DISCS} true ones · log posterior "
            f"{height:z,.1f} · steepest ascent {self._ascent:,.1f}"
        )
        return figure_png(self._figure), caption
