"""What all chains of images share."""

from abc import ABC, abstractmethod
from typing import Any

import numpy as np

from lecturekit.core import loops, validate


class SweepChain(ABC):
    """A :class:`lecturekit.mcmc.Chain` whose step is a sweep over the pixels."""

    def __init__(self, model: Any, shape: tuple[int, ...], key: np.uint64) -> None:
        self.model, self._shape, self._key = model, shape, key
        # The kernel counts its own sweeps, so an interrupt cannot part the count from the state.
        self._done = np.zeros(1, np.int64)

    def advance(self, steps: int = 1, *, progress: bool = True) -> None:
        """Run some sweeps."""
        loops.in_chunks(self._sweep, steps, progress=progress)

    @property
    def steps(self) -> int:
        """The number of sweeps so far."""
        return int(self._done[0])

    @property
    @abstractmethod
    def state(self) -> Any:
        """A copy of the current image."""

    @abstractmethod
    def statistics(self) -> dict[str, float]:
        """The model's statistics of the current image."""

    def __repr__(self) -> str:
        (rows, columns), sweeps = self._shape, validate.plural(self.steps, "sweep")
        return f"<{self._title()} on {rows} x {columns}, after {sweeps}>"

    def _title(self) -> str:
        return f"chain of a {type(self.model).__name__}"

    @abstractmethod
    def _sweep(self, sweeps: int) -> Any: ...


def state_after(chain: Any, sweeps: int, progress: bool) -> Any:
    chain.advance(validate.count("sweeps", sweeps), progress=progress)
    return chain.state
