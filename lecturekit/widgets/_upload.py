"""A user's own file of points: its pattern, its intensity and a test of randomness."""

import io
import warnings
from typing import Any

import ipywidgets as w
import numpy as np
import pandas as pd

from lecturekit import datasets, points
from lecturekit.core import columns, validate
from lecturekit.core.feedback import warn
from lecturekit.core.pattern import PointPattern
from lecturekit.core.window import Window
from lecturekit.io import read_table
from lecturekit.plotting import plot
from lecturekit.widgets import _controls
from lecturekit.widgets._controller import Controller
from lecturekit.widgets._pictures import add_graph, figure_png, new_figure

_MOST_POINTS = 50_000
_MOST_PAIRS = 200_000  # in each simulation, so that the test takes seconds
_MAPS = (0.12, 0.58, 0.33, 0.38), (0.53, 0.58, 0.33, 0.38)
_GRAPH = 0.12, 0.08, 0.645, 0.35


def upload(*, seed: int = 0) -> Controller:
    """Upload a table of points, and see its pattern, its kernel intensity and its envelope.

    The file is read by :func:`lecturekit.read_table`; until there is one, the longleaf pines stand
    in. The window is the points' bounding box or their convex hull, and the bandwidth is set in
    percent of its shorter side. It takes up to 50,000 points.

    ``table`` holds the file's columns, ``pattern`` the points, ``intensity`` their
    :func:`lecturekit.points.kernel_intensity`, ``model`` the Poisson process of their mean
    intensity, and ``result`` the :func:`lecturekit.points.envelope`. After an error, all but the
    first are None.
    """
    return _UploadController(seed)


class _UploadController(Controller):
    pattern: Any
    intensity: Any

    def __init__(self, seed: int) -> None:
        controls = {
            "x": _controls.dropdown("x column", ()),
            "y": _controls.dropdown("y column", ()),
            "window": _controls.dropdown("window", ("box", "hull")),
            "bandwidth": _controls.slider("bandwidth, %", 8, 1, 30, 1),
            "seed": _controls.seed(seed),
            "file": w.FileUpload(description="Upload a CSV", layout=w.Layout(width="14em")),
        }
        super().__init__(
            controls,
            alt="A point pattern, its kernel intensity, and its L function in an envelope",
            width=800,
            book=("bandwidth", (2, 3, 5, 8, 12, 20)),
        )
        self._figure = new_figure(8, 6.4)
        # Kept, so that they stay on show while the other controls move.
        self._failure: ValueError | None = None
        self._notes: dict[str, list[str]] = {}
        self._name = "Example: longleaf pines"
        self._offer(datasets.longleaf().to_pandas())
        self._update(None)

    def _update(self, changed: str | None) -> None:
        if changed == "file" and not self.controls["file"].value:
            return
        try:
            if changed == "file":
                self._noting("file", self._read)
            if self._failure:
                raise self._failure
            if changed != "bandwidth" or self.result is None:
                self._noting("test", self._test)
            self._draw()
        except (ValueError, TypeError):  # the last file's picture must not stand for this one
            self.pattern = self.intensity = self.model = self.result = None
            self._figure.clear()
            self._figure.text(0.5, 0.5, "Nothing to show: see the message below.", ha="center")
            self._show(figure_png(self._figure), self._name)
            raise
        for note in (note for notes in self._notes.values() for note in notes):
            warn(note)

    def _noting(self, stage: str, step: Any) -> None:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", UserWarning)
            step()
        self._notes[stage] = [str(n.message) for n in caught if n.category is UserWarning]

    def _read(self) -> None:
        upload = self.controls["file"].value[-1]
        file = io.BytesIO(upload["content"])
        file.name = self._name = upload["name"]
        try:
            table, self._failure = read_table(file), None
        except ValueError as error:
            table = pd.DataFrame()
            self._failure = ValueError(f"{error} (lk.read_points takes such arguments.)")
        self._offer(table)

    def _offer(self, table: pd.DataFrame) -> None:
        """List its columns. Coordinates that have no usual names are for the user to choose."""
        self.table, busy, self._busy = table, self._busy, True
        try:
            chosen = columns.recognized(table)
        except ValueError:
            chosen = [None, None]
        for axis, name in zip("xy", chosen, strict=True):
            self.controls[axis].options = list(table.columns)
            self.controls[axis].value = name
        self._busy = busy

    def _test(self) -> None:
        x, y = self.controls["x"].value, self.controls["y"].value
        if x is None or y is None:
            raise ValueError("Choose the x column and the y column.")
        xy, marks = columns.split_coordinates(self.table, x, y)
        known = np.isfinite(xy).all(axis=1)
        if not known.all():
            warn(f"Left out for lack of a coordinate: {validate.plural((~known).sum(), 'row')}.")
        xy, marks = xy[known], marks[known]
        if not 3 <= len(xy) <= _MOST_POINTS:
            raise ValueError(
                f"This takes 3 to {_MOST_POINTS:,} points, and the file has {len(xy):,}. "
                "lk.read_points has no such limit."
            )
        window = Window.convex_hull(xy)
        if self.controls["window"].value == "box":
            window = Window(window.geometry.envelope)
        self.pattern = PointPattern(xy, window, marks)
        self.model = points.Poisson(self.pattern.intensity)
        reach = np.sqrt(2 * _MOST_PAIRS * window.area / np.pi) / len(xy)
        r = None if reach > min(window.sides) / 4 else np.linspace(0, reach, 129)
        seed = self.controls["seed"].value
        self.result = points.envelope(self.pattern, r=r, rng=seed, progress=False)

    def _draw(self) -> None:
        bandwidth = self.controls["bandwidth"].value / 100 * min(self.pattern.window.sides)
        self.intensity = points.kernel_intensity(self.pattern, bandwidth, progress=False)
        self._figure.clear()
        dots, smooth = (self._figure.add_axes(box) for box in _MAPS)
        graph = add_graph(self._figure, _GRAPH)
        plot(self.pattern, dots, mark=None)
        plot(self.intensity, smooth, cmap="Blues", limits=(0, float(self.intensity.max())))
        for ax in (dots, smooth):
            ax.set_xlabel(self.controls["x"].value, parse_math=False)
            ax.locator_params(nbins=2)  # map coordinates are long
        dots.set_ylabel(self.controls["y"].value, parse_math=False)
        smooth.set(ylabel="", yticks=[])
        plot(self.result, graph, centered=True)
        graph.legend(loc="center left", bbox_to_anchor=(1, 0.5), fontsize=9, frameon=False)
        caption = (
            f"{self._name} · {validate.plural(len(self.pattern), 'point')} · bandwidth "
            f"{bandwidth:.3g} · p = {float(self.result.p_value):.3g} for uniform points in the "
            f"{self.controls['window'].value}"
        )
        self._show(figure_png(self._figure), caption)
