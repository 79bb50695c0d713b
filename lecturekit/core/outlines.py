"""Polygons from the forms in which people keep them."""

import json
from typing import Any

import numpy as np
import shapely

from lecturekit.core import columns, validate
from lecturekit.core.feedback import warn
from lecturekit.core.raster import Raster


def from_geojson(source: Any) -> shapely.Geometry:
    """The union of a geometry, a feature or a collection of either."""
    if getattr(getattr(source, "crs", None), "is_geographic", False):
        warn(
            "The window is in longitude and latitude, but distances here are planar. Project it "
            "first: table.to_crs(table.estimate_utm_crs())."
        )
    source = getattr(source, "geometry", source)  # the other columns need not be JSON
    source = getattr(source, "__geo_interface__", source)
    try:
        whole = shapely.from_geojson(
            source if isinstance(source, str | bytes) else json.dumps(source)
        )
    except (shapely.errors.ShapelyError, TypeError) as error:
        raise ValueError(f"This is not GeoJSON: {error}. lk.read_window reads a file.") from None
    return united(whole)


def from_wkt(text: str) -> shapely.Geometry:
    text = validate.instance("text", text, str, "")
    try:
        return united(shapely.from_wkt(text.rpartition(";")[2].strip()))  # after any SRID=...;
    except shapely.errors.ShapelyError as error:
        raise ValueError(f"This is not WKT: {error}") from None


def united(whole: shapely.Geometry) -> shapely.Geometry:
    if not isinstance(whole, shapely.GeometryCollection):
        return whole
    parts = [united(part) for part in shapely.get_parts(whole)]
    for part in parts:
        if not part.is_valid or shapely.get_dimensions(part) != 2:
            return part  # for Window to refuse, with the reason
    return shapely.union_all(parts)


def from_vertices(table: Any, x: Any, y: Any, ring: Any) -> shapely.Geometry:
    """A ring inside another is a hole."""
    xy, rest = columns.split_coordinates(table, x, y)
    xy = validate.finite("The table of vertices", xy)
    if ring is None:
        named = [c for c in rest.columns if str(c).lower() in ("ring", "part", "polygon", "group")]
        ring = named[0] if named else None
    keys = (
        np.zeros(len(xy))
        if ring is None
        else rest[validate.choice("ring", ring, list(rest.columns))].factorize()[0]
    )
    if (keys < 0).any():
        raise ValueError(f"The column {ring!r} is empty in row {keys.argmin()}. Fill it down.")
    whole = shapely.Polygon()
    for key in np.unique(keys):
        if (keys == key).sum() < 3:
            raise ValueError("Each ring needs at least three vertices.")
        if not (part := shapely.Polygon(xy[keys == key])).is_valid:
            return part
        if whole.overlaps(part):
            raise ValueError("Two rings cross. Each must lie inside or outside every other.")
        whole = whole.symmetric_difference(part)
    return whole


def from_mask(mask: Any) -> shapely.Geometry:
    raster = Raster.of("mask", mask)
    values = np.nan_to_num(raster.values)
    if len(np.unique(values[values != 0])) != 1:
        raise ValueError("mask must have true cells, and only one value besides 0. Threshold it.")
    rows, ends = np.nonzero(np.diff(values != 0, prepend=False, append=False))
    x, y = raster.x_edges, raster.y_edges
    runs = shapely.box(x[ends[::2]], y[rows[::2]], x[ends[1::2]], y[rows[::2] + 1])
    return shapely.union_all(runs).simplify(0)
