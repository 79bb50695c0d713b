"""Patterns and windows from files."""

import io
import os
import re
from typing import Any

import numpy as np
import shapely

from lecturekit.core import columns, validate
from lecturekit.core.feedback import warn
from lecturekit.core.pattern import PointPattern, adopt
from lecturekit.core.window import Window
from lecturekit.io import _images, _text
from lecturekit.io._tables import parse_table

# A count, a title, and then the window's four sides and a divisor.
_RIPLEY = re.compile(rb"\s*(\d+)[ \t]*\n[^\n]*\n((?:[ \t]*[-+]?[\d.]+(?=\s)){5})[ \t]*\n")
_WKT = re.compile(
    rb"\s*(SRID=\d+;)?\s*(MULTIPOLYGON|POLYGON|GEOMETRYCOLLECTION)\s*Z?\s*\(", re.IGNORECASE
)


def read_points(
    path: Any,
    window: Any = None,
    x: str | int | None = None,
    y: str | int | None = None,
    *,
    unit: str | None = None,
    drop_missing: bool = False,
    **options: Any,
) -> PointPattern:
    """Read a point pattern from a table, or from a point file of R's package ``spatial``.

    Parameters
    ----------
    path : path or open file
        Any table that :func:`read_table` reads. Its other columns become the marks.
    window : Window, shapely polygon, path, "box" or "hull"
        Where points were looked for; a path is read by :func:`read_window`. Without it, a file of
        ``spatial`` has its own, and for any other the points' bounding box is used, with a warning.
        ``"box"`` and ``"hull"`` ask for that box, or the convex hull.
    x, y : str or int, optional
        The columns of the coordinates, by name or from 0. The usual names are recognized in any
        case: x and y, easting and northing, and the centroids of ImageJ, QuPath and scikit-image.
    unit : str, optional
        The unit of length, unless `window` has one.
    drop_missing : bool
        Leave out the rows that lack a coordinate; by default they are an error.
    **options
        Those of :func:`read_table`.

    Examples
    --------
    >>> import io
    >>> file = io.StringIO("Easting,Northing,species\\n1,2,oak\\n3,1,ash\\n")
    >>> lk.read_points(file, lk.Window.rectangle((0, 4), (0, 3)))
    <PointPattern: 2 points; rectangle [0, 4] x [0, 3]; marks: species>
    """
    name, content = _text.contents(path)
    marks = None
    content = _text.unless_workbook(name, content, options.pop("encoding", None))
    if found := _RIPLEY.match(content[:1024]):
        xy, own = _ripley(name, content, found)
        window = own if window is None else window
    else:
        xy, marks = columns.split_coordinates(parse_table(name, content, **options), x, y)
        if np.isnan(xy).any():
            known = ~np.isnan(xy).any(axis=1)
            if not drop_missing:
                raise ValueError(
                    f"{name} lacks a coordinate in {validate.plural(int((~known).sum()), 'row')}, "
                    f"first in row {known.argmin()} of the data. drop_missing=True leaves them out."
                )
            xy, marks = validate.finite(name, xy[known]), marks[known]
    window = _window_for(name, window, xy)
    if unit and window.unit and unit != window.unit:
        raise ValueError(
            f"unit is {unit!r}, but window is in {window.unit!r}. Nothing is converted."
        )
    return adopt(xy, window if window.unit else Window(window.geometry, unit=unit), marks)


def read_window(
    path: Any,
    *,
    x: Any = None,
    y: Any = None,
    ring: Any = None,
    unit: str | None = None,
    **options: Any,
) -> Window:
    """Read a window from GeoJSON, WKT, a table of vertices, or an image of a mask.

    The file's contents say which. See :meth:`Window.from_geojson`, :meth:`Window.from_table` and
    :meth:`Window.from_mask`; `x`, `y` and `ring` name a table's columns, and `options` are those
    of :func:`read_table`.
    """
    name, content = _text.contents(path)
    if _images.is_image(content):
        return Window.from_mask(_images.parse_image(name, content), unit=unit)
    content = _text.unless_workbook(name, content, options.pop("encoding", None))
    if content.lstrip().startswith(b"{"):
        return Window.from_geojson(content.decode(), unit=unit)
    if _WKT.match(content):
        return Window.from_wkt(content.decode(), unit=unit)
    return Window.from_table(parse_table(name, content, **options), x, y, ring=ring, unit=unit)


def _window_for(name: str, window: Any, xy: Any) -> Window:
    if isinstance(window, Window):
        return window
    if isinstance(window, shapely.Geometry):
        return Window(window)
    if window is not None and not isinstance(window, str | os.PathLike | io.IOBase):
        raise TypeError(
            f"window must be a Window, a polygon, a path, 'box' or 'hull', not {window!r}."
        )
    if window == "hull":
        return Window.convex_hull(xy)
    if window not in (None, "box"):
        return read_window(window)
    if len(xy) == 0 or not np.ptp(validate.finite(name, xy), axis=0).all():
        raise ValueError(f"The points of {name} span no area, so give a window.")
    box = Window.rectangle(*np.column_stack([xy.min(axis=0), xy.max(axis=0)]))
    if window is None:
        warn(
            f"{name} has no window, so the points' bounding box is used: {box}. That overstates "
            "the intensity, and shows clustering if the survey was not a rectangle. Give window=."
        )
    return box


def _ripley(name: str, content: bytes, header: re.Match[bytes]) -> tuple[Any, Window]:
    try:
        *sides, divisor = map(float, header[2].split())
        xy = np.array(content[header.end() :].replace(b"-EOR-", b"").split(), dtype=float)
        xy = xy.reshape(-1, 2)
    except ValueError as error:
        raise ValueError(f"{name} begins as a point file of R's spatial, but: {error}.") from None
    if len(xy) != int(header[1]):
        warn(f"{name} announces {int(header[1]):,} points, but lists {len(xy):,}.")
    scale = validate.positive(f"The divisor in {name}", divisor)
    return xy / scale, Window.rectangle(*np.sort(np.reshape(sides, (2, 2)) / scale))
