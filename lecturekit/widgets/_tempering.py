"""Simulated tempering of a density with two modes."""

import math
from collections import deque
from typing import Any

import numpy as np

from lecturekit import mcmc
from lecturekit.core import validate
from lecturekit.core.types import Floats
from lecturekit.plotting import COLORS
from lecturekit.widgets import _controls
from lecturekit.widgets._chain_controller import ChainController
from lecturekit.widgets._pictures import Backdrop, add_graph, new_figure

_KEPT = 300  # steps in the path
_CENTER, _SD, _LEFT = 4.0, 0.5, 0.3
_EDGES = np.linspace(-7, 7, 57)


def tempering(levels: int = 4, highest: float = 64, *, seed: int = 0) -> ChainController:
    """Temper a density with 30% of its mass in a mode at -4, and the rest in one at 4.

    The temperatures of the `levels` fall from `highest` to 1 in equal ratios. ``model`` is the
    :class:`lecturekit.mcmc.Ladder`, and ``result`` the current point, at whichever level.
    ``draws`` holds the points seen at the target since the ladder last changed.
    """
    return _TemperingController(validate.count("levels", levels, minimum=2), highest, seed)


def _log_density(temperature: float, x: Any) -> Any:
    left = math.log(_LEFT) - ((x + _CENTER) / _SD) ** 2 / 2
    right = math.log(1 - _LEFT) - ((x - _CENTER) / _SD) ** 2 / 2
    return np.logaddexp(left, right) / temperature


def _chain(temperature: float, start: float, rng: np.random.Generator) -> Any:
    move = mcmc.RandomWalk(math.sqrt(temperature))
    kernel = mcmc.MetropolisHastings(lambda x: _log_density(temperature, x), move)
    return kernel.chain(start, rng=rng)


def _log_constant(temperature: float) -> float:
    x = np.linspace(-1, 1, 2001) * (_CENTER + 8 * _SD * math.sqrt(temperature))
    return math.log(np.exp(_log_density(temperature, x)).sum() * (x[1] - x[0]))


class _TemperingController(ChainController):
    # A state of one ladder says nothing about another, and the histogram must not blend two.
    _restarting = ("levels", "highest", "weights")
    _book_steps = 2000

    def __init__(self, levels: int, highest: float, seed: int) -> None:
        controls = {
            "levels": _controls.slider("levels", levels, 2, 20, 1),
            "highest": _controls.log_slider("highest T", highest, 1, 4096, stops=2, digits=1),
            "weights": _controls.dropdown("weights", ("exact", "all equal")),
            "speed": _controls.slider("steps a frame", 20, 1, 200, 1),
        }
        super().__init__(
            controls,
            seed=seed,
            unit="step",
            alt="The level of a tempered chain over time, and its histogram at the target",
            width=800,
            book=("highest", [1, 2, 4, 16, 64, 256, 4096]),
        )

    @property
    def draws(self) -> Floats:
        return np.array(self._draws)

    def _make_model(self) -> mcmc.Ladder:
        temperatures = np.geomspace(
            self.controls["highest"].value, 1, self.controls["levels"].value
        )
        return mcmc.Ladder(temperatures.tolist(), _chain, _log_density)

    def _make_chain(self, model: mcmc.Ladder, start: Any, rng: np.random.Generator) -> Any:
        exact = self.controls["weights"].value == "exact"
        weights = [-_log_constant(t) if exact else 0.0 for t in model.levels]
        self._path = deque([(0.0, -_CENTER)], maxlen=_KEPT + 1)
        self._draws: list[float] = []
        self._backdrop = _backdrop(len(weights))
        return model.simulated_tempering(steps=2, weights=weights, start=-_CENTER, rng=rng)

    def _advance(self, steps: int) -> None:
        for _ in range(steps):
            self.chain.advance(1, progress=False)
            level, x = self.chain.statistics()["level"], self.chain.state
            self._path.append((level, x))
            if level == len(self.model.levels) - 1:
                self._draws.append(x)

    def _draw(self) -> tuple[bytes, str]:
        draws, rates = self.draws, self.chain.acceptance_rates
        parts = [f"step {self._steps:,}", validate.plural(self.chain.round_trips, "round trip")]
        if not np.isnan(rates).any():
            parts.append(f"lowest acceptance rate {rates.min():.0%}")
        if len(draws):
            parts.append(f"{(draws < 0).mean():.0%} of {len(draws):,} draws on the left")
            parts[-1] += f" (truth: {_LEFT:.0%})"
        return self._png(np.array(self._path), draws), " · ".join(parts)

    def _png(self, path: Floats, draws: Floats) -> bytes:
        points, left = np.array([np.arange(len(path))[::-1], path[:, 0]]), path[:, 1] < 0
        heights = np.histogram(draws, _EDGES)[0] / max(len(draws), 1) / np.diff(_EDGES)
        outline = _EDGES.repeat(2)[1:-1], heights.repeat(2)
        return self._backdrop.png(points, points[:, left], points[:, ~left], outline)


def _backdrop(levels: int) -> Backdrop:
    figure = new_figure(8, 3.3)
    path = add_graph(figure, (0.07, 0.15, 0.5, 0.75))
    target = add_graph(figure, (0.66, 0.15, 0.32, 0.75))
    path.set(xlim=(_KEPT, -5), ylim=(-0.4, levels - 0.6), xlabel="steps ago")
    path.set(ylabel="level (0 is hottest)", yticks=range(levels - 1, -1, -1 - levels // 11))
    target.set(xlim=(-7, 7), ylim=(0, 1), xlabel="x", ylabel="density", title="at the target")
    x = np.linspace(-7, 7, 281)
    target.fill_between(x, np.exp(_log_density(1, x) - _log_constant(1)), color="#D0D8E0")
    lines = [
        *path.plot([], [], color="gray", lw=0.5),
        *path.plot([], [], "<", color=COLORS[1], ms=4, label="x < 0"),
        *path.plot([], [], ">", color=COLORS[0], ms=4, label="x > 0"),
        *target.plot([], [], color="black", lw=1),
    ]
    path.legend(loc="lower center", bbox_to_anchor=(0.5, 0.98), ncols=2, frameon=False)
    return Backdrop(figure, lines)
