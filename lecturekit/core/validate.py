"""Argument checks. Each message names the argument, what was found and what to do."""

import math
import numbers
import os
import reprlib
from collections.abc import Collection
from typing import Any, TypeVar

import numpy as np

from lecturekit.core.feedback import warn
from lecturekit.core.types import Booleans, Floats

T = TypeVar("T")
LARGEST = 1e50  # so that a product of six numbers still fits in a float


def number(name: str, value: Any, *, minimum: float = -math.inf) -> float:
    """A finite real number."""
    if getattr(value, "shape", None) == ():
        value = value.item()
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be a number, but is {reprlib.repr(value)}.")
    if not math.isfinite(value):
        raise ValueError(f"{name} must be finite, but is {value}.")
    if abs(float(value)) > LARGEST:
        raise ValueError(f"{name} must lie within ±{LARGEST:g}, but is {value}.")
    if float(value) < minimum:
        raise ValueError(f"{name} must be at least {minimum:g}, but is {value}.")
    return float(value)


def positive(name: str, value: Any) -> float:
    """A finite number above zero."""
    if number(name, value) <= 0:
        raise ValueError(f"{name} must be above zero, but is {value}.")
    if float(value) < 1 / LARGEST:
        raise ValueError(f"{name} must be at least {1 / LARGEST:g}, but is {value}.")
    return float(value)


def is_infinity(value: Any) -> bool:
    """For a parameter that may be infinite; anything else goes on to its own check."""
    return isinstance(value, numbers.Real) and value == math.inf


def fraction(name: str, value: Any) -> float:
    """A number strictly between 0 and 1."""
    if not 0 < number(name, value) < 1:
        raise ValueError(f"{name} must lie between 0 and 1, but is {value}.")
    return float(value)


def count(name: str, value: Any, *, minimum: int = 0) -> int:
    """A whole number."""
    if isinstance(value, bool) or not isinstance(value, numbers.Integral):
        raise TypeError(f"{name} must be a whole number, but is {reprlib.repr(value)}.")
    if int(value) < minimum:
        raise ValueError(f"{name} must be at least {minimum}, but is {value}.")
    if int(value) >= 2**63:  # more than a kernel can count
        raise ValueError(f"{name} is too large: {reprlib.repr(value)}.")
    return int(value)


def size(name: str, value: Any, *, minimum: int = 0, each: float = 64) -> int:
    """A number of things that are all kept in memory, at `each` bytes."""
    amount = count(name, value, minimum=minimum)
    fits_in_memory(f"{name} = {amount:,}", each * amount, "Lower it.")
    return amount


def items(name: str, value: Any, what: str) -> list[Any]:
    """The members of a list, or of anything else that can be gone through, text apart."""
    if isinstance(value, str) or not np.iterable(value):
        raise TypeError(f"{name} must be a list of {what}, but is {reprlib.repr(value)}.")
    return list(value)


def choice(name: str, value: Any, options: Collection[T]) -> T:
    """One of a few options."""
    if isinstance(value, str | numbers.Integral):
        for option in options:
            if option == value:
                return option
    listed = ", ".join(map(repr, options))
    raise ValueError(f"{name} must be one of {listed}, but is {reprlib.repr(value)}.")


def instance(name: str, value: Any, kind: type[T], hint: str) -> T:
    """An object of one class; `hint` shows how to make one."""
    if not isinstance(value, kind):
        raise TypeError(f"{name} must be a {kind.__name__}, not a {type(value).__name__}. {hint}")
    return value


def shape(name: str, value: Any) -> tuple[int, int]:
    """The numbers of rows and columns of a grid."""
    if not isinstance(value, tuple | list | np.ndarray) or np.shape(value) != (2,):
        raise TypeError(
            f"{name} must be (rows, columns), such as (64, 64), but is {reprlib.repr(value)}."
        )
    return count(f"{name}[0]", value[0], minimum=1), count(f"{name}[1]", value[1], minimum=1)


def floats(name: str, value: Any) -> Floats:
    """A new C-ordered float array, with NaN for masked entries."""
    try:
        if np.iscomplexobj(value):
            raise TypeError("they are complex")
        if isinstance(value, np.ma.MaskedArray):
            value = np.ma.filled(value.astype(float), np.nan)
        elif hasattr(value, "iloc"):  # pandas has a missing value of its own
            value = value.to_numpy(float, na_value=np.nan)
        return np.array(value, dtype=np.float64, order="C")
    except (TypeError, ValueError) as error:
        raise TypeError(f"{name} must be an array of real numbers: {error}.") from None


def finite(name: str, value: Any) -> Floats:
    """A new float array with no NaN or infinity."""
    return checked_finite(name, floats(name, value))


def checked_finite(name: str, array: Floats) -> Floats:
    """As `finite`, with no copy."""
    if array.size and -LARGEST <= array.min() <= array.max() <= LARGEST:
        return array
    if not np.isfinite(array).all():
        rows = np.unique(np.nonzero(~np.isfinite(np.atleast_1d(array)))[0])
        raise ValueError(
            f"{name} has a missing or infinite value in {plural(len(rows), 'row')}, "
            f"first in row {rows[0]}{_others(rows)}. Drop or fill such rows."
        )
    return moderate(name, array)


def moderate(name: str, array: Floats) -> Floats:
    """With no finite number so large that arithmetic on it would overflow."""
    if (
        array.size
        and -LARGEST <= np.fmin.reduce(array, None) <= np.fmax.reduce(array, None) <= LARGEST
    ):
        return array
    if (huge := (np.abs(array) > LARGEST) & np.isfinite(array)).any():
        raise ValueError(
            f"{name} holds {array[huge][0]:g}, and numbers may be as large as {LARGEST:g}. If it "
            "stands for a missing value, mark it so; if not, use a larger unit."
        )
    return array


def probabilities(name: str, value: Any, size: int) -> tuple[float, ...]:
    """`size` weights, scaled to add up to 1."""
    weights = finite(name, value)
    if weights.shape != (size,) or weights.min() < 0 or weights.sum() == 0:
        raise ValueError(
            f"{name} must be {size} numbers, none negative and not all zero, "
            f"but is {reprlib.repr(value)}."
        )
    return tuple((weights / weights.sum()).tolist())


def not_fixed(fixed: Any, names: list[str]) -> Booleans:
    """Which of the named parameters are left to estimate."""
    given = [fixed] if isinstance(fixed, str) else items("fixed", fixed, "parameters' names")
    held = [choice("fixed", name, names) for name in given]
    if set(held) == set(names):
        raise ValueError(f"fixed holds every parameter of {names}; leave one to estimate.")
    return np.array([name not in held for name in names])


def function(name: str, value: T, call: str) -> T:
    """Something callable; `call` shows how it will be called."""
    if not callable(value):
        raise TypeError(f"{name} must be a function {call}, but is {reprlib.repr(value)}.")
    return value


def coordinates(name: str, value: Any) -> Floats:
    """A new (n, 2) array of finite x and y."""
    columns = list(getattr(value, "columns", ()))
    if {"x", "y"} <= set(columns):
        value = value[["x", "y"]]
    elif any(str(column).lower() in ("lat", "latitude") for column in columns):
        warn(
            f"{name} seems to hold longitude and latitude, but distances here are planar. Project "
            "first, for instance with GeoPandas: table.to_crs(table.estimate_utm_crs())."
        )
    elif hasattr(value, "data_vars") and "x" in value and "y" in value:  # an xarray Dataset
        value = np.stack([value["x"], value["y"]], axis=-1)
    xy = finite(name, value)
    if xy.shape == (0,):
        return xy.reshape(0, 2)
    if xy.ndim != 2 or xy.shape[1] != 2:
        raise ValueError(
            f"{name} must have shape (n, 2), one row a point, but has shape {xy.shape}. "
            "np.column_stack([x, y]) makes such an array."
        )
    return xy


def memory() -> int:
    """The machine's, in bytes."""
    try:
        return os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    except (AttributeError, ValueError):  # Windows has no sysconf
        return 2**38


def fits_in_memory(what: str, size: float, remedy: str = "Ask for fewer.") -> None:
    """Refuse a job of `size` bytes before it allocates more than the machine has."""
    if size > memory():
        raise ValueError(
            f"{what} would take about {size / 1e9:,.0f} GB of memory, "
            f"more than this machine has. {remedy}"
        )


def _others(rows: Any) -> str:
    listed = ", ".join(map(str, rows[1:8])) + (", ..." if len(rows) > 8 else "")
    return f" (then {listed})" if listed else ""


def plural(amount: int, noun: str) -> str:
    """'1 point', '2,000 points'."""
    return f"{amount:,} {noun}{'' if amount == 1 else 's'}"
