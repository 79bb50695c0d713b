"""From a manifest and its arrays back to the object."""

import dataclasses
import inspect
from collections.abc import Mapping
from functools import partial
from typing import Any

import numba
import numpy as np
import pandas as pd
import shapely
import xarray as xr

from lecturekit.core.callbacks import FLOAT, Callback
from lecturekit.core.pattern import PointPattern
from lecturekit.core.saving import names
from lecturekit.core.saving.encoding import ARGUMENT_TYPES
from lecturekit.core.window import Window

_CONTAINERS = {"tuple": tuple, "list": list, "set": set, "range": lambda items: range(*items)}
_BIT_GENERATORS = ("PCG64", "PCG64DXSM", "MT19937", "Philox", "SFC64")


class Decoder:
    """A node of the type t is read by the method ``_read_t``."""

    def __init__(self, arrays: dict[str, Any], own: Mapping[str, Any]) -> None:
        self._arrays, self._own = arrays, own
        self._shared: dict[int, Any] = {}

    def decode(self, node: Any) -> Any:
        if not isinstance(node, dict):
            return node
        if node["type"] in _CONTAINERS:
            value = _CONTAINERS[node["type"]]([self.decode(item) for item in node["items"]])  # type: ignore[operator]
        else:
            value = getattr(self, f"_read_{node['type']}")(node)
        if "id" in node:
            self._shared[node["id"]] = value
        return value

    def _read_same(self, node: Any) -> Any:
        return self._shared[node["as"]]

    def _read_float(self, node: Any) -> float:
        return float(node["value"])

    def _read_scalar(self, node: Any) -> Any:
        return np.array(self.decode(node["value"]), node["dtype"])[()]

    def _read_missing(self, node: Any) -> Any:
        return pd.NA

    def _read_time(self, node: Any) -> Any:
        return pd.Timestamp(node["value"])

    def _read_dict(self, node: Any) -> dict[Any, Any]:
        return {self.decode(key): self.decode(value) for key, value in node["items"]}

    def _read_array(self, node: Any) -> Any:
        if "variable" in node:
            values = self._arrays[node["variable"]]
        else:
            values = np.fromiter(map(self.decode, node["items"]), object)
        return values.astype(node["dtype"], order=node.get("order", "C")).reshape(node["shape"])

    def _read_window(self, node: Any) -> Window:
        return Window(shapely.geometry.shape(node["geometry"]), unit=node["unit"])

    def _read_pattern(self, node: Any) -> PointPattern:
        xy, marks = (
            np.column_stack([self.decode(node[axis]) for axis in "xy"]),
            self.decode(node["marks"]),
        )
        return PointPattern(xy, self.decode(node["window"]), marks)

    def _read_column(self, node: Any) -> Any:
        values = self.decode(node["values"])
        if "categories" in node:
            return pd.Categorical(values, self.decode(node["categories"]), node["ordered"])
        return pd.array(values, node["dtype"])

    def _index(self, node: Any) -> pd.Index:
        name, values = self.decode(node["name"]), self.decode(node["values"])
        return pd.Index(values, getattr(values, "dtype", None), name=name)

    def _read_series(self, node: Any) -> pd.Series:
        values = self.decode(node["values"])
        return pd.Series(
            values, self._index(node["index"]), values.dtype, self.decode(node["name"])
        )

    def _read_table(self, node: Any) -> pd.DataFrame:
        index, labels = self._index(node["index"]), self.decode(node["names"])
        columns = [
            pd.Series(values, dtype=values.dtype) for values in map(self.decode, node["columns"])
        ]
        if not columns:
            return pd.DataFrame(index=index)
        return pd.concat(columns, axis=1).set_axis(index).set_axis(labels, axis=1)

    def _variable(self, node: Any) -> tuple[Any, xr.Variable]:
        name, dims, attrs, values = (
            self.decode(node[key]) for key in ("name", "dims", "attrs", "values")
        )
        return name, xr.Variable(dims, values, attrs)

    def _read_dataarray(self, node: Any) -> xr.DataArray:
        coords, (name, data) = (
            dict(map(self._variable, node["coords"])),
            self._variable(node["data"]),
        )
        return xr.DataArray(data, coords, name=name, attrs=data.attrs)

    def _read_dataset(self, node: Any) -> xr.Dataset:
        coords, data = (dict(map(self._variable, node[key])) for key in ("coords", "data"))
        return xr.Dataset(data, coords, self.decode(node["attrs"]))

    def _read_generator(self, node: Any) -> np.random.Generator:
        state = self.decode(node["state"])
        bits = getattr(np.random, _BIT_GENERATORS[_BIT_GENERATORS.index(state["bit_generator"])])()
        bits.state = state
        return np.random.Generator(bits)

    def _read_callback(self, node: Any) -> Callback:
        def argument(kind: Any) -> Any:
            if isinstance(kind, str):
                return ARGUMENT_TYPES[kind]
            record = self.decode(kind)
            return numba.types.NamedUniTuple(FLOAT, len(record._fields), record)

        kinds = [argument(kind) for kind in node["arguments"]]
        return Callback(node["name"], self.decode(node["function"]), FLOAT(*kinds))

    def _read_partial(self, node: Any) -> Any:
        function, arguments, keywords = map(self.decode, node["items"])
        return partial(function, *arguments, **keywords)

    def _read_method(self, node: Any) -> Any:
        method = getattr(self.decode(node["of"]), node["name"])
        if not inspect.ismethod(method) or node["name"].startswith("__"):
            raise ValueError(f"{node['name']!r} is not a method.")
        return method

    def _read_library(self, node: Any) -> Any:
        if (thing := names.find(node["name"])) is None:
            raise ValueError(f"it names {node['name']!r}, which lecturekit does not have.")
        return thing

    def _read_own(self, node: Any) -> Any:
        thing = self._own[node["key"]]
        return getattr(thing, node["attribute"]) if "attribute" in node else thing

    def _read_object(self, node: Any) -> Any:
        kind = self.decode(node["class"])
        if not inspect.isclass(kind):
            raise TypeError(f"{kind!r} stands where a class should.")
        if "fields" in node:
            if not (dataclasses.is_dataclass(kind) or issubclass(kind, tuple)):
                raise TypeError(f"{kind.__name__} is not a dataclass.")
            return kind(**{key: self.decode(item) for key, item in node["fields"].items()})
        value = object.__new__(kind)
        if "id" in node:  # its own parts may refer back to it
            self._shared[node["id"]] = value
        vars(value).update({key: self.decode(item) for key, item in node["state"].items()})
        return value
