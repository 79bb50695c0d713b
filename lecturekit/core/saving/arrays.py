"""The half of the encoder that turns arrays, tables and xarray objects into netCDF variables."""

import re
from abc import ABC, abstractmethod
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

_MOST_INLINE = 64  # a variable of its own costs a kilobyte or so


class Variable(NamedTuple):
    dims: tuple[str, ...]
    values: Any
    attrs: dict[str, Any]


class ArrayEncoder(ABC):
    def __init__(self) -> None:
        self.variables: dict[str, Variable] = {}
        self._sizes: dict[str, int] = {}
        self._depth = 0  # how many objects enclose the value at hand

    @abstractmethod
    def encode(self, value: Any, path: str) -> Any: ...

    def _array(self, values: Any, path: str, dims: Any = None, attrs: Any = None) -> dict[str, Any]:
        if isinstance(values, np.ma.MaskedArray):
            raise TypeError(f"A masked array cannot be saved (at {path}); fill it with NaN first.")
        if values.dtype.names:
            return self._records(values, path)
        kind = values.dtype.kind
        if kind not in "biufcmMOUS":
            raise TypeError(f"An array of {values.dtype} cannot be saved (at {path}).")
        node = {"type": "array", "dtype": values.dtype.str, "shape": list(values.shape)}
        if np.isfortran(values):
            node["order"] = "F"
        small = self._depth and dims is None and values.size <= _MOST_INLINE and kind in "biuf"
        items = values.ravel().tolist() if small or kind in "cOUS" else []
        others = [k for k, item in enumerate(items) if not _is_text(item)]
        if values.size == 0 or (items and len(others) == len(items)):
            return node | {"items": [self.encode(item, path) for item in items]}
        if others:  # text with gaps stays legible
            node["others"] = [[k, self.encode(items[k], path)] for k in others]
            values = values.astype(object)
            values.flat[others] = ""
        name = _safe(path or "values")
        if dims is None:
            dims = tuple(self._axis(k, size) for k, size in enumerate(values.shape))
        if dims != (name,):  # only a coordinate may share a dimension's name
            name = unused(name, self.variables.keys() | self._sizes.keys())
        name = unused(name, self.variables)
        labels = {k: v for k in ("long_name", "units") if _is_text(v := (attrs or {}).get(k))}
        self.variables[name] = Variable(dims, values, labels)
        return node | {"variable": name}

    def _records(self, values: Any, path: str) -> dict[str, Any]:
        return {
            "type": "records",
            "shape": list(values.shape),
            "aligned": values.dtype.isalignedstruct,
            "fields": {k: self._array(values[k], joined(path, k)) for k in values.dtype.names},
        }

    def _axis(self, axis: int, size: int) -> str:
        """Arrays without names for their axes share them."""
        name = f"axis_{axis}_of_{size}"
        return name if self._sizes.get(name) == size else self._dim(name, size)

    def _dim(self, name: str, size: int) -> str:
        name = unused(_safe(name), self._sizes.keys() | self.variables.keys())
        self._sizes[name] = size
        return name

    def _labeled(self, value: Any, path: str) -> dict[str, Any]:
        dims = {dim: self._dim(joined(path, dim), size) for dim, size in value.sizes.items()}

        def variable(name: Any, each: Any) -> dict[str, Any]:
            own = tuple(dims[dim] for dim in each.dims)
            return {
                "name": self.encode(name, path),
                "dims": self.encode(list(each.dims), path),
                "attrs": self.encode(dict(each.attrs), joined(path, "attrs")),
                "values": self._array(
                    each.values, joined(path, "values" if name is None else name), own, each.attrs
                ),
            }

        node = {"coords": [variable(name, each) for name, each in value.coords.items()]}
        if isinstance(value, xr.DataArray):
            return {"type": "dataarray", **node, "data": variable(value.name, value)}
        data = [variable(name, each) for name, each in value.items()]
        return {
            "type": "dataset",
            **node,
            "data": data,
            "attrs": self.encode(dict(value.attrs), joined(path, "attrs")),
        }

    def _series(self, series: pd.Series, path: str) -> dict[str, Any]:
        dims = (self._dim(joined(path, "index"), len(series)),)
        return {
            "type": "series",
            "values": self._column(series, path or "values", dims),
            "index": self._index(series.index, dims),
            "name": self.encode(series.name, path),
            "attrs": self.encode(dict(series.attrs), joined(path, "attrs")),
        }

    def _table(self, table: pd.DataFrame, path: str, dims: tuple[str]) -> dict[str, Any]:
        return {
            "type": "table",
            "index": self._index(table.index, dims),
            "names": self._index(table.columns, None),
            "columns": [
                self._column(column, joined(path, name), dims) for name, column in table.items()
            ],
            "attrs": self.encode(dict(table.attrs), joined(path, "attrs")),
        }

    def _index(self, index: pd.Index, dims: tuple[str] | None) -> dict[str, Any]:
        """Without `dims`, it stays in the manifest."""
        if isinstance(index, pd.MultiIndex):
            levels = map(index.get_level_values, range(index.nlevels))
            return {"levels": [self._index(level, dims) for level in levels]}
        node = {"name": self.encode(index.name, "")}
        if isinstance(index, pd.RangeIndex):
            return node | {"values": self.encode(range(index.start, index.stop, index.step), "")}
        if dims is None:
            return node | {"values": self.encode(list(index), ""), "dtype": str(index.dtype)}
        return node | {"values": self._column(index, dims[0], dims)}

    def _column(self, column: Any, path: str, dims: tuple[str]) -> dict[str, Any]:
        dtype = column.dtype
        if isinstance(dtype, np.dtype):
            return self._array(column.to_numpy(), path, dims)
        node = {"type": "column", "dtype": str(dtype)}
        if isinstance(dtype, pd.CategoricalDtype):
            named = dtype.categories.inferred_type == "string"
            values = column.to_numpy(object) if named else column.array.codes
            return node | {
                "values" if named else "codes": self._array(values, path, dims),
                "categories": self._index(dtype.categories, None),
                "ordered": dtype.ordered,
            }
        if isinstance(dtype, pd.DatetimeTZDtype):
            return node | {"utc": self._array(column.array.tz_convert(None).to_numpy(), path, dims)}
        if dtype.kind in "biuf" and hasattr(dtype, "numpy_dtype"):
            filler = np.nan if dtype.kind == "f" else dtype.numpy_dtype.type(0)
            values = column.to_numpy(dtype.numpy_dtype, na_value=filler)
            return node | {
                "values": self._array(values, path, dims),
                "missing": self._array(np.asarray(column.isna()), joined(path, "missing"), dims),
            }
        return node | {"values": self._array(column.to_numpy(object), path, dims)}


def _is_text(item: Any) -> bool:
    """Whether HDF5 can hold it."""
    return type(item) is str and not re.search("[\\0\\ud800-\\udfff]", item)


def joined(path: str, name: Any) -> str:
    return f"{path}.{name}" if path else str(name)


def _safe(name: str) -> str:
    name = re.sub(r"[^\w. -]", "_", name, flags=re.ASCII).strip()[-200:]
    return name if name[:1].isalnum() else f"v{name}"


def unused(name: str, taken: Any) -> str:
    candidate, number = name, 1
    while candidate in taken:
        candidate = f"{name}_{(number := number + 1)}"
    return candidate
