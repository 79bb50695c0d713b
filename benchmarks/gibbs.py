"""Markov point processes, beside spatstat."""

from collections.abc import Callable

ROWS: list[Callable[[], object]] = []
