"""How kernels are compiled."""

from collections.abc import Callable
from typing import Any, TypeVar

import numba
import numpy as np
from llvmlite import ir
from numba.extending import intrinsic

F = TypeVar("F", bound=Callable[..., Any])
whole: Any = np.int64


def kernel(function: F) -> F:
    """Compile on first call, and keep the machine code on disk where a folder is writable.

    Kernels release the GIL, so Python threads run them side by side. None uses numba's own
    threads, whose layers are each unsafe either under fork or under concurrent callers.
    """
    return _compile(function, _nrt=True, fastmath=False)  # not inherited from a tight caller


def inline(function: F) -> F:
    """A kernel's helper, pasted into its callers so that arrays pass at no cost."""
    return _compile(function, inline="always")


def tight(function: F) -> F:
    """A kernel that allocates nothing, and so need not count references to the slices it takes.

    It may also fuse a multiplication with an addition, which rounds once instead of twice.
    """
    return _compile(function, _nrt=False, fastmath={"contract"})


def merged(function: F) -> F:
    """A tight kernel that LLVM merges into its callers, as its arguments cost much to pass.

    Unlike with `inline`, numba then works out its types once, not at every call.
    """
    compiled: Any = tight(function)
    compiled.targetoptions["forceinline"] = True
    return compiled


def part(function: F) -> F:
    """Part of a `tight` kernel. Only kernels may call it, for it has no entry from Python.

    Such an entry, which unpacks each array of the named tuples, takes longer to compile than most
    of these functions do. A plain constant argument would compile the function once more, for that
    value: pass ``whole(1)``, not ``1``.
    """
    options = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "_nrt": False}
    return numba.njit(error_model="numpy", fastmath={"contract"}, **options)(function)


@intrinsic
def prefetch(typing: Any, array: Any, index: Any) -> Any:
    """In a kernel, ``prefetch(array, index)`` starts to load an entry of a contiguous array."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        start = context.make_array(array)(context, builder, arguments[0]).data
        place = builder.bitcast(builder.gep(start, [arguments[1]]), ir.IntType(8).as_pointer())
        flags = [ir.IntType(32)(flag) for flag in (0, 3, 1)]  # to read, to keep, as data
        kind = ir.FunctionType(ir.VoidType(), [each.type for each in (place, *flags)])
        builder.call(builder.module.declare_intrinsic("llvm.prefetch", fnty=kind), [place, *flags])

    return numba.void(array, index), generate


def _compile(function: F, **options: Any) -> F:
    try:
        return numba.njit(cache=True, nogil=True, error_model="numpy", **options)(function)
    except RuntimeError:  # numba found nowhere to write
        return numba.njit(nogil=True, error_model="numpy", **options)(function)
