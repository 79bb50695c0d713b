"""From an object to a manifest and its arrays."""

import dataclasses
import inspect
import math
import re
from functools import cached_property, partial
from typing import Any, NamedTuple

import numba
import numpy as np
import pandas as pd
import shapely
import xarray as xr

from lecturekit.core.callbacks import FLOAT, MATRIX, VECTOR, Callback
from lecturekit.core.fit import Fit
from lecturekit.core.pattern import PointPattern
from lecturekit.core.saving import names
from lecturekit.core.window import Window

ARGUMENT_TYPES = {"float": FLOAT, "vector": VECTOR, "matrix": MATRIX, "rng": numba.types.npy_rng}


class Variable(NamedTuple):
    dims: tuple[str, ...]
    values: Any
    attrs: dict[str, Any]


class Encoder:
    """``own`` collects the user's functions and classes, by the keys that stand for them."""

    def __init__(self) -> None:
        self.variables: dict[str, Variable] = {}
        self.own: dict[str, Any] = {}
        self._sizes: dict[str, int] = {}
        self._seen: dict[int, tuple[Any, dict[str, Any]]] = {}

    def encode(self, value: Any, path: str) -> Any:
        """`path` names the value's arrays. A thing that occurs twice is stored once."""
        if isinstance(value, np.generic):
            item = value.view(np.int64) if value.dtype.kind in "mM" else value
            return {
                "type": "scalar",
                "dtype": value.dtype.str,
                "value": self.encode(item.item(), path),
            }
        if value is None or isinstance(value, bool | int | str):
            return value
        if isinstance(value, float):
            return value if math.isfinite(value) else {"type": "float", "value": str(value)}
        if id(value) in self._seen:
            node = self._seen[id(value)][1]
            return {"type": "same", "as": node.setdefault("id", list(self._seen).index(id(value)))}
        node = {}
        self._seen[id(value)] = value, node
        node.update(
            self._data(value, path) or self._container(value, path) or self._code(value, path)
        )
        return node

    def _data(self, value: Any, path: str) -> dict[str, Any] | None:
        if isinstance(value, np.ndarray):
            return self._array(value, path)
        if isinstance(value, Window):
            return {
                "type": "window",
                "geometry": shapely.geometry.mapping(value.geometry),
                "unit": value.unit,
            }
        if isinstance(value, PointPattern):
            dims = (self._dim(_joined(path, "point"), len(value)),)
            return {
                "type": "pattern",
                **{
                    axis: self._array(value.xy[:, k], _joined(path, axis), dims)
                    for k, axis in enumerate("xy")
                },
                "marks": self._table(value.marks, path, dims),
                "window": self.encode(value.window, path),
            }
        if isinstance(value, pd.DataFrame):
            return self._table(value, path, (self._dim(_joined(path, "row"), len(value)),))
        if isinstance(value, pd.Series):
            dims = (self._dim(_joined(path, "index"), len(value)),)
            parts = {
                "values": self._column(value, path or "values", dims),
                "index": self._index(value.index, dims),
            }
            return {"type": "series", "name": self.encode(value.name, path), **parts}
        if isinstance(value, xr.DataArray | xr.Dataset):
            return self._labelled(value, path)
        if isinstance(value, np.random.Generator):
            return {"type": "generator", "state": self.encode(value.bit_generator.state, path)}
        if value is pd.NA or value is pd.NaT or isinstance(value, pd.Timestamp):
            return (
                {"type": "missing"}
                if value is pd.NA
                else {"type": "time", "value": value.isoformat()}
            )
        return None

    def _container(self, value: Any, path: str) -> dict[str, Any] | None:
        if type(value) in (tuple, list, set):
            items = [self.encode(item, _joined(path, k)) for k, item in enumerate(value)]
            return {"type": type(value).__name__, "items": items}
        if type(value) is dict:
            items = [
                [self.encode(k, path), self.encode(v, _joined(path, k))] for k, v in value.items()
            ]
            return {"type": "dict", "items": items}
        if isinstance(value, range):
            return {"type": "range", "items": [value.start, value.stop, value.step]}
        return None

    def _code(self, value: Any, path: str) -> dict[str, Any]:
        if isinstance(value, Callback):
            name, function, signature = value.recipe
            kinds = [self._argument_type(kind, path) for kind in signature.args]
            return {
                "type": "callback",
                "name": name,
                "function": self.encode(function, path),
                "arguments": kinds,
            }
        if isinstance(value, partial):
            parts = value.func, value.args, value.keywords
            return {"type": "partial", "items": [self.encode(part, path) for part in parts]}
        if inspect.ismethod(value) and names.name_of(type(value.__self__)):
            return {
                "type": "method",
                "of": self.encode(value.__self__, path),
                "name": value.__name__,
            }
        if known := names.name_of(value):
            return {"type": "library", "name": known}
        kind = type(value)
        if not any(map(names.name_of, kind.__mro__)):
            if callable(value) or hasattr(value, "simulate"):
                return self._own(value, path)
            raise TypeError(
                f"A {kind.__name__} cannot be saved{f' (at {path})' if path else ''}. Patterns, "
                "windows, models, fits, chains, arrays, tables, and lists or dicts of them can."
            )
        if isinstance(value, Fit) and hasattr(value._details, "family"):
            value = dataclasses.replace(value, _details=None)  # it holds samplers, not results
        if isinstance(value, tuple):
            how, fields = "fields", value._asdict()  # type: ignore[attr-defined]
        elif dataclasses.is_dataclass(value):
            how, fields = (
                "fields",
                {f.name: getattr(value, f.name) for f in dataclasses.fields(value)},
            )
        else:
            derived = {
                k for k in vars(value) if isinstance(getattr(kind, k, None), cached_property)
            }
            how, fields = "state", {k: v for k, v in vars(value).items() if k not in derived}
        return {
            "type": "object",
            "class": self.encode(kind, path),
            how: {
                key: self.encode(item, _joined(path, key.strip("_")))
                for key, item in fields.items()
            },
        }

    def _own(self, value: Any, path: str) -> dict[str, Any]:
        name = getattr(value, "__name__", "<")
        for key, kind in self.own.items():
            if inspect.isclass(kind) and getattr(kind, name, None) is value:
                return {"type": "own", "key": key, "attribute": name}
        key = _unused(
            path.rpartition(".")[2] or "function" if name.startswith("<") else name, self.own
        )
        self.own[key] = value
        return {"type": "own", "key": key}

    def _argument_type(self, kind: Any, path: str) -> Any:
        for name, known in ARGUMENT_TYPES.items():
            if type(kind) is type(known) and (name == "rng" or kind == known):
                return name
        return self.encode(kind.instance_class, path)

    def _array(self, values: Any, path: str, dims: Any = None, attrs: Any = None) -> dict[str, Any]:
        node = {"type": "array", "dtype": values.dtype.str, "shape": list(values.shape)}
        items = values.ravel().tolist() if values.dtype.kind in "OU" else []
        if values.size == 0 or not all(type(item) is str and "\0" not in item for item in items):
            return node | {"items": [self.encode(item, path) for item in items]}
        if values.dtype.kind not in "biufmMOU":
            raise TypeError(f"An array of {values.dtype} cannot be saved (at {path}).")
        name = _safe(path or "values")
        if dims != (name,):  # only a coordinate may share a dimension's name
            name = _unused(name, self.variables.keys() | self._sizes.keys())
        name = _unused(name, self.variables)
        if dims is None:
            dims = tuple(self._dim(f"{name}.axis_{k}", n) for k, n in enumerate(values.shape))
        plain = {
            k: v
            for k, v in (attrs or {}).items()
            if k in ("long_name", "units") and isinstance(v, str)
        }
        self.variables[name] = Variable(dims, values, plain)
        return node | {"variable": name} | ({"order": "F"} if np.isfortran(values) else {})

    def _dim(self, name: str, size: int) -> str:
        name = _unused(_safe(name), self._sizes.keys() | self.variables.keys())
        self._sizes[name] = size
        return name

    def _labelled(self, value: Any, path: str) -> dict[str, Any]:
        dims = {dim: self._dim(_joined(path, dim), size) for dim, size in value.sizes.items()}

        def variable(name: Any, each: Any) -> dict[str, Any]:
            own = tuple(dims[dim] for dim in each.dims)
            return {
                "name": self.encode(name, path),
                "dims": self.encode(list(each.dims), path),
                "attrs": self.encode(dict(each.attrs), _joined(path, "attrs")),
                "values": self._array(
                    each.values, _joined(path, "values" if name is None else name), own, each.attrs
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
            "attrs": self.encode(dict(value.attrs), _joined(path, "attrs")),
        }

    def _table(self, table: pd.DataFrame, path: str, dims: tuple[str]) -> dict[str, Any]:
        return {
            "type": "table",
            "index": self._index(table.index, dims),
            "names": self.encode(list(table.columns), path),
            "columns": [
                self._column(column, _joined(path, name), dims) for name, column in table.items()
            ],
        }

    def _index(self, index: pd.Index, dims: tuple[str]) -> dict[str, Any]:
        name = self.encode(index.name, "")
        if isinstance(index, pd.RangeIndex):
            return {
                "name": name,
                "values": self.encode(range(index.start, index.stop, index.step), ""),
            }
        return {"name": name, "values": self._column(index, dims[0], dims)}

    def _column(self, column: Any, path: str, dims: tuple[str]) -> dict[str, Any]:
        if isinstance(column.dtype, np.dtype):
            return self._array(column.to_numpy(), path, dims)
        node = {
            "type": "column",
            "dtype": str(column.dtype),
            "values": self._array(column.to_numpy(object), path, dims),
        }
        if isinstance(column.dtype, pd.CategoricalDtype):
            node |= {
                "categories": self.encode(list(column.dtype.categories), path),
                "ordered": column.dtype.ordered,
            }
        return node


def _joined(path: str, name: Any) -> str:
    return f"{path}.{name}" if path else str(name)


def _safe(name: str) -> str:
    name = re.sub(r"[^\w. -]", "_", name, flags=re.ASCII).strip()[-200:]
    return name if name[:1].isalnum() else f"v{name}"


def _unused(name: str, taken: Any) -> str:
    candidate, number = name, 1
    while candidate in taken:
        candidate = f"{name}_{(number := number + 1)}"
    return candidate
