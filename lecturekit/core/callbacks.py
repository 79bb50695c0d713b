"""A model's own small function, compiled and handed to a sampler.

The sampler is compiled against the function's *signature*. So it stays in the disk cache and
takes any model, a user's included, without being compiled again.
"""

from collections.abc import Callable
from functools import lru_cache, partial
from typing import Any

import numba
from numba.core.errors import NumbaError

from lecturekit.core.jit import kernel

FLOAT, VECTOR, MATRIX = numba.float64, numba.float64[::1], numba.float64[:, ::1]

_entries: dict[Any, Callable[..., Any]] = {}


class Callback:
    """`function`, compiled for one signature; `name` stands for it in messages."""

    def __init__(self, name: str, function: Callable[..., Any], signature: Any) -> None:
        self._signature, self.recipe = signature, (name, function, signature)
        try:
            self.compiled = _compile(getattr(function, "py_func", function), signature)
        except (NumbaError, TypeError) as error:
            raise TypeError(
                f"{name} cannot be compiled. It must be a @staticmethod that uses only numbers, "
                f"NumPy arrays and what numba supports, and returns a number. numba says: {error}"
            ) from None

    def bind(self, sampler: Any) -> Callable[..., Any]:
        """``sampler(function, *args)`` as a function of args; see `call`."""
        return partial(self.call, sampler)

    def call(self, sampler: Any, *args: Any) -> Any:
        """``sampler(function, *args)``, for a sampler whose arguments never change their types."""
        if sampler not in _entries:
            types = (numba.types.FunctionType(self._signature), *map(numba.typeof, args))
            _entries[sampler] = sampler.compile(types)
        return _entries[sampler](self.compiled, *args)

    def __reduce__(self) -> Any:
        return type(self), self.recipe


@lru_cache(maxsize=64)
def _compile(function: Callable[..., Any], signature: Any) -> Any:
    if (getattr(function, "__module__", None) or "").startswith("lecturekit."):
        compiled: Any = kernel(function)
    else:  # a user's slip must raise an error, not read another array's memory
        compiled = numba.njit(nogil=True, boundscheck=True, error_model="numpy")(function)
    compiled.compile(signature)
    compiled.disable_compile()
    return compiled
