"""Record one chain, or several side by side."""

import os
import pickle
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
import xarray as xr

from lecturekit.core import loops, validate
from lecturekit.core.feedback import Progress, warn
from lecturekit.mcmc._chain import Chain
from lecturekit.mcmc._checkpoint import Checkpoint, take_over

_LEG_SECONDS = 3.0


def run(
    chain: Chain | Sequence[Chain],
    draws: int,
    *,
    thin: int = 1,
    burn: int = 0,
    keep_states: bool = False,
    checkpoint: str | os.PathLike[str] | None = None,
    checkpoint_seconds: float = 60.0,
    executor: Executor | None = None,
    progress: bool = True,
) -> xr.Dataset:
    """Advance a chain, and record its statistics as it goes.

    The chain is left where the run ends, so a second call continues it. If the run is
    interrupted, it warns and returns the draws so far, with ``attrs["interrupted"]`` set to 1.

    Parameters
    ----------
    chain : Chain or list of Chain
        Give each of several chains its own seed, and preferably its own start.
    draws : int
        How many times to record.
    thin : int
        Steps from one draw to the next.
    burn : int
        Steps before the recording starts. A chain that tunes itself does so in these steps only,
        through its ``burn_in(steps)`` method.
    keep_states : bool
        Also record each state, as the variable ``state``. Without it, memory does not depend on
        the size of a state.
    checkpoint : path, optional
        Save the chains and the draws there every `checkpoint_seconds`, and at the end. If the file
        exists, the run resumes from it, whatever the state of the chains that you pass, and gives
        what an unbroken run would have. `draws` may then be raised.
    executor : concurrent.futures.Executor or distributed.Client, optional
        Runs several chains side by side; the result is the same without it. They report back every
        few seconds, and an interrupt returns the draws up to the last report.
    progress : bool
        Show a bar if the call takes over a second.

    Returns
    -------
    xarray.Dataset
        One variable a statistic, over ``draw``. For a list it is over ``chain`` and ``draw``,
        which is the layout that ArviZ reads.

    Examples
    --------
    >>> chain = lk.mrf.Ising(0.3).chain((32, 32), rng=1)
    >>> trace = lk.mcmc.run(chain, 500, burn=50)
    >>> list(trace), trace.sizes["draw"]
    (['agreement', 'total'], 500)
    """
    several = isinstance(chain, Sequence)
    chains = _checked(list(chain) if isinstance(chain, Sequence) else [chain])
    draws = validate.count("draws", draws, minimum=1)
    thin, burn = validate.count("thin", thin, minimum=1), validate.count("burn", burn)
    record = _Record(chains, draws, keep_states)
    burned, file = [0] * len(chains), None
    if checkpoint is not None:
        settings = {"thin": thin, "burn": burn, "keep_states": bool(keep_states)}
        file = Checkpoint(checkpoint, checkpoint_seconds, chains, settings)
        if saved := file.restore():
            burned = saved["burned"]
            record.extend(saved["trace"])

    try:
        with Progress(len(chains) * (burn + draws * thin), "steps", progress) as bar:
            bar.update(sum(burned) + len(chains) * record.size * thin)
            legs = _in_turn if executor is None else partial(_side_by_side, executor)
            for _ in legs(chains, record, burned, _Leg(burn, draws, thin, keep_states), bar):
                if file is not None and file.due:
                    file.write(record.dataset(), burned)
        if file is not None:
            file.write(record.dataset(), burned)
    except KeyboardInterrupt:
        if record.size == 0:
            raise
        warn(f"Interrupted: returning the first {record.size:,} of {draws:,} draws.")
    trace = record.dataset()
    trace.attrs.update(result="trace", thin=thin, burn=burn, interrupted=int(record.size < draws))
    return trace if several else trace.isel(chain=0, drop=True)


@dataclass(frozen=True)
class _Leg:
    """Part of a run."""

    burn: int
    draws: int
    thin: int
    keep_states: bool

    def __call__(self, parcel: bytes) -> bytes:
        """In a worker, on a copy: one that dies or is interrupted then changes nothing."""
        import cloudpickle

        chain, trace = pickle.loads(parcel), None
        if self.burn:
            getattr(chain, "burn_in", chain.advance)(self.burn)
        if self.draws:
            trace = run([chain], self.draws, thin=self.thin, keep_states=self.keep_states)
        return cloudpickle.dumps((chain, trace))


def _in_turn(
    chains: list[Chain], record: "_Record", burned: list[int], whole: _Leg, bar: Progress
) -> Iterator[None]:
    """Yields wherever the run could be saved."""
    sizes = [1] * len(chains)
    for k, chain in enumerate(chains):
        while steps := min(whole.burn - burned[k], 10 * sizes[k]):
            sizes[k] = loops.advance_in_chunks(
                getattr(chain, "burn_in", chain.advance), steps, bar, sizes[k]
            )
            burned[k] += steps
            yield
    while record.size < whole.draws:  # in turn, so that an interrupt leaves chains of one length
        for k, chain in enumerate(chains):
            sizes[k] = loops.advance_in_chunks(chain.advance, whole.thin, bar, sizes[k])
        record.add(chains)
        yield


def _side_by_side(
    executor: Executor,
    chains: list[Chain],
    record: "_Record",
    burned: list[int],
    whole: _Leg,
    bar: Progress,
) -> Iterator[None]:
    import cloudpickle

    size = 16 * whole.thin
    while min(burned) < whole.burn or record.size < whole.draws:
        start, burns = time.perf_counter(), [min(whole.burn - each, size) for each in burned]
        draws = 0 if any(burns) else min(max(size // whole.thin, 1), whole.draws - record.size)
        jobs = [
            (replace(whole, burn=b, draws=draws), cloudpickle.dumps(c))
            for b, c in zip(burns, chains, strict=True)
        ]
        later, traces = zip(*map(pickle.loads, loops.spread(_call, jobs, executor)), strict=True)
        for k, chain in enumerate(chains):
            take_over(chain, later[k])
            burned[k] += burns[k]
        if draws:
            record.extend(xr.concat(traces, "chain"))
        bar.update(sum(burns) + len(chains) * draws * whole.thin)
        size = max(int(size * min(16, _LEG_SECONDS / (time.perf_counter() - start))), 1)
        yield


def _call(job: tuple[_Leg, bytes]) -> bytes:
    return job[0](job[1])


def _checked(chains: list[Any]) -> list[Chain]:
    if not chains:
        raise ValueError("chain is an empty list; give one chain or more.")
    for each in chains:
        if not (hasattr(each, "advance") and hasattr(each, "statistics")):
            raise TypeError(
                f"chain must be a Chain, not a {type(each).__name__}. A model makes one, as in "
                "lk.mrf.Ising(0.3).chain((64, 64))."
            )
    if len(set(map(id, chains))) < len(chains):
        raise ValueError("chain lists the same object twice; make each chain with its own call.")
    return chains


class _Record:
    """Arrays by chain and draw, allocated before the run starts."""

    def __init__(self, chains: list[Chain], draws: int, keep_states: bool) -> None:
        self.size = 0
        self._names = list(chains[0].statistics())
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
