"""A point pattern beside a summary of it, for the controllers of point processes."""

from collections.abc import Callable
from functools import partial

import numpy as np
import xarray as xr

from lecturekit import points
from lecturekit.core.pattern import PointPattern
from lecturekit.core.window import Window
from lecturekit.widgets._pictures import Box, add_graph, figure_png, new_figure

SQUARE = Window.rectangle((0, 1), (0, 1))
_FAR, _NEAR = np.linspace(0, 0.25, 126), np.linspace(0, 0.1, 101)
# At distances that suit some hundred points in the square.
SUMMARIES: dict[str, Callable[[PointPattern], xr.Dataset]] = {
    "L": partial(points.l_function, r=_FAR),
    "K": partial(points.k_function, r=_FAR),
    "g": partial(points.pair_correlation, r=_FAR[1:], correct_origin=True),
    "G": partial(points.g_function, r=_NEAR),
    "F": partial(points.f_function, r=_NEAR, probes=2000),
    "J": partial(points.j_function, r=_NEAR, probes=2000),
}


class MapAndGraph:
    """Two Axes that are drawn afresh for each frame, with the graph's legend below them."""

    def __init__(
        self, left: Box = (0.085, 0.19, 0.38, 0.74), right: Box = (0.585, 0.19, 0.395, 0.74)
    ) -> None:
        self.figure = new_figure(8, 4)
        self.map, self.graph = self.figure.add_axes(left), add_graph(self.figure, right)

    def clear(self) -> None:
        self.map.clear()
        self.graph.clear()

    def say(self, text: str) -> None:
        """Put words in the graph's place."""
        self.graph.set_axis_off()
        self.graph.text(0.5, 0.5, text, ha="center")

    def png(self) -> bytes:
        self.figure.legends.clear()
        handles, labels = self.graph.get_legend_handles_labels()
        if handles:
            self.figure.legend(
                handles, labels, loc="lower right", ncols=len(handles), fontsize=9, frameon=False
            )
        return figure_png(self.figure)
