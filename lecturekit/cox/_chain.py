"""The chain of the field, given the points."""

import math

import numpy as np
import xarray as xr

from lecturekit.core import blas, loops, streams, validate
from lecturekit.core.pattern import PointPattern
from lecturekit.core.types import Floats, Seed
from lecturekit.core.window import Window
from lecturekit.cox import _proposals
from lecturekit.cox._cells import Cells
from lecturekit.cox._target import Point, Target, log_posterior

# The share of proposals that each method should accept.
ACCEPTANCE = {"hamiltonian": 0.8, "mala": 0.574, "truncated": 0.574, "random-walk": 0.234}
_WARM_UP = 30


class FieldChain:
    """A :class:`lecturekit.mcmc.Chain` of fields, which starts at the posterior mode."""

    def __init__(
        self,
        target: Target,
        cells: Cells,
        observed: Window,
        method: str,
        truncation: float | None,
        rng: np.random.Generator,
    ) -> None:
        self._target, self._cells, self._observed, self.method = target, cells, observed, method
        self._rng, self.steps, self._accepted = rng, 0, 0
        with blas.one_thread():
            self._mode = target.mode()
        self._spread = (1 + target.root.information(target.expected(self._mode.field))) ** -0.5
        self._ceiling = math.inf
        if method == "truncated":
            self._ceiling = truncation or 10 * math.exp(min(self._mode.field.max(), 300))
        self._here = target.at(self._mode.noise, self._ceiling)
        power = {"hamiltonian": 0, "random-walk": -1 / 2}.get(method, -1 / 6)
        self.step_size = 0.5 * target.root.size**power

    def advance(self, steps: int = 1, *, progress: bool = True) -> None:
        """Make some proposals."""
        loops.in_chunks(self._step, steps, progress=progress)

    @property
    def state(self) -> xr.DataArray:
        """The current field: the log of the intensity."""
        return self._cells.label(self._here.field, "field")

    @property
    def acceptance_rate(self) -> float:
        """The share of proposals accepted since the tuning; NaN before the first."""
        return self._accepted / self.steps if self.steps else math.nan

    def statistics(self) -> dict[str, float]:
        """The ``expected_points`` in the observed window, the mean and the variance of the field
        over its cells, and the ``log_posterior`` of the white noise."""
        field, areas = self._here.field, self._cells.areas
        mean = float(np.sum(areas * field) / areas.sum())
        return {
            "expected_points": float(self._target.expected(field).sum()),
            "field_mean": mean,
            "field_variance": float(np.sum(areas * (field - mean) ** 2) / areas.sum()),
            "log_posterior": log_posterior(self._here),
        }

    def predict_points(self, *, rng: Seed = None) -> PointPattern:
        """Points in the part of the region that was not observed, from the current field."""
        xy = self._cells.scatter(self._here.field, streams.generator(rng))
        return PointPattern(xy[~self._observed.contains(xy)], self._cells.window)

    def __repr__(self) -> str:
        rows, columns = self._cells.shape
        steps = validate.plural(self.steps, "step")
        return f"<{self.method} chain of a field on {rows} x {columns} cells, after {steps}>"

    def _given(self) -> object:
        """The data, by which a checkpoint knows its run."""
        return self._target

    def _field(self) -> Floats:
        return self._here.field

    def _tune(self, steps: int, adapt: bool, progress: bool) -> None:
        """In many dimensions the mode is far from every typical draw, and small steps from it
        are nearly all refused. A few Hamiltonian steps get away from it."""
        if steps == 0:
            return
        size, self._here = 0.5, self._mode
        for _ in range(_WARM_UP):
            size *= math.exp(self._propose("hamiltonian", size)[0] - 0.8)
        self._here = self._target.at(self._here.noise, self._ceiling)
        logs: list[float] = []
        if adapt and self.method == "hamiltonian":
            self.step_size = min(size, math.pi / 2)

        def tune(count: int) -> None:
            for _ in range(count):
                miss = self._propose(self.method, self.step_size)[0] - ACCEPTANCE[self.method]
                logs.append(math.log(self.step_size) + miss * (len(logs) + 2) ** -0.6)
                if adapt:
                    self.step_size = min(math.exp(logs[-1]), 1.4)

        loops.in_chunks(tune, steps, progress=progress)
        if adapt:
            self.step_size = min(math.exp(np.mean(logs[steps // 2 :])), 1.4)

    def _step(self, steps: int) -> None:
        for _ in range(steps):
            self._accepted += self._propose(self.method, self.step_size)[1]
            self.steps += 1

    def _propose(self, method: str, size: float) -> tuple[float, bool]:
        """The chance of acceptance, and whether it came about."""
        shared = self._target, self._here, size, self._rng
        new: Point
        if method == "hamiltonian":
            new, log_ratio = _proposals.hamiltonian(*shared, self._mode.noise, self._spread)
        elif method == "random-walk":
            new, log_ratio = _proposals.random_walk(*shared)
        else:
            new, log_ratio = _proposals.langevin(*shared, self._ceiling)
        chance = 0.0 if math.isnan(log_ratio) else math.exp(min(log_ratio, 0))
        if accepted := self._rng.random() < chance:
            self._here = new
        return chance, accepted
