"""The chain of a Markov point process."""

import math
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from lecturekit.core import cells, loops, streams, validate
from lecturekit.core.feedback import Progress, warn
from lecturekit.core.pattern import PointPattern
from lecturekit.core.types import Floats
from lecturekit.core.window import Window
from lecturekit.gibbs import _samplers
from lecturekit.gibbs._form import Form
from lecturekit.gibbs._samplers import PINNED, POINTS, STEPS, State
from lecturekit.gibbs._space import Neighbors, kernel_rows, make_activity, make_search

if TYPE_CHECKING:
    from lecturekit.gibbs._model import MarkovProcess

_FIRST_CHUNK = 256
_FEW = 20  # a sweep is one proposal a point, but at least this many
_MOST_SWEEPS = 3200
_MANY = 2**22
_GOLDEN_ANGLE = math.pi * (3 - math.sqrt(5))
_MOST_BIRTHS = 2**26
_CROWD = 2000  # this many neighbors of one point mean that a process has run away


class PointChain:
    """A :class:`lecturekit.mcmc.Chain` of patterns. Without `moves`, it is in continuous time."""

    def __init__(
        self,
        model: "MarkovProcess",
        window: Window,
        start: Floats,
        given: Floats,
        moves: float | None,
        periodic: bool,
        key: np.uint64,
    ) -> None:
        self.model, self._window = model, window
        self._periodic = periodic
        self._moves, self._key, self._chunk = moves, key, _FIRST_CHUNK
        self._activity = make_activity(model.beta, window)
        self._level = float(self._activity.values.max()) * model._alone()
        self._births = self._level * math.prod(window.sides)
        if moves != 1 and not model._has_hard_core():
            expected = float(self._activity.values.mean()) * model._alone() * window.area
            if expected > _MANY:
                expected = min(expected, _held_by_repulsion(model, self._level, window))
            validate.fits_in_memory(
                f"Some {expected:.3g} points",
                100 * expected,
                "Is beta in points per unit area of this window?",
            )
        self._count = len(given) + max(len(start), 0 if moves == 1 else min(self._births, _MANY))
        self._search = make_search(model, window, self._count, periodic)
        self._parameters = kernel_rows(self._search, model._parameters())[0]
        xy = np.concatenate([given, start])
        points = cells.make_points(self._search.grid, xy, 2 * len(xy) + 256)
        self._state = State(points, np.array([len(xy), len(given), 0, 0]), np.zeros(1))
        self._near = cells.make_near(len(points.xy))

    def advance(self, steps: int = 1, *, progress: bool = True) -> None:
        """Make some proposals."""
        self._chunk = loops.in_chunks(self._step, steps, progress=progress, size=self._chunk)

    @property
    def steps(self) -> int:
        """The number of steps so far."""
        return int(self._state.counts[STEPS])

    @property
    def time(self) -> float:
        """Of the birth-and-death process: the time so far, in mean lifetimes of a lone point."""
        if self._moves is not None:
            raise AttributeError("Only a chain with method='birth-death' has a time.")
        return self.steps / self._pace

    @property
    def state(self) -> PointPattern:
        """The current pattern, without the points that were given."""
        return PointPattern(self._free(), self._window)

    def statistics(self) -> dict[str, float]:
        """The number of ``points``, and the model's other sufficient statistics."""
        counts = self._state.counts
        values = {"points": float(counts[POINTS] - counts[PINNED])}
        if self._form.statistics and self._form.linear:
            totals = self._total(self._form.rows(np.zeros_like(self._form.theta)))
            if totals[0] == -np.inf:
                raise ValueError(f"{self.model!r} forbids the pattern, so it has no statistics.")
            values.update(
                zip(self._form.statistics, (totals[1:] - totals[0]).tolist(), strict=True)
            )
        return values

    def __repr__(self) -> str:
        points = validate.plural(len(self._free()), "point")
        steps = validate.plural(self.steps, "step")
        method = "birth-death" if self._moves is None else "metropolis"
        return f"<{method} chain of {self.model!r}, with {points} after {steps}>"

    @cached_property
    def _form(self) -> Form:
        return Form(self.model)

    @cached_property
    def _stride(self) -> float:
        spacing = math.sqrt(self._window.area / max(self._count, 1))
        return min(max(self.model._horizon(spacing), spacing), min(self._window.sides))

    @cached_property
    def _ceiling(self) -> float:
        return self.model._ceiling()

    @property
    def _pace(self) -> float:
        return 2 * self._births or 1.0

    def _free(self) -> Floats:
        counts = self._state.counts
        return self._state.points.xy[counts[PINNED] : counts[POINTS]]

    def _total(self, rows: Floats) -> Floats:
        counts = self._state.counts
        xy = self._state.points.xy[: counts[POINTS]]
        return Neighbors(self.model, self._search, xy).total(rows, int(counts[PINNED]))

    def _is_possible(self) -> bool:
        if not len(xy := self._free()):
            return True
        beta = self._activity
        rows = np.searchsorted(beta.y_borders, xy[:, 1], "right")
        if not beta.values[rows, np.searchsorted(beta.x_borders, xy[:, 0], "right")].all():
            return False
        return bool(self._total(self.model._parameters())[0] > -np.inf)

    def _step(self, steps: int) -> None:
        until, callback = self.steps + steps, self.model._callback()
        options: tuple[Any, ...] = (_samplers.birth_and_death, self._level, self._pace)
        if self._moves is not None:
            options = (_samplers.metropolis, self._moves, self._stride, self._ceiling)
        while self.steps < until:
            if self._state.counts[POINTS] == len(self._state.points.xy) - 1:
                self._grow()
            shared = self._parameters, self._search, self._activity, self._state, self._near
            callback.call(options[0], *shared, *options[1:], self._key, until)

    def _grow(self) -> None:
        points, n = self._state.points, int(self._state.counts[POINTS])
        validate.fits_in_memory(f"{2 * n:,} points", 200 * n, "Lower beta.")
        if n > _CROWD and n > 4 * self._births:
            grid, reach = self._search.grid, self._search.horizon
            crowds = [
                cells.gather(grid, points, self._near, x, y, reach, -1, n)
                for x, y in points.xy[: n : n // 16]
            ]
            if max(crowds) > _CROWD:
                raise ValueError(
                    f"{self.model!r} has piled up {n:,} points, and seems to have no density: "
                    "its attraction grows without bound. Fix the count with n=."
                )
        self._near = cells.make_near(2 * len(points.xy))
        if n > self._count:  # attraction has outgrown the cells, which beta alone had sized
            self._search = make_search(self.model, self._window, 2 * n, self._periodic)
        points = cells.make_points(self._search.grid, points.xy[:n], 2 * len(points.xy))
        self._state = self._state._replace(points=points)

    def _sweep_size(self) -> int:
        """Births that fall outside the window, or where beta is low, make a sweep longer."""
        if self._moves is None:
            return max(int(self._births / 4), len(self._free()), _FEW)
        values = self._activity.values
        waste = math.prod(self._window.sides) / self._window.area
        waste *= min(values.max() / values.mean(), 30) ** 0.5 if values.any() else 1
        return int(max(len(self._free()), _FEW) * waste)


def _held_by_repulsion(model: "MarkovProcess", level: float, window: Window) -> float:
    """Roughly the most points, at an activity of `level`; infinity if no limit is found.

    The density cannot pass one at which the neighbors of a place push its rate below that density.
    """
    if model._widens():
        return math.inf
    kernel, parameters, most = model._callback().compiled, model._parameters(), math.inf
    for radius in model.reach / 2.0 ** np.arange(1, 12):
        for k in 4 ** np.arange(7):
            density, turns = k / (math.pi * radius**2), np.arange(k) * _GOLDEN_ANGLE
            if density >= most:
                break
            distances = radius * np.sqrt((np.arange(k) + 0.5) / k)  # spread evenly over the disc
            offsets = distances[:, None] * np.column_stack([np.cos(turns), np.sin(turns)])
            if kernel(distances, offsets, parameters) <= math.log(density * model._alone() / level):
                most = density
    return most * window.area


def start_with(n: int, window: Window, rng: np.random.Generator, **options: Any) -> PointChain:
    """A chain of `n` points, moved on from uniform ones until their pattern is possible."""
    chain = PointChain(window=window, start=window.sample(n, rng=rng), **options)
    for _ in range(_MOST_SWEEPS // 20):
        if chain._is_possible():
            chain._state.counts[STEPS] = 0
            chain._key = streams.new_key(rng)
            return chain
        chain.advance(20 * chain._sweep_size(), progress=False)
    raise ValueError(
        f"No room was found for n = {n:,} points of {chain.model!r}. Lower n, or give a start."
    )


def run_until_settled(chain: PointChain, progress: bool) -> None:
    """Run ever longer, until the count stops drifting; then for 200 sweeps more."""
    if chain._moves is None and chain._births > _MOST_BIRTHS:
        raise ValueError(
            f"In continuous time, {chain.model!r} tries {chain._births:.3g} births in the life of "
            "one point, and would take hours to settle. Use the default method, or give steps=."
        )
    with Progress(None, "steps", progress) as bar:

        def run(sweeps: int) -> None:
            steps = sweeps * chain._sweep_size()
            chain._chunk = loops.advance_in_chunks(chain._step, steps, bar, chain._chunk)

        sweeps, total = 25, 0
        while True:
            before = len(chain._free())
            run(sweeps)
            now, total = len(chain._free()), total + sweeps
            if total > 25 and abs(now - before) <= 3 * math.sqrt(now + before + 1):
                break
            if total > _MOST_SWEEPS:
                warn(
                    f"The count still drifts after {chain.steps:,} steps, so this pattern is not "
                    "an equilibrium draw. Choose their number with steps=."
                )
                return
            sweeps = sweeps if now > 2 * before else 2 * sweeps  # sweeps then grow by themselves
        run(max(200, sweeps))
