"""A scene as a list of objects at any positions, with no table: for Metropolis-Hastings, and for
searching object spaces that are too large to tabulate."""

import math
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from lecturekit.core import cells, loops, validate
from lecturekit.core.jit import tight
from lecturekit.core.pattern import PointPattern
from lecturekit.core.streams import bits, uniform
from lecturekit.core.types import Booleans, Floats, Integers
from lecturekit.objects._canvas import (
    Canvas,
    Density,
    Picture,
    blank_canvas,
    likelihood_gain,
    paint,
)
from lecturekit.objects._outline import Outlines, area, place, room_for_runs, shared_area
from lecturekit.objects._priors import Weights
from lecturekit.objects._process import checked_temperature
from lecturekit.objects._scenes import make_scene

if TYPE_CHECKING:
    from lecturekit.objects._recognition import Recognition

OBJECTS, STEPS = range(2)
NEW = -1


class Setting(NamedTuple):
    picture: Picture
    outlines: Outlines
    weights: Weights
    centers: Booleans
    grid: cells.Grid


class Scene(NamedTuple):
    canvas: Canvas
    points: cells.Points
    variants: Integers
    counts: Integers
    log_posterior: Floats
    near: cells.Near  # the rest is scratch
    runs: Integers


class FreeChain:
    """A :class:`lecturekit.mcmc.Chain`: births, deaths and moves. A step is one proposal."""

    def __init__(
        self, problem: "Recognition", start: PointPattern, temperature: float, key: np.uint64
    ) -> None:
        self.problem, self._temperature, self._key, self._chunk = problem, temperature, key, 1
        picture, outlines = problem._picture(exact=True), problem.shape._outlines
        grid = cells.make_grid(
            problem.window.bounds, 3 * outlines.reach + 2, picture.votes.size, False
        )
        self._setting = Setting(picture, outlines, problem._weights, problem._centers, grid)
        self._call, size = problem.noise._callback().call, 2 * len(start) + 64
        variants = np.pad(problem.shape._variants_of("start", start), (0, size - len(start)))
        self._scene = Scene(
            blank_canvas(picture),
            cells.make_points(grid, start.xy[:0], size),
            variants,
            np.zeros(2, np.int64),
            np.zeros(1),
            cells.make_near(size),
            np.array([room_for_runs(outlines)] * 2),
        )
        self._call(_add_all, self._setting, self._scene, np.array(start.xy))

    def advance(self, steps: int = 1, *, progress: bool = True) -> None:
        """Make some proposals."""
        self._chunk = loops.in_chunks(self._step, steps, progress=progress, size=self._chunk)

    @property
    def steps(self) -> int:
        """The number of proposals so far."""
        return int(self._scene.counts[STEPS])

    @property
    def temperature(self) -> float:
        """Set it to cool or heat the chain as it runs."""
        return self._temperature

    @temperature.setter
    def temperature(self, value: float) -> None:
        self._temperature = checked_temperature(value)

    @property
    def state(self) -> PointPattern:
        """The current scene."""
        scene, size = self._scene, self._setting.centers.shape
        n = scene.counts[OBJECTS]
        return make_scene(scene.points.xy[:n], scene.variants[:n], self.problem.shape, size)

    def statistics(self) -> dict[str, float]:
        """The ``count`` of objects, and the ``log_posterior`` at temperature 1."""
        scene = self._scene
        return {
            "count": float(scene.counts[OBJECTS]),
            "log_posterior": float(scene.log_posterior[0]),
        }

    def __repr__(self) -> str:
        objects = validate.plural(int(self._scene.counts[OBJECTS]), "object")
        steps = validate.plural(self.steps, "step")
        return f"<metropolis chain at temperature {self.temperature:g}: {objects} after {steps}>"

    def _step(self, steps: int) -> None:
        until = self.steps + steps
        while self.steps < until:
            self._make_room(1)
            self._call(_metropolis, self._setting, self._scene, self._temperature, self._key, until)

    def _make_room(self, more: int) -> None:
        scene = self._scene
        if (size := 2 * (int(scene.counts[OBJECTS]) + more)) >= 2 * len(scene.variants):
            validate.fits_in_memory(f"{size:,} objects", 100 * size, "Lower log_beta.")
            self._scene = scene._replace(
                points=cells.enlarged(scene.points, size),
                variants=np.pad(scene.variants, (0, size - len(scene.variants))),
                near=cells.make_near(size),
            )


@tight
def gain(
    density: Density, setting: Setting, scene: Scene, v: int, x: float, y: float, skip: int
) -> float:
    """Of adding an object to the scene, from which the object `skip` has been lifted."""
    rows, columns = setting.centers.shape
    if not (-0.5 <= x <= columns - 0.5 and -0.5 <= y <= rows - 0.5):
        return -math.inf
    if not setting.centers[min(int(y + 0.5), rows - 1), min(int(x + 0.5), columns - 1)]:
        return -math.inf
    weights, outlines, xy, crowd = setting.weights, setting.outlines, scene.points.xy, 0
    runs = place(outlines, v, x, y, scene.runs[0])
    if weights.overlap:
        reach = 3.0 * outlines.reach + 2
        for k in range(
            cells.gather(setting.grid, scene.points, scene.near, x, y, reach, skip, len(xy))
        ):
            j = scene.near.slots[k]
            shared = shared_area(
                runs, place(outlines, scene.variants[j], xy[j, 0], xy[j, 1], scene.runs[1])
            )
            crowd += shared if weights.by_area else min(shared, 1)
    prior = (
        weights.object + weights.own_pixel * area(runs) + (weights.overlap * crowd if crowd else 0)
    )
    if prior == -math.inf:
        return prior
    return prior + likelihood_gain(density, setting.picture, scene.canvas, runs)


@tight
def draw(setting: Setting, scene: Scene, slot: int, sign: int) -> None:
    """Paint a listed object, or with -1 lift it off the canvas."""
    x, y = scene.points.xy[slot, 0], scene.points.xy[slot, 1]
    runs = place(setting.outlines, scene.variants[slot], x, y, scene.runs[0])
    paint(setting.picture, scene.canvas, runs, sign)


@tight
def settle(
    setting: Setting, scene: Scene, slot: int, v: int, x: float, y: float, change: float
) -> None:
    """Put down a lifted object, or a NEW one."""
    if slot == NEW:
        slot = scene.counts[OBJECTS]
        scene.counts[OBJECTS] += 1
    else:
        cells.unlink(setting.grid, scene.points, slot)
    cells.put(setting.grid, scene.points, slot, x, y)
    scene.variants[slot] = v
    scene.log_posterior[0] += change
    draw(setting, scene, slot, 1)


@tight
def discard(setting: Setting, scene: Scene, slot: int, worth: float) -> None:
    """Forget a lifted object."""
    scene.counts[OBJECTS] -= 1
    cells.remove(setting.grid, scene.points, slot, scene.counts[OBJECTS])
    scene.variants[slot] = scene.variants[scene.counts[OBJECTS]]
    scene.log_posterior[0] -= worth


@tight
def _add_all(density: Density, setting: Setting, scene: Scene, xy: Floats) -> None:
    for k in range(len(xy)):
        v, x, y = scene.variants[k], xy[k, 0], xy[k, 1]
        settle(setting, scene, NEW, v, x, y, gain(density, setting, scene, v, x, y, NEW))


@tight
def _metropolis(
    density: Density, setting: Setting, scene: Scene, temperature: float, key: np.uint64, until: int
) -> None:
    """A third each of births, deaths and moves; a move may also change to an adjacent variant."""
    (rows, columns), adjacent, counts = (
        setting.centers.shape,
        setting.outlines.adjacent,
        scene.counts,
    )
    log_volume = math.log(rows * columns * len(adjacent))
    while counts[STEPS] < until and counts[OBJECTS] < len(scene.variants) - 1:
        stream, n = bits(key, counts[STEPS]), counts[OBJECTS]
        counts[STEPS] += 1
        kind, bar = int(3 * uniform(stream, 0)), math.log1p(-uniform(stream, 1))
        across, down, which = uniform(stream, 2), uniform(stream, 3), uniform(stream, 4)
        if kind == 0:
            v, x, y = int(which * len(adjacent)), columns * across - 0.5, rows * down - 0.5
            new = gain(density, setting, scene, v, x, y, NEW)
            if bar < new / temperature + log_volume - math.log(n + 1):
                settle(setting, scene, NEW, v, x, y, new)
        elif n > 0:
            slot = int(uniform(stream, 5) * n)
            v, x, y = scene.variants[slot], scene.points.xy[slot, 0], scene.points.xy[slot, 1]
            draw(setting, scene, slot, -1)
            old = gain(density, setting, scene, v, x, y, slot)
            if kind == 1 and bar < math.log(n) - log_volume - old / temperature:
                discard(setting, scene, slot, old)
                continue
            if kind == 2:
                length = 2.0 / (1 << int(4 * uniform(stream, 6)))
                x, y = x + length * (2 * across - 1), y + length * (2 * down - 1)
                v = v if which < 0.5 else adjacent[v, int((2 * which - 1) * adjacent.shape[1])]
                new = gain(density, setting, scene, v, x, y, slot) if v >= 0 else -math.inf
                if bar < (new - old) / temperature:
                    settle(setting, scene, slot, v, x, y, new - old)
                    continue
            draw(setting, scene, slot, 1)
