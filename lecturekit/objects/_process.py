"""A scene on the pixel grid that can be searched, sampled and cooled."""

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from lecturekit.core import loops, validate
from lecturekit.core.feedback import Progress
from lecturekit.core.jit import tight
from lecturekit.core.pattern import PointPattern
from lecturekit.core.types import Floats, Integers
from lecturekit.objects import _events, _table
from lecturekit.objects._canvas import blank_canvas, paint
from lecturekit.objects._events import COLUMNS, LOG_POSTERIOR, LOGGED, NEXT, NOW, OBJECTS, Tally
from lecturekit.objects._outline import Outlines, place_on_grid, room_for_runs
from lecturekit.objects._scenes import make_scene
from lecturekit.objects._table import TILE, Model, Table

if TYPE_CHECKING:
    from lecturekit.objects._recognition import Recognition

_ROUNDING = 1e-7  # a gain must exceed this too, or a tie could flip for ever
_STRIP = 2 * TILE
_WORK_A_CALL = 2e8


class Process:
    """A :class:`lecturekit.mcmc.Chain`: the birth-and-death process. A step is one unit of time."""

    def __init__(
        self,
        problem: "Recognition",
        objects: Integers,
        log_posterior: float,
        rates: tuple[float, float, bool],
        key: np.uint64,
        model: Model,
    ) -> None:
        self.problem, self._key = problem, key
        self._model = model
        self._table = _blank_table(self._model, rates)
        self._call = problem.noise._callback().call
        reach, (variants, _, _) = self._model.outlines.reach + 1, self._table.values.shape
        work = (
            variants
            * (4 * reach) ** 2
            * (40 + reach * (1 + 4 * reach * self._model.picture.blur.size))
        )
        log = np.empty((int(np.clip(_WORK_A_CALL / work, 1, 4096)), len(COLUMNS)))
        self._tally = Tally(
            np.array([len(objects), 0, 0, 0]), np.array([log_posterior, 0, np.nan]), log
        )
        if len(objects):
            rows = np.ascontiguousarray(objects)
            _toggle_all(model.outlines, model.picture.blur, model.overlaps, self._table, rows)
        self._refresh(_events.FILL)

    def advance(self, steps: int = 1, *, progress: bool = True) -> None:
        """Let some units of time pass."""

        def run(count: int) -> None:
            for _ in self.events(math.floor(self.time) + count):
                pass

        loops.in_chunks(run, steps, progress=progress)

    @property
    def time(self) -> float:
        """The time so far."""
        return float(self._tally.levels[NOW])

    @property
    def temperature(self) -> float:
        """Set it to cool or heat the chain as it runs."""
        return float(self._table.rates[0])

    @temperature.setter
    def temperature(self, value: float) -> None:
        self._set_rates(checked_temperature(value), *self._table.rates[1:])

    @property
    def state(self) -> PointPattern:
        """The current scene."""
        return self._scene(np.flatnonzero(self._table.present))

    def statistics(self) -> dict[str, float]:
        """The ``count`` of objects, and the ``log_posterior`` at temperature 1."""
        counts, levels, _ = self._tally
        return {"count": float(counts[OBJECTS]), "log_posterior": float(levels[LOG_POSTERIOR])}

    def __repr__(self) -> str:
        objects = validate.plural(int(self._tally.counts[OBJECTS]), "object")
        when = f"at time {self.time:g} and temperature {self.temperature:g}"
        return f"<birth-death chain with {objects}, {when}>"

    def events(self, until: float) -> Iterator[Floats]:
        """Run up to a time, and yield the events in pieces.

        A row holds the time, the numbers of the objects removed and added (or -1), and the count
        and the log posterior afterward.
        """
        if not until >= self.time:
            raise ValueError(
                f"until must be the chain's time, {self.time:g}, or later: not {until}."
            )
        return self._logged(_events.EVOLVE, float(until))

    def _climb(self, rule: int, threshold: float, progress: bool) -> Floats:
        """Search at temperature 0, and return the log."""
        pieces = []
        with Progress(None, "changes", progress) as bar:
            for piece in self._logged(rule, threshold + _ROUNDING):
                pieces.append(piece)
                bar.update(len(piece))
        return np.concatenate(pieces)

    def _logged(self, rule: int, limit: float) -> Iterator[Floats]:
        counts, _, log = self._tally
        while True:
            counts[LOGGED] = 0
            self._change(rule, limit)
            yield log[: counts[LOGGED]].copy()
            if counts[LOGGED] < len(log):
                return

    def _scene(self, numbers: Integers) -> PointPattern:
        variants, y, x = np.unravel_index(numbers, self._table.values.shape)
        return make_scene(
            np.column_stack([x, y]), variants, self.problem.shape, self._table.values.shape[1:]
        )

    def _set_rates(self, temperature: float, k: float, shifts: float) -> None:
        self._table.rates[:] = temperature, k, shifts
        self._tally.levels[NEXT] = np.nan  # the wait has no memory, so it can be drawn anew
        self._refresh(_events.RESCORE)

    def _refresh(self, rule: int) -> None:
        _, rows, columns = self._table.values.shape
        for top in range(0, rows, _STRIP):
            box = top, min(top + _STRIP, rows), 0, columns
            self._change(rule, 0.0, box)

    def _change(self, rule: int, limit: float, box: tuple[int, ...] = (0, 0, 0, 0)) -> None:
        arrays = self._model, self._table, self._tally
        self._call(_events.change, *arrays, rule, self._key, limit, box)


def checked_temperature(temperature: Any) -> float:
    if validate.positive("temperature", temperature) < 1e-9:
        raise ValueError(f"temperature must be at least 1e-9, but is {temperature}.")
    return float(temperature)


def checked_birth_power(birth_power: Any) -> float:
    if not 0 <= validate.number("birth_power", birth_power) <= 1:
        raise ValueError(f"birth_power must lie from 0 to 1, but is {birth_power}.")
    return float(birth_power)


def _blank_table(model: Model, rates: tuple[float, float, bool]) -> Table:
    variants, rows, columns = shape = model.allowed.shape
    leaves = variants * -(-rows // TILE) * -(-columns // TILE)
    reach = model.outlines.reach
    tallest = max(_STRIP, 4 * reach + 2 * max(model.picture.blur.shape) + 5)
    return Table(
        blank_canvas(model.picture),
        np.zeros(shape, bool),
        np.zeros(shape, np.int32),
        np.empty(shape),
        np.full(2 << (leaves - 1).bit_length(), -np.inf),
        np.array(rates, dtype=float),
        room_for_runs(model.outlines),
        np.zeros((tallest + 2 * reach, max(columns + 2 * reach + 1, TILE**2))),
        np.empty((5, 9 * model.outlines.adjacent.shape[1])),
    )


@tight
def _toggle_all(
    outlines: Outlines, blur: Floats, overlaps: Integers, table: Table, objects: Integers
) -> None:
    for k in range(len(objects)):
        v, y, x = objects[k, 0], objects[k, 1], objects[k, 2]
        runs = place_on_grid(outlines, v, x, y, table.runs)
        sign = _table.toggle(overlaps, table.present, table.crowd, v, y, x)
        paint(blur, table.canvas.cover, table.canvas.blurred, runs, sign)
