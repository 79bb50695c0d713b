"""Kernels that allocate nothing, and round after every operation.

Two cells, or two faces, must agree about a side that they share. A fused multiplication and
addition would round differently from each side.
"""

from typing import Any

from lecturekit.core import jit


def tight(function: jit.F) -> jit.F:
    return _unfused(jit.tight(function))


def part(function: jit.F) -> jit.F:
    """Only kernels may call it; see `jit.part`."""
    return _unfused(jit.part(function))


def _unfused(compiled: Any) -> Any:
    compiled.targetoptions["fastmath"] = False
    return compiled
