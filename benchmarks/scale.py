"""Workers, and growth with size."""

from collections.abc import Callable

ROWS: list[Callable[[], object]] = []
