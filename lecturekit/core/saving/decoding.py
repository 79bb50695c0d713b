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
from lecturekit.core.saving import names, scalars
from lecturekit.core.saving.encoding import ARGUMENT_TYPES, own_parts
from lecturekit.core.window import Window

_CONTAINERS = {"tuple": tuple, "list": list, "set": set, "frozenset": frozenset}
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
            value = _CONTAINERS[node["type"]]([self.decode(item) for item in node["items"]])
        elif node["type"] in scalars.KINDS:
            value = scalars.KINDS[node["type"]][2](*map(self.decode, node["items"]))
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

    def _read_dict(self, node: Any) -> dict[Any, Any]:
        return {self.decode(key): self.decode(value) for key, value in node["items"]}

    def _read_array(self, node: Any) -> Any:
        if "variable" in node:
            values = self._arrays[node["variable"]]
        else:
            values = np.fromiter(map(self.decode, node["items"]), object)
        if "others" in node:
            values = values.astype(object)
            for place, item in node["others"]:
                values[np.unravel_index(place, values.shape)] = self.decode(item)
        return values.reshape(node["shape"]).astype(node["dtype"], order=node.get("order", "C"))

    def _read_scratch(self, node: Any) -> Any:
        return np.zeros(node["shape"], node["dtype"])

    def _read_records(self, node: Any) -> Any:
        fields = {name: self.decode(item) for name, item in node["fields"].items()}
        layout = [(k, v.dtype, v.shape[len(node["shape"]) :]) for k, v in fields.items()]
        records = np.zeros(node["shape"], np.dtype(layout, align=node["aligned"]))
        for name, values in fields.items():
            records[name] = values
        return records

    def _read_record(self, node: Any) -> Any:
        return self.decode(node["of"])[()]

    def _read_window(self, node: Any) -> Window:
        return Window(shapely.geometry.shape(node["geometry"]), unit=node["unit"])

    def _read_pattern(self, node: Any) -> PointPattern:
        xy = np.column_stack([self.decode(node[axis]) for axis in "xy"])
        marks = self.decode(node["marks"])
        return PointPattern(xy, self.decode(node["window"]), marks)

    def _read_column(self, node: Any) -> Any:
        if "utc" in node:
            return pd.DatetimeIndex(self.decode(node["utc"]), tz="UTC").astype(node["dtype"]).array
        values = self.decode(node["codes" if "codes" in node else "values"])
        if "categories" in node:
            make = pd.Categorical.from_codes if "codes" in node else pd.Categorical
            return make(values, self._index(node["categories"]), node["ordered"])
        column = pd.array(values, _installed(node["dtype"]))
        if "missing" in node:
            column[self.decode(node["missing"])] = pd.NA
        return column

    def _index(self, node: Any) -> pd.Index:
        if "levels" in node:
            return pd.MultiIndex.from_arrays([self._index(level) for level in node["levels"]])
        name, values = self.decode(node["name"]), self.decode(node["values"])
        dtype = _installed(node["dtype"]) if "dtype" in node else getattr(values, "dtype", None)
        return pd.Index(values, dtype, name=name, tupleize_cols=False)

    def _read_series(self, node: Any) -> pd.Series:
        values, index = self.decode(node["values"]), self._index(node["index"])
        series = pd.Series(values, index, values.dtype, self.decode(node["name"]))
        series.attrs = self.decode(node["attrs"])
        return series

    def _read_table(self, node: Any) -> pd.DataFrame:
        index, labels = self._index(node["index"]), self._index(node["names"])
        columns = [pd.Series(each, dtype=each.dtype) for each in map(self.decode, node["columns"])]
        table = pd.concat(columns, axis=1).set_axis(index) if columns else pd.DataFrame(index=index)
        table.columns, table.attrs = labels, self.decode(node["attrs"])
        return table

    def _variable(self, node: Any) -> tuple[Any, xr.Variable]:
        name, dims, attrs, values = (
            self.decode(node[key]) for key in ("name", "dims", "attrs", "values")
        )
        return name, xr.Variable(dims, values, attrs)

    def _read_dataarray(self, node: Any) -> xr.DataArray:
        coords = dict(map(self._variable, node["coords"]))
        name, data = self._variable(node["data"])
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
        if not names.is_sampler(function):
            raise ValueError("it binds arguments to something that is not a sampler.")
        return partial(function, *arguments, **keywords)

    def _read_method(self, node: Any) -> Any:
        if not names.is_method(owner := self.decode(node["of"]), node["name"]):
            raise ValueError(f"{node['name']!r} is not a method of lecturekit's.")
        return getattr(owner, node["name"])

    def _read_library(self, node: Any) -> Any:
        if (thing := names.find(node["name"])) is None:
            raise ValueError(f"it names {node['name']!r}, which lecturekit does not have.")
        return thing

    def _read_own(self, node: Any) -> Any:
        thing = self._own[node["key"]]
        if "attribute" not in node:
            return thing
        if node["attribute"].startswith("__"):
            raise ValueError(f"{node['attribute']!r} is not a function of a model.")
        return getattr(thing, node["attribute"])

    def _read_made(self, node: Any) -> Any:
        maker, level, start = self.decode(node["by"])
        if not any(maker is given for given in self._own.values()):
            raise ValueError("a chain is to be made by a function that you did not pass in.")
        return own_parts(maker(level, start, np.random.default_rng(0)))[node["key"]]

    def _read_object(self, node: Any) -> Any:
        kind = self.decode(node["class"])
        if not inspect.isclass(kind):
            raise TypeError(f"{kind!r} stands where a class should.")
        if "fields" in node:
            if not (dataclasses.is_dataclass(kind) or issubclass(kind, tuple)):
                raise TypeError(f"{kind.__name__} is not a dataclass.")
            return kind(**{key: self.decode(item) for key, item in node["fields"].items()})
        value: Any = object.__new__(kind)
        if "id" in node:  # its own parts may refer back to it
            self._shared[node["id"]] = value
        vars(value).update({key: self.decode(item) for key, item in node["state"].items()})
        if getattr(kind, "_UNSAVED", ()):
            value._prepare()
        return value


def _installed(dtype: str) -> str:
    """To pandas 2, the text type of pandas 3 would mean: turn each gap into the word "nan"."""
    return str(pd.Series([""]).dtype) if dtype == "str" else dtype
