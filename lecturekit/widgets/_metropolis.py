"""Metropolis-Hastings on three densities in the plane."""

from collections import deque
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from lecturekit import mcmc
from lecturekit.core import validate
from lecturekit.core.types import Floats
from lecturekit.plotting import COLORS
from lecturekit.widgets import _controls
from lecturekit.widgets._chain_controller import ChainController
from lecturekit.widgets._pictures import Backdrop, add_graph, new_figure

_KEPT = 2000  # steps in the trace and the caption
_JOINED = 200  # steps in the path
_FEWEST = 100  # steps for an effective sample size
_START, _EDGE = (-2.0, -2.0), 4.5


@dataclass(frozen=True, eq=False)
class _Normals:
    """An equal mixture of normal laws with one covariance."""

    centers: Floats
    precision: Floats

    def _exponents(self, x: Floats) -> Floats:
        gaps = np.asarray(x)[..., None, :] - self.centers
        return -(gaps @ self.precision * gaps).sum(axis=-1) / 2

    def log_density(self, x: Floats) -> Any:
        return np.logaddexp.reduce(self._exponents(x), axis=-1)

    def gradient(self, x: Floats) -> Floats:
        shares = np.exp(self._exponents(x) - self.log_density(x))
        return (shares @ self.centers - x) @ self.precision


_TARGETS = {
    "round": _Normals(np.zeros((1, 2)), np.eye(2)),
    "narrow ridge": _Normals(np.zeros((1, 2)), np.array([[1, -0.98], [-0.98, 1]]) / (1 - 0.98**2)),
    "two modes": _Normals(np.array([[-2.5, 0], [2.5, 0]]), np.eye(2) / 0.4**2),
}


def metropolis(step_size: float = 0.5, *, target: str = "round", seed: int = 0) -> ChainController:
    """Tune a random walk or MALA on a `target`: "round", "narrow ridge" or "two modes".

    `step_size` is the standard deviation of a proposal's noise, so MALA's h is its square.
    ``model`` is the kernel, and ``result`` the current point. ``trace`` holds the coordinates
    ``x0`` and ``x1`` after each of the kernel's steps, up to the last 2,000; the caption describes
    those steps.
    """
    return _MetropolisController(step_size, validate.choice("target", target, (*_TARGETS,)), seed)


class _MetropolisController(ChainController):
    _restarting = ("target",)
    _book_steps = _KEPT

    def __init__(self, step_size: float, target: str, seed: int) -> None:
        controls = {
            "step_size": _controls.log_slider("step size", step_size, 0.01, 10, stops=8, digits=3),
            "target": _controls.dropdown("target", tuple(_TARGETS), target),
            "method": _controls.dropdown("proposal", ("random walk", "MALA")),
            "speed": _controls.slider("steps a frame", 10, 1, 100, 1),
        }
        self._backdrops: dict[str, Backdrop] = {}
        super().__init__(
            controls,
            seed=seed,
            unit="step",
            alt="The path of a chain over its target, and the trace of its first coordinate",
            width=800,
            book=("step_size", [0.02, 0.05, 0.1, 0.2, 0.5, 1, 1.5, 2, 3, 5, 10]),
        )

    @property
    def trace(self) -> xr.Dataset:
        x0, x1 = np.array(self._points)[1:].T
        return xr.Dataset(
            {"x0": ("draw", x0), "x1": ("draw", x1)},
            coords={"draw": np.arange(len(x0))},
            attrs={"result": "trace"},
        )

    def _make_model(self) -> mcmc.Kernel:
        target, sd = _TARGETS[self.controls["target"].value], self.controls["step_size"].value
        if self.controls["method"].value == "MALA":
            return mcmc.MALA(target.log_density, target.gradient, step_size=sd, tune=False)
        return mcmc.MetropolisHastings(target.log_density, mcmc.RandomWalk(sd))

    def _make_chain(self, model: mcmc.Kernel, start: Any, rng: np.random.Generator) -> Any:
        chain = model.chain(_START if start is None else start, rng=rng)
        # A new kernel gets a new record, or the caption would describe a blend of two.
        self._points = deque([chain.state], maxlen=_KEPT + 1)
        return chain

    def _advance(self, steps: int) -> None:
        for _ in range(steps):
            self.chain.advance(1, progress=False)
            self._points.append(self.chain.state)

    def _draw(self) -> tuple[bytes, str]:
        name, points = self.controls["target"].value, np.array(self._points)
        if name not in self._backdrops:
            self._backdrops[name] = _backdrop(_TARGETS[name])
        moved = np.diff(points[:, 0]) != 0
        caption = f"step {self._steps:,}"
        if len(moved):
            caption += f" · of the last {len(moved):,}: {moved.mean():.0%} accepted"
        if len(moved) >= _FEWEST and moved[1:].any():
            size = mcmc.effective_sample_size(points[1:, 0])
            caption += f", x0 has an effective sample size of {size:,.0f}"
        path, trace = points[-_JOINED - 1 :], (np.arange(len(points))[::-1], points[:, 0])
        return self._backdrops[name].png(points.T, path.T, points[-1:].T, trace), caption


def _backdrop(target: _Normals) -> Backdrop:
    figure, limits = new_figure(8, 3.5), (-_EDGE, _EDGE)
    plane = add_graph(figure, (0.07, 0.14, 0.35, 0.8))
    graph = add_graph(figure, (0.5, 0.14, 0.48, 0.8))
    plane.set(xlim=limits, ylim=limits, xlabel="x0", ylabel="x1")
    graph.set(xlim=(_KEPT, -20), ylim=limits, xlabel="steps ago", ylabel="x0")
    side = np.linspace(*limits, 241)
    height = target.log_density(np.stack(np.meshgrid(side, side), axis=-1))
    levels = [-4.5, -2, -0.5, 1]  # 3, 2 and 1 standard deviations from a center
    plane.contourf(side, side, height, levels, colors=["#E8ECF0", "#D0D8E0", "#B2BECB"])
    lines = [
        *plane.plot([], [], ",", color=COLORS[0]),
        *plane.plot([], [], ".-", color=COLORS[0], lw=0.6, ms=3),
        *plane.plot([], [], "o", color=COLORS[1]),
        *graph.plot([], [], color=COLORS[0], lw=0.6),
    ]
    return Backdrop(figure, lines)
