"""Reading a pattern's marks."""

from typing import Any

import numpy as np
import pandas as pd

from lecturekit.core import validate
from lecturekit.core.pattern import PointPattern, TooFewPointsError, as_pattern
from lecturekit.core.types import Floats, Integers


def column(pattern: PointPattern, mark: Any) -> pd.Series:
    """The column `mark`, or by default the first."""
    names = list(pattern.marks.columns)
    if not names:
        raise ValueError("pattern has no marks. Give them to lk.PointPattern(xy, window, marks).")
    return pattern.marks[names[0] if mark is None else validate.choice("mark", mark, names)]


def rows_of_type(pattern: PointPattern, mark: Any, kind: Any, name: str) -> Integers:
    types = column(pattern, mark)
    if np.iterable(kind) and not isinstance(kind, str | bytes | tuple):
        raise TypeError(f"{name} must be one value of {types.name}, not a {type(kind).__name__}.")
    rows = np.flatnonzero((types == kind).to_numpy(bool, na_value=False))
    if len(rows) == 0:
        raise TooFewPointsError(
            f"{name} is {kind!r}, but no point has that {types.name}; "
            f"the values include {types.drop_duplicates().tolist()[:6]}."
        )
    return rows


def cases_and_controls(
    pattern: PointPattern, mark: Any, case: Any, control: Any
) -> tuple[Integers, Integers]:
    cases = rows_of_type(as_pattern(pattern), mark, case, "case")
    controls = rows_of_type(pattern, mark, control, "control")
    if cases[0] == controls[0]:
        raise ValueError(f"case and control must be two different types, but both are {case!r}.")
    return cases, controls


def sizes(pattern: PointPattern, name: str, value: Any) -> Floats:
    """One number a point, zero or more: from the name of a column, a number or an array."""
    values = validate.finite(
        name, column(pattern, value) if isinstance(value, str | None) else value
    )
    if values.shape not in ((), (len(pattern),)):
        raise ValueError(f"{name} must give one value for each of {len(pattern)} points.")
    if (values < 0).any():
        raise ValueError(f"{name} must not be negative, but reaches {values.min():g}.")
    return np.broadcast_to(values, len(pattern)).copy()
