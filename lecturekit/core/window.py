"""The region in which points were looked for."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Self

import numpy as np
import shapely
import xarray as xr
from numpy.typing import ArrayLike

from lecturekit.core import geometry, outlines, segments, streams, thumbnail, validate
from lecturekit.core.types import Booleans, Floats, Seed


@dataclass(frozen=True, repr=False)
class Window:
    """A rectangle, or a polygon that may have holes and several parts.

    The boundary belongs to the window. Make one with :meth:`rectangle`, :meth:`polygon`,
    :meth:`convex_hull` or a ``from_`` method, or read one with :func:`lecturekit.read_window`.

    Attributes
    ----------
    geometry : shapely.Polygon or shapely.MultiPolygon
        The region.
    unit : str or None
        The unit of length, such as ``"m"``. It labels results and changes no number.

    Examples
    --------
    >>> window = lk.Window.rectangle((0, 4), (0, 2), unit="m")
    >>> window
    <Window: rectangle [0, 4] x [0, 2] m, area 8>
    >>> window.contains([[4, 2], [5, 1]])
    array([ True, False])
    """

    geometry: shapely.Polygon | shapely.MultiPolygon
    unit: str | None = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        shape = self.geometry
        if not isinstance(shape, shapely.Polygon | shapely.MultiPolygon):
            raise TypeError(
                f"A window is a shapely Polygon or MultiPolygon, not a {type(shape).__name__}. "
                "See Window.rectangle and Window.polygon."
            )
        if not shape.is_valid:
            raise ValueError(
                f"The window is not a valid polygon: {shapely.is_valid_reason(shape)}. List the "
                "vertices in their order along the boundary, and keep holes inside the shell."
            )
        if not 0 < shape.area < np.inf:
            raise ValueError(f"A window needs a positive, finite area, but has {shape.area}.")
        if not isinstance(self.unit, str | None):
            raise TypeError(f"unit must be text, such as 'm', but is {self.unit!r}.")
        object.__setattr__(self, "geometry", shapely.normalize(shapely.force_2d(shape)))

    @classmethod
    def rectangle(cls, x: ArrayLike, y: ArrayLike, *, unit: str | None = None) -> Self:
        """The rectangle with sides ``x = (left, right)`` and ``y = (bottom, top)``."""
        (left, right), (bottom, top) = _interval("x", x), _interval("y", y)
        return cls(shapely.box(left, bottom, right, top), unit=unit)

    @classmethod
    def polygon(
        cls, shell: ArrayLike, holes: Iterable[ArrayLike] = (), *, unit: str | None = None
    ) -> Self:
        """The polygon with these vertices, in either direction, less its holes."""
        holes = validate.items("holes", holes, "arrays of vertices")
        inner = [_ring(f"holes[{k}]", hole) for k, hole in enumerate(holes)]
        return cls(shapely.Polygon(_ring("shell", shell), inner), unit=unit)

    @classmethod
    def from_shapely(cls, geometry: Any, *, unit: str | None = None) -> Self:
        """The window of a shapely ``Polygon`` or ``MultiPolygon``."""
        return cls(geometry, unit=unit)

    @classmethod
    def from_geojson(cls, source: Any, *, unit: str | None = None) -> Self:
        """The union of the polygons in GeoJSON: text, a dict, or a GeoPandas object.

        Its coordinates are taken as planar, so project longitude and latitude first.
        """
        return cls(outlines.from_geojson(source), unit=unit)

    @classmethod
    def from_wkt(cls, text: str, *, unit: str | None = None) -> Self:
        """The window of well-known text, such as ``"POLYGON ((0 0, 2 0, 0 1, 0 0))"``."""
        return cls(outlines.from_wkt(text), unit=unit)

    @classmethod
    def from_table(
        cls, table: Any, x: Any = None, y: Any = None, *, ring: Any = None, unit: str | None = None
    ) -> Self:
        """The polygon whose vertices are a DataFrame's rows, in order.

        `x` and `y` are as for :func:`lecturekit.read_points`. The column `ring`, by default one
        called ring, part, polygon or group, tells outlines apart; one inside another is a hole.
        """
        return cls(outlines.from_vertices(table, x, y, ring), unit=unit)

    @classmethod
    def from_mask(cls, mask: Any, *, unit: str | None = None) -> Self:
        """The true cells of a raster, or of a plain image, where x is the column and y the row."""
        return cls(outlines.from_mask(mask), unit=unit)

    @classmethod
    def convex_hull(cls, xy: ArrayLike, *, unit: str | None = None) -> Self:
        """The smallest convex window around some points.

        It is smaller than the region that was surveyed, so it overstates the intensity.
        """
        hull = shapely.LineString(_ring("xy", xy)).convex_hull
        if not isinstance(hull, shapely.Polygon):
            raise ValueError("xy lies on one line, so its hull has no area. Give a window.")
        return cls(hull, unit=unit)

    @cached_property
    def area(self) -> float:
        """The area, without the holes."""
        return float(self.geometry.area)

    @cached_property
    def bounds(self) -> tuple[float, float, float, float]:
        """``(left, bottom, right, top)`` of the bounding box."""
        return self.geometry.bounds

    @cached_property
    def sides(self) -> tuple[float, float]:
        """``(width, height)`` of the bounding box."""
        left, bottom, right, top = self.bounds
        return right - left, top - bottom

    @cached_property
    def is_rectangle(self) -> bool:
        """Whether the window fills its bounding box."""
        return bool(self.geometry.equals(self.geometry.envelope))

    def contains(self, xy: ArrayLike) -> Booleans:
        """For each row (x, y), whether it lies in the window or on its boundary."""
        if np.shape(xy) == (2,):
            return self.contains(np.reshape(xy, (1, 2)))[0]
        return self._covers(validate.coordinates("xy", xy))

    def _covers(self, points: Floats) -> Booleans:
        if self.is_rectangle:
            left, bottom, right, top = self.bounds
            x, y = points.T
            return (left <= x) & (x <= right) & (bottom <= y) & (y <= top)
        inside = geometry.covers(self.geometry, points)
        if not inside.all():
            # A point on a slanted edge is rounded to either side of it.
            gap = self.boundary_distance(points[~inside])
            inside[~inside] = gap <= geometry.rounding(self.bounds)
        return inside

    def boundary_distance(self, xy: ArrayLike) -> Floats:
        """For each row (x, y), the distance to the nearest edge, those of holes included."""
        points = validate.coordinates("xy", xy)
        return segments.nearest_distance(points, geometry.edges(self.geometry))

    def sample(self, n: int, *, rng: Seed = None) -> Floats:
        """An ``(n, 2)`` array of independent points, uniform in the window."""
        n = validate.count("n", n)
        validate.fits_in_memory(f"{n:,} points", 48 * n)
        random = streams.generator(rng)
        if not self.is_rectangle:
            return geometry.uniform_points(self.geometry, n, random)
        return np.minimum(self.bounds[:2] + self.sides * random.random((n, 2)), self.bounds[2:])

    def grid(self, shape: tuple[int, int]) -> xr.DataArray:
        """Cut the bounding box into ``(rows, columns)`` equal cells.

        Returns
        -------
        xarray.DataArray
            True where a cell's center lies in the window. The coordinates ``y`` and ``x`` are
            the centers, both increasing.
        """
        rows, columns = validate.shape("shape", shape)
        validate.fits_in_memory(f"A grid of {rows:,} x {columns:,} cells", 64 * rows * columns)
        x = self.bounds[0] + self.sides[0] * (np.arange(columns) + 0.5) / columns
        y = self.bounds[1] + self.sides[1] * (np.arange(rows) + 0.5) / rows
        centers = np.stack(np.meshgrid(x, y), axis=-1).reshape(-1, 2)
        units = {"units": self.unit} if self.unit else {}
        return xr.DataArray(
            self.contains(centers).reshape(rows, columns),
            coords={
                "y": ("y", y, {"step": self.sides[1] / rows, **units}),
                "x": ("x", x, {"step": self.sides[0] / columns, **units}),
            },
            dims=("y", "x"),
            name="inside",
        )

    def __str__(self) -> str:
        box = "[{0:.10g}, {2:.10g}] x [{1:.10g}, {3:.10g}]".format(*self.bounds)
        if self.unit:
            box += f" {self.unit}"
        if self.is_rectangle:
            return f"rectangle {box}"
        parts = shapely.get_parts(self.geometry)
        holes = int(shapely.get_num_interior_rings(parts).sum())
        details = [validate.plural(len(geometry.edges(self.geometry)), "edge")]
        details += [validate.plural(len(parts), "part")] if len(parts) > 1 else []
        details += [validate.plural(holes, "hole")] if holes else []
        return f"polygon ({', '.join(details)}) within {box}"

    def __repr__(self) -> str:
        return f"<Window: {self}, area {self.area:.6g}>"

    def _repr_html_(self) -> str:
        return thumbnail.card("Window", [str(self), f"area {self.area:.6g}"], self.geometry)


def as_window(window: Any) -> Window:
    """Check a ``window`` argument."""
    return validate.instance("window", window, Window, "Try lk.Window.rectangle((0, 1), (0, 1)).")


def _interval(name: str, value: ArrayLike) -> Floats:
    ends = validate.floats(name, value)
    if ends.shape != (2,) or not np.isfinite(ends).all() or ends[0] >= ends[1]:
        raise ValueError(f"{name} must be finite (low, high) with low < high, but is {value!r}.")
    return validate.moderate(name, ends)


def _ring(name: str, value: ArrayLike) -> Floats:
    vertices = validate.coordinates(name, value)
    if len(vertices) < 3:
        raise ValueError(f"{name} needs at least three points, but has {len(vertices)}.")
    return vertices
