"""Texture priors, mosaics and gamma fields: the cost of a move as the size grows."""

from collections.abc import Callable

ROWS: list[Callable[[], object]] = []
