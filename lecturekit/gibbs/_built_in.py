"""What the library's own models share."""

import math
from typing import Any, ClassVar, Self

import numpy as np

from lecturekit.core import validate
from lecturekit.core.callbacks import Callback
from lecturekit.core.types import Floats
from lecturekit.gibbs._model import Coefficient, MarkovProcess, callback_of


class BuiltIn(MarkovProcess):
    """The kernel takes the fields after beta, each factor as its logarithm.

    A field that is a tuple, such as ``gammas``, is estimated as ``gamma_1``, ``gamma_2``, ...
    """

    # For each field that can be estimated, the statistic that it or its logarithm multiplies.
    _FACTORS: ClassVar[dict[str, str]] = {}
    _WEIGHTS: ClassVar[dict[str, str]] = {}

    @staticmethod
    def _kernel(distances: Floats, offsets: Floats, parameters: Floats) -> float:
        raise NotImplementedError

    def _is_built_in(self) -> bool:
        return True

    def _callback(self) -> Callback:
        return callback_of(type(self).__name__, type(self)._kernel)

    def _ceiling(self) -> float:
        return math.log(self._alone()) if self.repulsive else math.inf

    def _check_fields(self) -> None:
        for name in self._fields():
            value: Any = getattr(self, name)
            if name == "radii":
                value = _radii(value)
            elif "radii" in self._fields():
                value = _one_for_each_radius(name, value, len(self.radii))  # type: ignore[attr-defined]
            elif name in self._FACTORS or name in self._WEIGHTS:
                value = validate.number(name, value)
            else:
                value = validate.positive(name, value)
            if name in self._FACTORS:
                validate.number(name, np.min(value), minimum=0)
            object.__setattr__(self, name, value)

    def _parameters(self) -> Floats:
        values: list[float] = []
        for name in self._fields():
            value = getattr(self, name)
            for each in value if isinstance(value, tuple) else (value,):
                if name in self._FACTORS:
                    each = math.log(each) if each else -math.inf
                values.append(each)
        return np.array(values, dtype=float)

    def _coefficients(self) -> list[Coefficient]:
        found, slot, statistics = [], 0, self._FACTORS | self._WEIGHTS
        for name in self._fields():
            value, logged = getattr(self, name), name in self._FACTORS
            if name in statistics and isinstance(value, tuple):
                found += [
                    Coefficient(
                        f"{name[:-1]}_{k + 1}", slot + k, f"{statistics[name]}_{k + 1}", logged
                    )
                    for k in range(len(value))
                ]
            elif name in statistics:
                found.append(Coefficient(name, slot, statistics[name], logged))
            slot += np.size(value)
        return found

    def _with(self, beta: Any, values: dict[str, float]) -> Self:
        changes: dict[str, Any] = {}
        for name in self._FACTORS | self._WEIGHTS:
            old = getattr(self, name)
            if isinstance(old, tuple):
                changes[name] = [values.get(f"{name[:-1]}_{k + 1}", v) for k, v in enumerate(old)]
            else:
                changes[name] = values.get(name, old)
        return super()._with(beta, changes)


def _radii(value: Any) -> tuple[float, ...]:
    radii = np.atleast_1d(validate.finite("radii", value))
    if radii.ndim != 1 or len(radii) == 0 or (np.diff(radii, prepend=0) <= 0).any():
        raise ValueError(f"radii must be a list that rises from above zero, but is {value!r}.")
    return tuple(radii.tolist())


def _one_for_each_radius(name: str, value: Any, size: int) -> tuple[float, ...]:
    values = np.atleast_1d(validate.finite(name, value))
    if values.shape != (size,):
        raise ValueError(f"{name} needs one value for each of {size} radii, but is {value!r}.")
    return tuple(values.tolist())
