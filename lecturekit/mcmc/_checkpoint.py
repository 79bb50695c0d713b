"""A run's file, from which it can be taken up again."""

import time
from typing import Any

import xarray as xr

from lecturekit.core import files, validate
from lecturekit.core.saving import netcdf
from lecturekit.core.saving.encoding import Encoder


class Checkpoint:
    """It holds a dict: the ``chains``, the ``trace`` so far, and how far each has ``burned``."""

    def __init__(
        self, path: Any, seconds: float, chains: list[Any], settings: dict[str, Any]
    ) -> None:
        self._path, self._chains = files.as_path(path), chains
        self._seconds = validate.number("checkpoint_seconds", seconds, minimum=0)
        self._last = -float("inf")
        encoder = Encoder()
        encoder.encode(chains, "chains")  # so that a chain which cannot be saved fails at once
        if any(chain is own for chain in chains for own in encoder.own.values()):
            raise TypeError("Only the library's own chains can be saved in a checkpoint.")
        self._own, self._settings = encoder.own, settings | _descriptions(chains)

    def restore(self) -> dict[str, Any] | None:
        """Put the chains where the file has them, if there is one."""
        if not self._path.exists():
            return None
        saved = netcdf.read(self._path, self._own)
        if not isinstance(saved, dict) or "burned" not in saved:
            raise ValueError(
                f"{self._path} is not a checkpoint, and would be overwritten. Name another file."
            )
        if other := [
            key for key, value in self._settings.items() if saved["settings"].get(key) != value
        ]:
            raise ValueError(
                f"{self._path} is the checkpoint of a run with other {' and '.join(other)}. Name "
                "another file, or delete it to start afresh."
            )
        for chain, later in zip(self._chains, saved["chains"], strict=True):
            take_over(chain, later)
        return saved

    @property
    def due(self) -> bool:
        return time.monotonic() - self._last >= self._seconds

    def write(self, trace: Any, burned: list[int]) -> None:
        content = {
            "chains": self._chains,
            "trace": trace,
            "burned": burned,
            "settings": self._settings,
        }
        netcdf.write(content, self._path)
        self._last = time.monotonic()


def _descriptions(chains: list[Any]) -> dict[str, Any]:
    """What tells one run from another, wherever their chains have got to."""
    states = [chain.state for chain in chains]
    models = [[getattr(c, name, None) for name in ("model", "problem")] for c in chains]
    return {
        "chains": [
            (type(c).__name__, getattr(c, "method", None), list(c.statistics())) for c in chains
        ],
        "models": [netcdf.fingerprint(model) for model in models],
        "data": [netcdf.fingerprint(c._given()) for c in chains if hasattr(c, "_given")],
        "domains": [
            state.shape if isinstance(state, xr.DataArray) else getattr(state, "window", None)
            for state in states
        ],
    }


def take_over(chain: Any, later: Any) -> None:
    """Make `chain` what its copy has become."""
    if chain is not later:
        vars(chain).clear()
        vars(chain).update(vars(later))
