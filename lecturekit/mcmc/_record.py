"""The draws of a run, as they accumulate."""

from typing import Any

import numpy as np
import xarray as xr

from lecturekit.core import validate
from lecturekit.mcmc._chain import Chain


class Record:
    """Arrays by chain and draw, allocated before the run starts."""

    def __init__(self, chains: list[Chain], draws: int, keep_states: bool) -> None:
        self.size = 0
        self._names = list(chains[0].statistics())
        taken = {"chain", "draw", "state"} if keep_states else {"chain", "draw"}
        if clash := taken.intersection(self._names):
            raise ValueError(f"A trace needs the name {min(clash)!r}: rename that statistic.")
        self._example = _as_array(chains[0].state) if keep_states else None
        state_bytes = 0 if self._example is None else self._example.nbytes
        size = len(chains) * draws * (8 * len(self._names) + state_bytes)
        validate.fits_in_memory(f"{draws:,} draws", size)
        self._values = np.empty((len(self._names), len(chains), draws))
        if self._example is not None:
            shape = (len(chains), draws, *self._example.shape)
            self._states = np.empty(shape, self._example.dtype)

    def add(self, chains: list[Chain]) -> None:
        for index, chain in enumerate(chains):
            statistics = chain.statistics()
            if statistics.keys() != set(self._names):
                raise ValueError(
                    f"Each draw needs the statistics {self._names}, but one has {list(statistics)}."
                )
            self._values[:, index, self.size] = [statistics[name] for name in self._names]
            if self._example is not None:
                state = np.asarray(chain.state)
                wider = np.result_type(self._states, state)  # a start of 0 may become 0.37
                self._states = self._states.astype(wider, copy=False)
                self._states[index, self.size] = state
        self.size += 1

    def extend(self, trace: xr.Dataset) -> None:
        if self.size + trace.sizes["draw"] > self._values.shape[2]:
            raise ValueError(f"The checkpoint has {trace.sizes['draw']:,} draws: ask for no fewer.")
        part = slice(self.size, self.size + trace.sizes["draw"])
        self._values[:, :, part] = [trace[name].values for name in self._names]
        if self._example is not None:
            self._states = self._states.astype(
                np.result_type(self._states, trace["state"].dtype), copy=False
            )
            self._states[:, part] = trace["state"].values
        self.size = part.stop

    def dataset(self) -> xr.Dataset:
        dims = ("chain", "draw")
        values = self._values[:, :, : self.size]
        trace = xr.Dataset(
            {name: (dims, column) for name, column in zip(self._names, values, strict=True)},
            coords={"chain": np.arange(values.shape[1]), "draw": np.arange(self.size)},
        )
        if (example := self._example) is not None:
            trace["state"] = xr.DataArray(
                self._states[:, : self.size],
                dims=(*dims, *example.dims),
                coords=example.coords,
                attrs=example.attrs,
            )
        return trace


def _as_array(state: Any) -> xr.DataArray:
    if isinstance(state, xr.DataArray):
        return state
    values = np.asarray(state)
    if values.dtype.kind not in "biuf":
        raise TypeError(
            f"keep_states needs states that are arrays of numbers, not a {type(state).__name__}. "
            "Call chain.advance in a loop and keep chain.state yourself."
        )
    return xr.DataArray(values, dims=[f"state_dim_{axis}" for axis in range(values.ndim)])
