"""Linear algebra from our own threads.

The BLAS's threads spin while they wait, and so slow down whatever runs between two of its calls.
Work in blocks is faster with one BLAS thread for each block, and its rounding is then the same on
any number of cores.
"""

import ctypes
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

from lecturekit.core.types import Floats

_lock = threading.Lock()
_limits: list[Any] = []  # one for each open `one_thread`; the first holds the user's setting


@contextmanager
def one_thread() -> Iterator[None]:
    """Keep each BLAS call on its caller's thread, until the last such block ends."""
    with _lock:
        _limits.append(None if _limits else _controller().limit(limits=1, user_api="blas"))
    try:
        yield
    finally:
        with _lock:
            if (limit := _limits.pop()) is not None:
                limit.restore_original_limits()


def solve_lower(factor: Floats, columns: Floats, *, transposed: bool = False) -> Floats:
    """Solve with a lower triangle, in place if `columns` is in Fortran order.

    SciPy's own wrapper holds the GIL meanwhile.
    """
    factor, columns = (a.astype(float, order="F", copy=False) for a in (factor, columns))
    if columns.size:
        n = ctypes.byref(ctypes.c_int(len(factor)))
        m = ctypes.byref(ctypes.c_int(columns.size // len(factor)))
        one, trans = ctypes.byref(ctypes.c_double(1)), b"T" if transposed else b"N"
        _dtrsm()(b"L", b"L", trans, b"N", n, m, one, factor.ctypes.data, n, columns.ctypes.data, n)
    return columns


@cache
def _controller() -> Any:
    import scipy.linalg  # noqa: F401  (its BLAS must be loaded to be found)
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()


@cache
def _dtrsm() -> Any:
    from numba.extending import get_cython_function_address

    address = get_cython_function_address("scipy.linalg.cython_blas", "dtrsm")
    return ctypes.CFUNCTYPE(None, *[ctypes.c_void_p] * 11)(address)
