"""From an object to a manifest and its arrays.

A class of the library can say more about itself:

``_UNSAVED``
    The attributes that its ``_prepare()`` computes again on loading.
``_made()``
    Its inner chains, each with the user's function that made it and that function's first argument.
"""

import dataclasses
import inspect
import math
from functools import cached_property, partial
from types import MappingProxyType
from typing import Any

import numba
import numpy as np
import pandas as pd
import shapely
import xarray as xr

from lecturekit.core.callbacks import FLOAT, MATRIX, VECTOR, Callback
from lecturekit.core.fit import Fit
from lecturekit.core.pattern import PointPattern
from lecturekit.core.saving import names, scalars
from lecturekit.core.saving.arrays import ArrayEncoder, joined, unused
from lecturekit.core.window import Window

ARGUMENT_TYPES = {"float": FLOAT, "vector": VECTOR, "matrix": MATRIX, "rng": numba.types.npy_rng}
# Arrays that kernels write before they read. Only their shapes are kept.
SCRATCH = {
    "core.cells:Near": ("distances", "offsets", "slots"),
    "objects._table:Table": ("runs", "sums", "options"),
    "mosaics._voronoi_moves:Mosaic": ("room",),
    "objects._free:Scene": ("runs",),
}


def own_parts(value: Any) -> dict[str, Any]:
    """The user's functions and classes within `value`, by the keys that stand for them."""
    encoder = Encoder()
    encoder.encode(value, "")
    return encoder.own


class Encoder(ArrayEncoder):
    """``own`` collects the user's functions and classes, by the keys that stand for them."""

    def __init__(self) -> None:
        super().__init__()
        self.own: dict[str, Any] = {}
        self._seen: dict[int, tuple[Any, dict[str, Any], int]] = {}
        self._recipes: dict[int, tuple[str, tuple[Any, ...]]] = {}

    def encode(self, value: Any, path: str) -> Any:
        """`path` names the value's arrays. A thing that occurs twice is stored once."""
        if isinstance(value, np.generic) and not isinstance(value, np.void):
            item = value.view(np.int64) if value.dtype.kind in "mM" else value
            plain = self.encode(float(item) if value.dtype.kind == "f" else item.item(), path)
            return {"type": "scalar", "dtype": value.dtype.str, "value": plain}
        if value is None or isinstance(value, bool | int | str):
            return value
        if isinstance(value, float):
            return value if math.isfinite(value) else {"type": "float", "value": str(value)}
        if id(value) in self._seen:
            _, node, number = self._seen[id(value)]
            return {"type": "same", "as": node.setdefault("id", number)}
        node = {}
        self._seen[id(value)] = value, node, len(self._seen)
        node.update(
            self._data(value, path) or self._container(value, path) or self._code(value, path)
        )
        return node

    def _data(self, value: Any, path: str) -> dict[str, Any] | None:
        if isinstance(value, np.ndarray):
            return self._array(value, path)
        if isinstance(value, np.void):
            return {"type": "record", "of": self._array(np.asarray(value), path)}
        if isinstance(value, Window):
            geometry = shapely.geometry.mapping(value.geometry)
            return {"type": "window", "geometry": geometry, "unit": value.unit}
        if isinstance(value, PointPattern):
            dims = (self._dim(joined(path, "point"), len(value)),)
            return {
                "type": "pattern",
                "x": self._array(value.xy[:, 0], joined(path, "x"), dims),
                "y": self._array(value.xy[:, 1], joined(path, "y"), dims),
                "marks": self._table(value.marks, path, dims),
                "window": self.encode(value.window, path),
            }
        if isinstance(value, pd.DataFrame):
            return self._table(value, path, (self._dim(joined(path, "row"), len(value)),))
        if isinstance(value, pd.Series):
            return self._series(value, path)
        if isinstance(value, xr.DataArray | xr.Dataset):
            return self._labeled(value, path)
        if isinstance(value, np.random.Generator):
            return {"type": "generator", "state": self.encode(value.bit_generator.state, path)}
        for name, (kind, parts, _) in scalars.KINDS.items():
            if isinstance(value, kind):
                return {"type": name, "items": [self.encode(part, path) for part in parts(value)]}
        return None

    def _container(self, value: Any, path: str) -> dict[str, Any] | None:
        if type(value) in (tuple, list, set, frozenset):
            items = [self.encode(item, joined(path, k)) for k, item in enumerate(value)]
            return {"type": type(value).__name__, "items": items}
        if type(value) in (dict, MappingProxyType):
            items = [
                [self.encode(k, path), self.encode(v, joined(path, k))] for k, v in value.items()
            ]
            return {"type": "dict", "items": items}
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
        if isinstance(value, partial) and names.is_sampler(value.func):
            parts = value.func, value.args, value.keywords
            return {"type": "partial", "items": [self.encode(part, path) for part in parts]}
        if inspect.ismethod(value) and names.is_method(value.__self__, value.__name__):
            of = self.encode(value.__self__, path)
            return {"type": "method", "of": of, "name": value.__name__}
        if known := names.name_of(value):
            return {"type": "library", "name": known}
        if any(map(names.name_of, type(value).__mro__)):
            return self._object(value, path)
        if callable(value) or hasattr(value, "simulate"):
            return self._own(value, path)
        raise TypeError(
            f"A {type(value).__name__} cannot be saved{f' (at {path})' if path else ''}. Patterns, "
            "windows, models, fits, the library's chains, arrays, tables, and lists or dicts of "
            "them can."
        )

    def _object(self, value: Any, path: str) -> dict[str, Any]:
        kind, how = type(value), "fields"
        if isinstance(value, Fit) and hasattr(value._details, "family"):
            value = dataclasses.replace(value, _details=None)  # it holds samplers, not results
        if isinstance(value, tuple):
            fields = value._asdict()  # type: ignore[attr-defined]
        elif dataclasses.is_dataclass(value):
            fields = {f.name: getattr(value, f.name) for f in dataclasses.fields(value) if f.init}
        else:
            how, fields = "state", {k: v for k, v in vars(value).items() if _is_kept(kind, k)}
        for chain, maker, level in value._made() if hasattr(kind, "_made") else ():
            recipe = maker, level, chain.state
            for key, part in own_parts(chain).items():
                self._recipes[id(part)] = key, recipe
        node: dict[str, Any] = {"type": "object", "class": self.encode(kind, path), how: {}}
        scratch = SCRATCH.get(names.name_of(kind) or "", ())
        self._depth += 1
        for key, item in fields.items():
            node[how][key] = (
                {"type": "scratch", "dtype": item.dtype.str, "shape": list(item.shape)}
                if key in scratch
                else self.encode(item, joined(path, key.strip("_")))
            )
        self._depth -= 1
        return node

    def _own(self, value: Any, path: str) -> dict[str, Any]:
        name = getattr(value, "__name__", "<")
        for key, kind in self.own.items():
            if inspect.isclass(kind) and getattr(kind, name, None) is value:
                return {"type": "own", "key": key, "attribute": name}
        if id(value) in self._recipes and not inspect.isclass(value):
            # Nobody could pass in a closure from within a ladder's function: that makes it again.
            key, recipe = self._recipes[id(value)]
            return {"type": "made", "key": key, "by": self.encode(recipe, joined(path, "start"))}
        if name.startswith("<"):
            name = path.rpartition(".")[2] or "function"
        self.own[key := unused(name, self.own)] = value
        return {"type": "own", "key": key}

    def _argument_type(self, kind: Any, path: str) -> Any:
        for name, known in ARGUMENT_TYPES.items():
            if type(kind) is type(known) and (name == "rng" or kind == known):
                return name
        return self.encode(kind.instance_class, path)


def _is_kept(kind: type, attribute: str) -> bool:
    cached = isinstance(getattr(kind, attribute, None), cached_property)
    return not cached and attribute not in getattr(kind, "_UNSAVED", ())
