"""PNG frames for a controller's one lasting image."""

import io
from collections.abc import Sequence
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from PIL import Image

from lecturekit.plotting import level_colors

Box = tuple[float, float, float, float]  # left, bottom, width and height, as shares of the figure


def labels_png(image: xr.DataArray) -> bytes:
    """A discrete image, one pixel a site; this is some thirty times faster than matplotlib."""
    levels = np.sort(image.attrs["levels"])
    picture = Image.fromarray(np.searchsorted(levels, image.values).astype(np.uint8))
    picture.putpalette((255 * level_colors(len(levels))).round().astype(np.uint8).tobytes())
    return _encode(picture)


def gray_png(image: Any, low: float, high: float) -> bytes:
    """A gray image, black at `low` and white at `high`."""
    scaled = (np.asarray(image) - low) / (high - low)
    return _encode(Image.fromarray((255 * scaled.clip(0, 1)).astype(np.uint8)))


def new_figure(width: float, height: float) -> Figure:
    """A figure that pyplot does not know of, so that a notebook never shows it by itself.

    It has no automatic layout, which is slow and makes the axes jump between frames.
    """
    figure = Figure(figsize=(width, height), dpi=100, facecolor="white")
    figure.set_layout_engine("none")
    return figure


def add_graph(figure: Figure, box: Box, **options: Any) -> Axes:
    """Axes that are open at the top and on the right, with or without the book's style."""
    ax = figure.add_axes(box, **options)
    ax.spines[["top", "right"]].set_visible(False)
    return ax


def figure_png(figure: Figure) -> bytes:
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    return _canvas_png(canvas)


class Backdrop:
    """A figure that is drawn once; a frame adds only its moving lines to a copy of it."""

    def __init__(self, figure: Figure, lines: Sequence[Line2D]) -> None:
        self._canvas, self._lines = FigureCanvasAgg(figure), lines
        self._canvas.draw()
        self._background = self._canvas.copy_from_bbox(figure.bbox)

    def png(self, *curves: Any) -> bytes:
        """Each of the `curves` is the pair (x, y) of one line."""
        self._canvas.restore_region(self._background)
        for line, curve in zip(self._lines, curves, strict=True):
            line.set_data(*curve)
            line.draw(self._canvas.get_renderer())
        return _canvas_png(self._canvas)


def _canvas_png(canvas: FigureCanvasAgg) -> bytes:
    return _encode(Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB"))


def _encode(picture: Image.Image) -> bytes:
    buffer = io.BytesIO()
    picture.save(buffer, "png", compress_level=1)
    return buffer.getvalue()
