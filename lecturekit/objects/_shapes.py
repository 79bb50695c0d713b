"""What an object can look like. Lengths are in pixels.

A pixel belongs to an object if its center does. Each size or angle may be a list; the shape then
has a variant for every combination.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import Any, ClassVar

import numpy as np
import pandas as pd

from lecturekit.core import images, validate
from lecturekit.core.pattern import PointPattern
from lecturekit.core.types import Booleans, Floats, Integers
from lecturekit.objects import _outline
from lecturekit.objects._outline import ELLIPSE, RECTANGLE, TEMPLATE, Outlines

_MOST_VARIANTS, _LONGEST = 10_000, 4096


class Shape:
    _KIND: ClassVar[int]

    def __post_init__(self) -> None:
        for name, value in self.__dict__.copy().items():
            values = np.unique(validate.finite(name, value))
            if len(values) == 0 or (
                name != "angle" and not 0 < values[0] <= values[-1] <= _LONGEST
            ):
                raise ValueError(
                    f"{name} must be one number or more (a length from above 0 to {_LONGEST} "
                    f"pixels), but is {value!r}."
                )
            object.__setattr__(
                self, name, tuple(values.tolist()) if np.ndim(value) else float(value)
            )
        if (count := math.prod(map(len, self._axes().values()))) > _MOST_VARIANTS:
            raise ValueError(f"The shape has {count:,} variants; the most is {_MOST_VARIANTS:,}.")

    @property
    def variants(self) -> pd.DataFrame:
        """One row for each form that an object can take; these are the marks of a scene."""
        return self._table.copy()

    @cached_property
    def _table(self) -> pd.DataFrame:
        axes = self._axes()
        return pd.DataFrame(list(product(*axes.values())), columns=list(axes))

    def _axes(self) -> dict[str, Any]:
        names = self.__dataclass_fields__  # type: ignore[attr-defined]
        return {name: np.atleast_1d(getattr(self, name)) for name in names}

    def _half_axes(self) -> Floats:
        """For each variant: two half-axes, and an angle in degrees."""
        return self._table.to_numpy()

    def _runs(self, sizes: Floats, reach: int) -> list[Integers]:
        room = np.empty((2 * reach + 1, 3), np.int64)
        return [room[: _outline.trace(self._KIND, s, reach, 0.0, 0.0, room)].copy() for s in sizes]

    @cached_property
    def _outlines(self) -> Outlines:
        a, b, angle = self._half_axes().T
        sizes = np.column_stack([a, b, np.cos(np.radians(angle)), np.sin(np.radians(angle))])
        longest = np.hypot(a, b) if self._KIND == RECTANGLE else np.maximum(a, b)
        reach = int(longest.max() + 0.5 + 1e-6)
        runs = self._runs(sizes, reach)
        starts = np.cumsum([0, *map(len, runs)])
        return Outlines(self._KIND, sizes, np.concatenate(runs), starts, reach, self._adjacent())

    def _adjacent(self) -> Integers:
        """One step along one of the axes; angles go round."""
        axes = self._axes()
        numbers = np.arange(len(self._table)).reshape([len(axis) for axis in axes.values()])
        columns = [numbers]
        for k, (name, axis) in enumerate(axes.items()):
            for step, end in ((1, 0), (-1, -1)) if len(axis) > 1 else ():
                columns.append(np.roll(numbers, step, k))
                if name != "angle" or len(axis) == 2:
                    np.moveaxis(columns[-1], k, 0)[end] = -1
        return np.column_stack([column.ravel() for column in columns])

    def _variants_of(self, name: str, scene: PointPattern) -> Integers:
        axes, numbers = self._axes(), np.zeros(len(scene), np.int64)
        for column, axis in axes.items():
            if len(scene) == 0 or (len(axis) == 1 and column not in scene.marks):
                continue
            if column not in scene.marks:
                raise ValueError(f"{name} needs the mark {column!r}, as its shape has several.")
            marks = validate.finite(f"The mark {column!r}", scene.marks[column])
            nearest = np.abs(marks[:, None] - axis).argmin(axis=1)
            if not (same := np.isclose(axis[nearest], marks)).all():
                raise ValueError(
                    f"{name} has an object with {column} {marks[~same][0]:g}, but the shape has "
                    f"only {axis.tolist()}."
                )
            numbers = numbers * len(axis) + nearest
        return numbers


@dataclass(frozen=True)
class Disc(Shape):
    """A disc with one `radius`, or any of several, as in ``Disc(range(3, 8))``.

    Examples
    --------
    >>> lk.objects.Disc([3, 4]).variants.radius.tolist()
    [3.0, 4.0]
    """

    radius: Any
    _KIND = ELLIPSE

    def _half_axes(self) -> Floats:
        return self._table.to_numpy() * [1, 1, 0]


@dataclass(frozen=True)
class Ellipse(Shape):
    """An ellipse with the half-axes `major` and `minor`.

    `angle` turns the major axis from x toward y, in degrees; as row 0 is on top, that looks
    clockwise. ``range(0, 180, 15)`` allows every orientation.
    """

    major: Any
    minor: Any
    angle: Any = 0.0
    _KIND = ELLIPSE


@dataclass(frozen=True)
class Rectangle(Shape):
    """A rectangle with the whole sides `length` and `width`, turned as an :class:`Ellipse` is."""

    length: Any
    width: Any
    angle: Any = 0.0
    _KIND = RECTANGLE

    def _half_axes(self) -> Floats:
        return self._table.to_numpy() * [0.5, 0.5, 1]


@dataclass(frozen=True, eq=False, repr=False)
class Template(Shape):
    """Any binary image, or a list of them. Its center is the pixel ``(rows // 2, columns // 2)``.

    Objects are marked with the number of their ``template``, and always sit on whole pixels.
    """

    masks: Any
    _KIND = TEMPLATE

    def __post_init__(self) -> None:
        several = (
            isinstance(self.masks, list | tuple | np.ndarray)
            and np.iterable(self.masks)
            and len(self.masks) > 0
        )
        masks = self.masks if several and np.ndim(self.masks[0]) == 2 else [self.masks]
        masks = tuple(images.binary("masks", mask) for mask in masks)
        if not all(mask.any() for mask in masks):
            raise ValueError("masks must each have at least one true pixel.")
        object.__setattr__(self, "masks", masks)

    def __repr__(self) -> str:
        return f"Template(<{validate.plural(len(self.masks), 'mask')}>)"

    def _axes(self) -> dict[str, Any]:
        return {"template": np.arange(len(self.masks))}

    def _half_axes(self) -> Floats:
        return np.array([[*np.array(mask.shape) // 2, 0] for mask in self.masks], dtype=float)

    def _runs(self, sizes: Floats, reach: int) -> list[Integers]:
        return [_runs_of(mask) for mask in self.masks]


def _runs_of(mask: Booleans) -> Integers:
    rows, columns = np.nonzero(np.diff(mask, prepend=False, append=False))
    columns -= mask.shape[1] // 2
    return np.column_stack([rows[::2] - mask.shape[0] // 2, columns[::2], columns[1::2]])


def as_shape(shape: Any) -> Shape:
    """Check a ``shape`` argument."""
    return validate.instance("shape", shape, Shape, "Try lk.objects.Disc(4).")
