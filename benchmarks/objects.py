"""Object recognition, beside scikit-image."""

from collections.abc import Callable

ROWS: list[Callable[[], object]] = []
