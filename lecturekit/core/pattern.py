"""Points, with the window in which they were looked for."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from lecturekit.core import columns, thumbnail, validate
from lecturekit.core.feedback import warn
from lecturekit.core.types import Floats
from lecturekit.core.window import Window, as_window


class TooFewPointsError(ValueError):
    """A summary is not defined for so small a pattern."""


class PointPattern:
    """A finite set of points in a window, each with optional marks.

    The window is part of the data: it says where there are *no* points. Points on its boundary
    and repeated locations are accepted; points outside it are refused.

    Parameters
    ----------
    xy : array_like, shape (n, 2)
        One row (x, y) a point. It is copied.
    window : Window
        Where points were looked for.
    marks : DataFrame, dict of columns or one column, optional
        One row a point, matched by position. A column without a name is called ``"mark"``.

    Examples
    --------
    >>> window = lk.Window.rectangle((0, 1), (0, 1))
    >>> trees = lk.PointPattern([[0.2, 0.3], [0.7, 0.9]], window, {"height": [2.0, 11.5]})
    >>> trees[trees.marks.height > 5]
    <PointPattern: 1 point; rectangle [0, 1] x [0, 1]; marks: height>
    """

    def __init__(self, xy: ArrayLike, window: Window, marks: Any = None) -> None:
        self._hold(as_window(window), validate.coordinates("xy", xy))
        self._marks = None if marks is None else _as_marks(marks, len(self._xy))

    def _hold(self, window: Window, xy: Floats) -> None:
        self._window, self._xy = window, xy
        outside = np.flatnonzero(~window._covers(self._xy))
        if len(outside):
            x, y = self._xy[outside[0]]
            raise ValueError(
                f"xy has {validate.plural(len(outside), 'point')} outside the window ({window}); "
                f"the first is row {outside[0]}, at ({x}, {y}). "
                "Enlarge the window, or keep xy[window.contains(xy)]."
            )

    @classmethod
    def from_pandas(
        cls, table: pd.DataFrame, window: Window, x: Any = None, y: Any = None
    ) -> "PointPattern":
        """A table's rows, with its other columns as marks; see :func:`lecturekit.read_points`."""
        xy, marks = columns.split_coordinates(table, x, y)
        return cls(xy, window, marks)

    @classmethod
    def from_geopandas(cls, table: Any, window: Window) -> "PointPattern":
        """The points of a GeoDataFrame, with its other columns as marks."""
        if not hasattr(table, "geometry") or not hasattr(table, "crs"):
            raise TypeError(f"table must be a GeoDataFrame, not a {type(table).__name__}.")
        shapes = table.geometry
        if len(bad := np.flatnonzero((shapes.geom_type != "Point") | shapes.is_empty)):
            raise ValueError(
                f"table must hold one point a row, but row {bad[0]} has {shapes.iloc[bad[0]]}."
            )
        if table.crs is not None and table.crs.is_geographic:
            warn(
                "table holds longitude and latitude, but distances here are planar. Project it "
                "first: table.to_crs(table.estimate_utm_crs())."
            )
        marks = pd.DataFrame(table.drop(columns=shapes.name)) if table.ndim == 2 else None
        return cls(np.column_stack([shapes.x, shapes.y]), window, marks)

    def to_pandas(self) -> pd.DataFrame:
        """The columns ``x`` and ``y``, and then the marks."""
        if taken := {"x", "y"} & set(self.marks.columns):
            raise ValueError(f"A mark is called {taken.pop()!r}, as a coordinate is. Rename it.")
        return pd.concat(
            [pd.DataFrame(self._xy, columns=["x", "y"], copy=True), self.marks], axis=1
        )

    def to_geopandas(self, *, crs: Any = None) -> Any:
        """A GeoDataFrame of the marks and the points. It needs GeoPandas to be installed."""
        try:
            import geopandas
        except ImportError:
            raise ImportError("to_geopandas needs GeoPandas: pip install geopandas") from None
        if "geometry" in self.marks.columns:
            raise ValueError("A mark is called 'geometry', as the points will be. Rename it.")
        points = geopandas.points_from_xy(*self._xy.T)
        try:
            return geopandas.GeoDataFrame(self.marks.copy(), geometry=points, crs=crs)
        except (RuntimeError, ValueError) as error:  # pyproj's CRSError is the first
            raise ValueError(
                f"crs must name a coordinate system, such as 'EPSG:28992', but is {crs!r}."
            ) from error

    @property
    def xy(self) -> Floats:
        """The coordinates, as a read-only ``(n, 2)`` array."""
        view = self._xy.view()
        view.flags.writeable = False
        return view

    @property
    def window(self) -> Window:
        """Where points were looked for."""
        return self._window

    @property
    def marks(self) -> pd.DataFrame:
        """One row a point; without marks it has no columns."""
        if self._marks is None:  # made on demand: most simulated patterns are never asked
            self._marks = pd.DataFrame(index=pd.RangeIndex(len(self)))
        return self._marks

    @property
    def intensity(self) -> float:
        """The number of points divided by the area of the window."""
        return len(self) / self.window.area

    def __len__(self) -> int:
        return len(self._xy)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Floats:
        return np.array(self.xy, dtype=dtype, copy=copy)

    def __getitem__(self, selection: Any) -> "PointPattern":
        """The points chosen by a boolean mask, row numbers or a slice, in the same window."""
        if not isinstance(selection, slice):
            selection = np.atleast_1d(selection)
            if selection.size == 0 and selection.dtype != bool:
                selection = selection.astype(int)
            if selection.ndim != 1 or selection.dtype.kind not in "biu":
                raise TypeError(
                    "Select points with a boolean mask, row numbers or a slice, such as "
                    "pattern[pattern.marks['type'] == 'on']. Columns are in pattern.marks."
                )
            if selection.dtype == bool and len(selection) != len(self):
                raise ValueError(
                    f"The mask has {len(selection)} values, but there are {len(self)} points."
                )
        return PointPattern(self._xy[selection], self.window, self.marks.iloc[selection])

    def __repr__(self) -> str:
        return f"<PointPattern: {'; '.join(self._description())}>"

    def _repr_html_(self) -> str:
        lines = [*self._description(), f"intensity {self.intensity:.4g} per unit area"]
        return thumbnail.card("PointPattern", lines, self.window.geometry, self._xy)

    def _description(self) -> list[str]:
        names = ", ".join(map(str, self.marks.columns))
        lines = [validate.plural(len(self), "point"), str(self.window)]
        return [*lines, f"marks: {names}"] if names else lines


def adopt(xy: Floats, window: Window, marks: pd.DataFrame | None = None) -> PointPattern:
    """Without copies, for a C-ordered array and a table that the caller has made and gives away."""
    pattern = PointPattern.__new__(PointPattern)
    pattern._hold(window, validate.checked_finite("xy", xy))
    pattern._marks = None if marks is None or marks.columns.empty else marks
    if pattern._marks is not None:
        pattern._marks.index = pd.RangeIndex(len(xy))
    return pattern


def as_pattern(pattern: Any, *, at_least: int = 0) -> PointPattern:
    """Check a ``pattern`` argument."""
    validate.instance("pattern", pattern, PointPattern, "Try lk.PointPattern(xy, window).")
    if len(pattern) < at_least:
        needed = {1: "one point", 2: "two points"}.get(at_least, f"{at_least} points")
        raise TooFewPointsError(
            f"This summary needs at least {needed}, but pattern has {len(pattern)}."
        )
    return pattern


def _as_marks(marks: Any, n: int) -> pd.DataFrame | None:
    try:
        if isinstance(marks, Mapping):
            table = pd.DataFrame({name: _by_position(column) for name, column in marks.items()})
        elif isinstance(marks, pd.DataFrame):
            table = marks.copy()
        else:
            name = getattr(marks, "name", None) or "mark"
            table = pd.DataFrame({name: _by_position(marks)})
    except (TypeError, ValueError) as error:
        raise ValueError(
            f"marks must be a DataFrame, a dict of columns or one column of {n} values: {error}."
        ) from None
    if table.columns.empty:
        return None
    if len(table) != n:
        raise ValueError(f"marks has {len(table)} rows, but there are {n} points.")
    table.index = pd.RangeIndex(n)
    return table


def _by_position(column: Any) -> Any:
    return column.array if isinstance(column, pd.Series) else column
