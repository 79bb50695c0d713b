"""Reading files."""

from collections.abc import Callable

ROWS: list[Callable[[], object]] = []
