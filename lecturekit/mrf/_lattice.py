"""Which sites of a grid are neighbors, and the images that live on them.

A kernel's image has one extra row and column, in which every missing neighbor is found. So the
free boundary, the torus and any neighborhood are all two table look-ups, with no branch.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import xarray as xr
from numpy.typing import DTypeLike, NDArray

from lecturekit.core import images, validate
from lecturekit.core.types import Floats, Integers

Labels: TypeAlias = NDArray[np.uint16]  # for each site, the position of its value in `values`
Offsets: TypeAlias = tuple[tuple[int, int], ...]

BOUNDARIES = ("periodic", "free")
# One of each opposite pair, as (rows down, columns right).
NEIGHBORHOODS: dict[int, Offsets] = {
    4: ((0, 1), (1, 0)),
    8: ((0, 1), (1, 0), (1, 1), (1, -1)),
}


class Lattice(NamedTuple):
    """Neighbor k of site (i, j) is ``(rows[i, k], columns[j, k])``.

    The first half of the neighbors are the given offsets, and the second half their opposites.
    """

    rows: NDArray[np.uint32]
    columns: NDArray[np.uint32]

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.rows), len(self.columns)

    @property
    def degree(self) -> int:
        return self.rows.shape[1]

    def count_pairs(self) -> int:
        rows, columns = self.shape
        return int((self.rows < rows).sum(axis=0) @ (self.columns < columns).sum(axis=0)) // 2


def make_lattice(shape: Any, offsets: Offsets, boundary: str) -> Lattice:
    rows, columns = checked_shape(shape, 16)
    steps = np.concatenate([offsets, np.negative(offsets)])
    periodic = boundary == "periodic"
    return Lattice(_along(rows, steps[:, 0], periodic), _along(columns, steps[:, 1], periodic))


def padded(image: NDArray, missing: float, dtype: DTypeLike) -> NDArray:
    """The image with its extra row and column."""
    extended = np.full(np.add(image.shape, 1), missing, dtype)
    extended[:-1, :-1] = image
    return extended


def neighbor_values(image: NDArray, lattice: Lattice, missing: float) -> NDArray:
    """An array (rows, columns, degree) of what each site sees around it."""
    extended = padded(image, missing, image.dtype)
    return extended[lattice.rows[:, None, :], lattice.columns[None, :, :]]


def checked_shape(shape: Any, bytes_a_site: int) -> tuple[int, int]:
    rows, columns = validate.shape("shape", shape)
    size = bytes_a_site * rows * columns
    validate.fits_in_memory(f"A lattice of {rows:,} x {columns:,} sites", size)
    return rows, columns


def as_image(name: str, image: Any, shape: tuple[int, int] | None = None) -> Floats:
    """Check an image argument: finite numbers, rows by columns."""
    values = images.pixels(name, image)
    if shape is not None and values.shape != shape:
        raise ValueError(f"{name} must have the lattice's shape {shape}, but has {values.shape}.")
    return values


def as_labels(name: str, image: Any, colors: int, shape: tuple[int, int] | None) -> Integers:
    """Likewise, for an image of colors numbered from 0."""
    return images.labels(name, as_image(name, image, shape), colors)


def labeled_image(values: Sequence[float], labels: NDArray) -> xr.DataArray:
    """The image that has ``values[k]`` where the label is k."""
    levels = np.array(values)
    return xr.DataArray(levels[labels], dims=("y", "x"), attrs={"levels": levels})


def _along(length: int, steps: Integers, periodic: bool) -> NDArray[np.uint32]:
    target = np.arange(length)[:, None] + steps
    if periodic and length > 1:  # across a side of one site there is nothing to wrap to
        target %= length
    return np.where((target >= 0) & (target < length), target, length).astype(np.uint32)
