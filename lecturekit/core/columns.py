"""Which columns of a table are the coordinates."""

import re
from typing import Any

import numpy as np
import pandas as pd

from lecturekit.core import validate
from lecturekit.core.feedback import warn
from lecturekit.core.types import Floats

_UNIT = r"(?:m|km|cm|mm|[uµμ]m|nm|ft|px|pixels?|microns?|meters?|metres?|deg)?"
_PREFIX = "(?:centroid|center|centre|position|pos|location|point|utm|coord)"
_SUFFIX = "(?:coord|coordinate|pos|position|centroid|utm)"
# In order of preference. scikit-image gives the row first.
_FAMILIES = (
    ("x", "y"),
    ("easting", "northing"),
    ("east", "north"),
    (f"{_PREFIX}x", f"{_PREFIX}y"),
    (f"x{_SUFFIX}", f"y{_SUFFIX}"),
    ("centroid1", "centroid0"),
    ("(?:decimal)?(?:longitude|long|lon|lng)", "(?:decimal)?(?:latitude|lat)"),
)


def split_coordinates(table: pd.DataFrame, x: Any, y: Any) -> tuple[Floats, pd.DataFrame]:
    """The coordinates, NaN where they are missing, and the other columns."""
    validate.instance("table", table, pd.DataFrame, "")
    if (x is None) != (y is None):
        raise ValueError("Give both x and y, or neither.")
    names = recognized(table) if x is None else [_named(table, "x", x), _named(table, "y", y)]
    if names[0] == names[1]:
        raise ValueError(f"x and y are the same column, {names[0]!r}.")
    if re.fullmatch(_FAMILIES[-1][1] + _UNIT, _plain(names[1])):
        warn(
            f"The columns {names[0]!r} and {names[1]!r} seem to hold longitude and latitude, but "
            "distances here are planar. Project first, for instance with GeoPandas: "
            "table.to_crs(table.estimate_utm_crs())."
        )
    columns = [_numbers(table[name], name) for name in names]
    rest = table.copy(deep=False)
    for name in names:
        del rest[name]  # unlike drop, this copies nothing
    return np.column_stack(columns), rest


def _plain(name: Any) -> str:
    return re.sub(r"[\W_]", "", str(name)).lower()


def _named(table: pd.DataFrame, argument: str, name: Any) -> Any:
    found = [c for c in table.columns if c == name] or [
        c for c in table.columns if _plain(c) == _plain(name)
    ]
    if not found and isinstance(name, int) and 0 <= name < table.shape[1]:
        return table.columns[name]
    if len(found) != 1:
        raise ValueError(
            f"{argument} must name one of the columns {list(table.columns)}, but is {name!r}."
        )
    return found[0]


def recognized(table: pd.DataFrame) -> list[Any]:
    columns = list(table.columns)
    if "centroid2" in map(_plain, columns):
        raise ValueError(
            "The centroids are in three dimensions, so centroid-0 is the plane. Choose with "
            "x='centroid-2', y='centroid-1'."
        )
    for family in _FAMILIES:
        for unit in ("", _UNIT):
            xs, ys = ([c for c in columns if re.fullmatch(p + unit, _plain(c))] for p in family)
            if len(xs) == len(ys) == 1:
                return [xs[0], ys[0]]
            if xs and ys:
                raise ValueError(
                    f"Any of {xs + ys} could be the coordinates. Choose with x= and y=."
                )
    if len(columns) == 2 and all(re.fullmatch(r"(column|v|x)?\d", _plain(c)) for c in columns):
        return columns
    raise ValueError(
        f"Which of the columns {columns} are the coordinates? Name them with x= and y=."
    )


def _numbers(column: pd.Series, name: Any) -> Floats:
    if column.dtype.kind in "bmM":
        raise ValueError(f"The column {name!r} holds {column.dtype}, not coordinates.")
    if column.dtype == np.float64:
        return column.to_numpy()
    numbers = pd.to_numeric(column, errors="coerce")
    if len(bad := np.flatnonzero(numbers.isna() & column.notna())):
        raise ValueError(
            f"The column {name!r} has {validate.plural(len(bad), 'value')} that is no number, "
            f"first {column.iloc[bad[0]]!r} in row {bad[0]}."
        )
    return validate.floats(f"The column {name!r}", numbers)
