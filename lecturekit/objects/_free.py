"""A scene as a list of objects at any positions, with no table: for Metropolis-Hastings, and for
searching object spaces that are too large to tabulate."""

import math
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from lecturekit.core import cells, loops, validate
from lecturekit.core.jit import part, tight, whole
from lecturekit.core.pattern import PointPattern
from lecturekit.core.streams import bits, uniform
from lecturekit.core.types import Booleans, Floats, Integers
from lecturekit.objects._canvas import (
    ADD,
    LIFT,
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
NEW = whole(-1)


class Setting(NamedTuple):
    picture: Picture
    outlines: Outlines
    weights: Weights
    centers: Booleans
    grid: cells.Grid


class Listed(NamedTuple):
    points: cells.Points
    variants: Integers
    counts: Integers


class Scene(NamedTuple):
    canvas: Canvas
    listed: Listed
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
        points = cells.make_points(grid, start.xy[:0], size)
        self._scene = Scene(
            blank_canvas(picture),
            Listed(points, np.zeros(size, np.int64), np.zeros(2, np.int64)),
            np.zeros(1),
            cells.make_near(size),
            np.array([room_for_runs(outlines)] * 2),
        )
        variants = problem.shape._variants_of("start", start)
        self._offer(NEW, variants, start.xy[:, 0], start.xy[:, 1], 0, -math.inf)

    def advance(self, steps: int = 1, *, progress: bool = True) -> None:
        """Make some proposals."""
        self._chunk = loops.in_chunks(self._step, steps, progress=progress, size=self._chunk)

    @property
    def steps(self) -> int:
        """The number of proposals so far."""
        return int(self._scene.listed.counts[STEPS])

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
        n = scene.listed.counts[OBJECTS]
        return make_scene(
            scene.listed.points.xy[:n], scene.listed.variants[:n], self.problem.shape, size
        )

    def statistics(self) -> dict[str, float]:
        """The ``count`` of objects, and the ``log_posterior`` at temperature 1."""
        scene = self._scene
        return {
            "count": float(scene.listed.counts[OBJECTS]),
            "log_posterior": float(scene.log_posterior[0]),
        }

    def __repr__(self) -> str:
        objects = validate.plural(int(self._scene.listed.counts[OBJECTS]), "object")
        steps = validate.plural(self.steps, "step")
        return f"<metropolis chain at temperature {self.temperature:g}: {objects} after {steps}>"

    def _step(self, steps: int) -> None:
        until = self.steps + steps
        while self.steps < until:
            self._make_room(1)
            self._call(_metropolis, self._setting, self._scene, self._temperature, self._key, until)

    def _offer(self, slot: Any, v: Any, x: Any, y: Any, stride: int, threshold: float) -> Floats:
        """See `offer`. The arrays are broadcast, and the gains come back in their shape."""
        objects = np.stack(np.broadcast_arrays(slot, v, x, y), axis=-1, dtype=float)
        rows, gains = np.ascontiguousarray(objects.reshape(-1, 4)), np.empty(objects.shape[:-1])
        self._call(offer, self._setting, self._scene, rows, stride, threshold, gains.reshape(-1))
        return gains

    def _make_room(self, more: int) -> None:
        scene = self._scene
        if (size := 2 * (int(scene.listed.counts[OBJECTS]) + more)) >= 2 * len(
            scene.listed.variants
        ):
            validate.fits_in_memory(f"{size:,} objects", 100 * size, "Lower log_beta.")
            points, variants, counts = scene.listed
            variants = np.pad(variants, (0, size - len(variants)))
            self._scene = scene._replace(
                listed=Listed(cells.enlarged(points, size), variants, counts),
                near=cells.make_near(size),
            )


@part
def gain(
    density: Density, setting: Setting, scene: Scene, v: int, x: float, y: float, skip: int
) -> float:
    """Of adding an object to the scene, from which the object `skip` has been lifted."""
    rows, columns = setting.centers.shape
    if not (-0.5 <= x <= columns - 0.5 and -0.5 <= y <= rows - 0.5):
        return -math.inf
    if not setting.centers[min(int(y + 0.5), rows - 1), min(int(x + 0.5), columns - 1)]:
        return -math.inf
    weights, outlines, xy, crowd = setting.weights, setting.outlines, scene.listed.points.xy, 0
    runs = place(outlines, v, x, y, scene.runs[0])
    if weights.overlap:
        reach = 3.0 * outlines.reach + 2
        for k in range(
            cells.gather(setting.grid, scene.listed.points, scene.near, x, y, reach, skip, len(xy))
        ):
            j = scene.near.slots[k]
            shared = shared_area(
                runs, place(outlines, scene.listed.variants[j], xy[j, 0], xy[j, 1], scene.runs[1])
            )
            crowd += shared if weights.by_area else min(shared, 1)
    prior = (
        weights.object + weights.own_pixel * area(runs) + (weights.overlap * crowd if crowd else 0)
    )
    if prior == -math.inf:
        return prior
    return prior + likelihood_gain(density, setting.picture, scene.canvas, runs)


@part
def draw(setting: Setting, scene: Scene, slot: int, sign: int) -> None:
    """Paint a listed object, or LIFT it off the canvas."""
    x, y = scene.listed.points.xy[slot, 0], scene.listed.points.xy[slot, 1]
    runs = place(setting.outlines, scene.listed.variants[slot], x, y, scene.runs[0])
    paint(setting.picture.blur, scene.canvas.cover, scene.canvas.blurred, runs, sign)


@part
def settle(grid: cells.Grid, listed: Listed, slot: int, v: int, x: float, y: float) -> int:
    """List a lifted object at a new place, or a NEW one, and return its slot."""
    if slot == NEW:
        slot = listed.counts[OBJECTS]
        listed.counts[OBJECTS] += 1
    else:
        cells.unlink(grid, listed.points, slot)
    cells.put(grid, listed.points, slot, x, y)
    listed.variants[slot] = v
    return slot


@part
def discard(grid: cells.Grid, listed: Listed, slot: int) -> None:
    """Forget a lifted object."""
    listed.counts[OBJECTS] -= 1
    cells.remove(grid, listed.points, slot, listed.counts[OBJECTS])
    listed.variants[slot] = listed.variants[listed.counts[OBJECTS]]


@tight
def offer(
    density: Density,
    setting: Setting,
    scene: Scene,
    objects: Floats,
    stride: int,
    threshold: float,
    gains: Floats,
) -> None:
    """Let each of the `objects`, rows (slot, variant, x, y), climb in steps that halve from
    `stride`; then make the change, if it gains at least the threshold. A listed one may also go.
    """
    adjacent = setting.outlines.adjacent
    for k in range(len(objects)):
        slot, v, x, y = int(objects[k, 0]), int(objects[k, 1]), objects[k, 2], objects[k, 3]
        if slot != NEW:
            draw(setting, scene, slot, LIFT)
        best, length = gain(density, setting, scene, v, x, y, slot), (stride + 1) // 2
        old = 0.0 if slot == NEW else best
        while length > 0:
            value, kinds, left, top = best, adjacent[v], x - length, y - length
            for step in range(9 * len(kinds)):
                w, across = kinds[step // 9], left + length * (step % 3)
                down = top + length * (step // 3 % 3)
                new = gain(density, setting, scene, w, across, down, slot) if w >= 0 else best
                if new > best:
                    best, v, x, y = new, w, across, down
            length = length if best > value else length // 2
        gains[k] = best
        if slot != NEW and best < 0 and -old >= threshold:
            discard(setting.grid, scene.listed, slot)
            scene.log_posterior[0] -= old
            continue
        if best - old >= threshold:
            slot = settle(setting.grid, scene.listed, slot, v, x, y)
            scene.log_posterior[0] += best - old
        if slot != NEW:
            draw(setting, scene, slot, ADD)


@tight
def _metropolis(
    density: Density, setting: Setting, scene: Scene, temperature: float, key: np.uint64, until: int
) -> None:
    """A third each of births, deaths and moves; a move may also change to an adjacent variant."""
    (rows, columns), adjacent = setting.centers.shape, setting.outlines.adjacent
    points, variants, counts = scene.listed
    log_volume = math.log(rows * columns * len(adjacent))
    while counts[STEPS] < until and counts[OBJECTS] < len(variants) - 1:
        stream, n = bits(key, counts[STEPS]), counts[OBJECTS]
        counts[STEPS] += 1
        kind, bar = int(3 * uniform(stream, whole(0))), math.log1p(-uniform(stream, whole(1)))
        across, down = uniform(stream, whole(2)), uniform(stream, whole(3))
        which = uniform(stream, whole(4))
        if kind == 0:
            slot, old, odds = NEW, 0.0, log_volume - math.log(n + 1)
            v, x, y = int(which * len(adjacent)), columns * across - 0.5, rows * down - 0.5
        elif n == 0:
            continue
        else:
            slot, odds = int(uniform(stream, whole(5)) * n), 0.0
            v, x, y = variants[slot], points.xy[slot, 0], points.xy[slot, 1]
            draw(setting, scene, slot, LIFT)
            old = gain(density, setting, scene, v, x, y, slot)
            if kind == 1 and bar < math.log(n) - log_volume - old / temperature:
                discard(setting.grid, scene.listed, slot)
                scene.log_posterior[0] -= old
                continue
            length = 2.0 / (1 << int(4 * uniform(stream, whole(6))))
            x, y = x + length * (2 * across - 1), y + length * (2 * down - 1)
            v = v if which < 0.5 else adjacent[v, int((2 * which - 1) * adjacent.shape[1])]
        if kind != 1 and v >= 0:
            rise = gain(density, setting, scene, v, x, y, slot) - old
            if bar < rise / temperature + odds:
                slot = settle(setting.grid, scene.listed, slot, v, x, y)
                scene.log_posterior[0] += rise
        if slot != NEW:
            draw(setting, scene, slot, ADD)
