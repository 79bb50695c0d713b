"""Restoration and component fields."""

from collections.abc import Callable

ROWS: list[Callable[[], object]] = []
