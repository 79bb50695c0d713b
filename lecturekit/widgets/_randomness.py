"""A pattern beside its L function and envelope, with points placed by hand."""

from functools import partial
from typing import Any

import numpy as np
from ipyevents import Event
from matplotlib.collections import LineCollection

from lecturekit import datasets, points
from lecturekit.core import validate
from lecturekit.core.feedback import building_book
from lecturekit.core.pattern import PointPattern
from lecturekit.core.window import Window
from lecturekit.plotting import COLORS, plot
from lecturekit.widgets import _controls
from lecturekit.widgets._controller import Controller
from lecturekit.widgets._map_and_graph import SQUARE, MapAndGraph

_SOURCES = ("Poisson", "Swedish pines", "redwoods", "amacrine, on", "by hand")
_CORRECTIONS = ("isotropic", "translation", "border", "minus", "periodic", "none")
_PICKING_DISTANCE = 0.015  # of the window's longer side


def randomness(*, seed: int = 0) -> Controller:
    """Test a pattern for complete spatial randomness: simulated, real, or clicked into place.

    A click in the window adds a point, and a click on a point removes it. ``pattern`` holds the
    points, ``model`` is the Poisson process of their intensity, and ``result`` is the
    :func:`lecturekit.points.envelope`, or None below two points.
    """
    return _RandomnessController(seed)


class _RandomnessController(Controller):
    def __init__(self, seed: int) -> None:
        controls = {
            "source": _controls.dropdown("pattern", _SOURCES),
            "intensity": _controls.slider("intensity", 80, 5, 400, 5),
            "r": _controls.slider("r, in % of side", 8, 1, 25, 1),
            "correction": _controls.dropdown("correction", _CORRECTIONS),
            "seed": _controls.seed(seed),
            "undo": _controls.button("Undo", "undo"),
            "clear": _controls.button("Clear", "eraser"),
        }
        super().__init__(
            controls,
            alt="A point pattern with its close pairs joined, and its L function in an envelope",
            width=800,
            book=("r", range(1, 26, 2)),
        )
        self._view = MapAndGraph()
        self._picture.add_class("lecturekit-clickable")
        self._clicks = Event(source=self._picture, watched_events=["click"])
        self._clicks.on_dom_event(lambda event: self._handle(lambda: self._click(event)))
        self._history: list[tuple[PointPattern, str]] = []
        self._source = _SOURCES[0]  # of the pattern shown; the dropdown changes before it does
        self._update(None)

    def _update(self, changed: str | None) -> None:
        source = self.controls["source"].value
        if changed == "undo" and self._history:
            self.pattern, self._source = self._history.pop()
        elif changed == "clear" or (changed == "source" and source == "by hand"):
            self._edit(np.empty((0, 2)))
        elif changed in (None, "source") or (
            source == "Poisson" and changed in ("intensity", "seed")
        ):
            self.pattern, self._source, self._history = self._load(source), source, []
        self.controls["source"].value = self._source
        self.controls["intensity"].disabled = self._source != "Poisson"
        self.controls["undo"].disabled = not self._history
        if changed != "r":
            self._test()
        self._draw()

    def _load(self, source: str) -> PointPattern:
        if source == "Poisson":
            model = points.Poisson(self.controls["intensity"].value)
            return model.simulate(SQUARE, rng=self.controls["seed"].value)
        if source == "amacrine, on":
            cells = datasets.amacrine()
            return cells[cells.marks["type"] == "on"]
        return datasets.redwood() if source == "redwoods" else datasets.swedishpines()

    def _edit(self, xy: Any) -> None:
        self._history.append((self.pattern, self._source))
        self.pattern, self._source = PointPattern(xy, self.pattern.window), "by hand"

    def _click(self, event: dict[str, Any]) -> None:
        across = event["relativeX"] / event["boundingRectWidth"]
        up = 1 - event["relativeY"] / event["boundingRectHeight"]
        pixel = self._view.figure.transFigure.transform((across, up))
        place, xy = self._view.map.transData.inverted().transform(pixel), self.pattern.xy
        gaps = np.hypot(*(xy - place).T)
        if len(xy) and gaps.min() < _PICKING_DISTANCE * max(self.pattern.window.sides):
            self._edit(np.delete(xy, gaps.argmin(), axis=0))
        elif self.pattern.window.contains(place):
            self._edit(np.vstack([xy, place]))
        else:
            return
        self._update("click")

    def _test(self) -> None:
        self.model, self.result = points.Poisson(self.pattern.intensity), None
        if len(self.pattern) >= 2:
            statistic = partial(points.l_function, correction=self.controls["correction"].value)
            # Not the pattern's own seed, or a simulation could repeat it.
            rng = np.random.default_rng([self.controls["seed"].value, 1])
            self.result = points.envelope(self.pattern, statistic, rng=rng, progress=False)

    def _draw(self) -> None:
        xy, r = self.pattern.xy, self.controls["r"].value / 100 * min(self.pattern.window.sides)
        first, second = np.nonzero(np.triu(np.linalg.norm(xy[:, None] - xy, axis=2) <= r, 1))
        self._view.clear()
        hint = None if building_book() else "click to add or remove a point"
        plot(self.pattern, self._view.map, mark=None, title=hint)
        links: Any = np.stack([xy[first], xy[second]], axis=1)
        self._view.map.add_collection(LineCollection(links, colors=COLORS[2], linewidths=1))
        if self.result is None:
            self._view.say("The test needs two points.")
        else:
            plot(self.result, self._view.graph, centered=True, legend=False)
            self._view.graph.axvline(
                r, color=COLORS[2], lw=1, zorder=1, label="pairs joined up to here"
            )
        expected = len(xy) * (len(xy) - 1) / 2 * _chance_within(r, self.pattern.window)
        caption = (
            f"{validate.plural(len(xy), 'point')} · {validate.plural(len(first), 'pair')} within "
            f"r = {r:.3g} {self.pattern.window.unit or ''}".rstrip()
        )
        if len(xy) >= 2:
            caption += f" · uniform points have {expected:.1f} on average"
        self._show(self._view.png(), caption)


def _chance_within(r: float, rectangle: Window) -> float:
    """The probability that two uniform points are within r, for r up to the shorter side."""
    area = rectangle.area
    return (np.pi * r**2 * area - 4 / 3 * r**3 * sum(rectangle.sides) + r**4 / 2) / area**2
