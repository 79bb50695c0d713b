"""What all Markov random fields share."""

import dataclasses
from functools import lru_cache
from typing import Any, ClassVar, Self

import numpy as np

from lecturekit.core import validate
from lecturekit.core.types import Floats
from lecturekit.mrf._lattice import BOUNDARIES, NEIGHBORHOODS, Lattice, Offsets, make_lattice


class Parametric:
    """A frozen dataclass whose number fields, in order, are the parameters of its kernel."""

    _SETTINGS: ClassVar[tuple[str, ...]]  # the other fields

    def _check_parameters(self) -> None:
        for name in self._names():
            object.__setattr__(self, name, validate.number(name, getattr(self, name)))

    def _names(self) -> list[str]:
        if not dataclasses.is_dataclass(self):
            raise TypeError(f"{type(self).__name__} must be a @dataclass(frozen=True).")
        return [f.name for f in dataclasses.fields(self) if f.name not in self._SETTINGS]

    def _parameters(self) -> Floats:
        return np.array([getattr(self, name) for name in self._names()], dtype=float)

    def _with(self, parameters: Floats) -> Self:
        changes = dict(zip(self._names(), parameters.tolist(), strict=True))
        return dataclasses.replace(self, **changes)  # type: ignore[type-var]


class Field(Parametric):
    """A model on a `Lattice`."""

    neighbors: Any = 4
    boundary: str = "periodic"
    _SETTINGS = ("neighbors", "boundary", "values", "colors")

    def __post_init__(self) -> None:
        self._check_parameters()
        self._offsets()
        validate.choice("boundary", self.boundary, BOUNDARIES)

    def _offsets(self) -> Offsets:
        return NEIGHBORHOODS[validate.choice("neighbors", self.neighbors, NEIGHBORHOODS)]

    def _lattice(self, shape: Any) -> Lattice:
        return _lattice(validate.shape("shape", shape), self._offsets(), self.boundary)


_lattice = lru_cache(maxsize=16)(make_lattice)
