"""Cox processes, beside their unavoidable work and NUTS."""

from collections.abc import Callable

ROWS: list[Callable[[], object]] = []
