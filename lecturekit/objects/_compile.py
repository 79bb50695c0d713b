"""What keeps this package's kernels, which nest deeply and take many arrays, quick to compile."""

from collections.abc import Callable
from typing import Any, TypeVar

import numba
import numpy as np

F = TypeVar("F", bound=Callable[..., Any])
whole: Any = np.int64


def part(function: F) -> F:
    """Part of a `tight` kernel. Only kernels may call it, for it has no entry from Python.

    Such an entry, which unpacks each array of the named tuples, takes longer to compile than most
    of these functions do. A plain constant argument would compile the function once more, for that
    value: pass ``whole(1)``, not ``1``.
    """
    options = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "_nrt": False}
    return numba.njit(error_model="numpy", fastmath={"contract"}, **options)(function)
