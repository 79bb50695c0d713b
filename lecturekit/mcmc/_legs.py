"""A run in legs, between which it can be saved: its chains in turn, or side by side on workers."""

import io
import pickle
import time
from collections.abc import Iterator
from concurrent.futures import Executor
from functools import partial
from typing import Any, NamedTuple

import xarray as xr

from lecturekit.core import loops
from lecturekit.core.callbacks import Callback
from lecturekit.core.feedback import Progress
from lecturekit.mcmc._chain import Chain
from lecturekit.mcmc._checkpoint import take_over
from lecturekit.mcmc._record import Record

_LEG_SECONDS = 3.0


class Leg(NamedTuple):
    """A run, or part of one."""

    burn: int
    draws: int
    thin: int
    keep_states: bool


def in_turn(
    chains: list[Chain], record: Record, burned: list[int], whole: Leg, bar: Progress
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


def side_by_side(
    executor: Executor,
    chains: list[Chain],
    record: Record,
    burned: list[int],
    whole: Leg,
    bar: Progress,
) -> Iterator[None]:
    """As `in_turn`. Workers advance copies, so one that dies or is interrupted changes nothing."""
    fixed, size = _fixed_parts(chains), 16 * whole.thin
    with loops.team(partial(_run_leg, fixed), executor) as spread:
        while min(burned) < whole.burn or record.size < whole.draws:
            start, burns = time.perf_counter(), [min(whole.burn - each, size) for each in burned]
            draws = 0 if any(burns) else min(max(size // whole.thin, 1), whole.draws - record.size)
            jobs = [
                _pack((chain, whole._replace(burn=burn, draws=draws)), fixed)
                for chain, burn in zip(chains, burns, strict=True)
            ]
            later, traces = zip(*(_unpack(each, fixed) for each in spread(jobs)), strict=True)
            for k, chain in enumerate(chains):
                take_over(chain, later[k])
                burned[k] += burns[k]
            if draws:
                record.extend(xr.concat(traces, "chain"))
            bar.update(sum(burns) + len(chains) * draws * whole.thin)
            # From the steps that were taken: the last leg of a burn-in may be far short of `size`.
            steps, seconds = max(*burns, draws * whole.thin), time.perf_counter() - start
            size = max(int(steps * min(16, _LEG_SECONDS / seconds)), 1)
            yield


def _run_leg(fixed: list[Any], job: bytes) -> bytes:
    chain, leg = _unpack(job, fixed)
    record = Record([chain], leg.draws, leg.keep_states)
    with Progress(None, "steps", False) as bar:
        for _ in in_turn([chain], record, [0], leg, bar):
            pass
    return _pack((chain, record.dataset()), fixed)


def _fixed_parts(chains: list[Chain]) -> list[Any]:
    """What no step changes goes to a worker once; so it compiles a user's kernel once, too.

    Besides its model, a chain can name its data, by ``_given()``, and a list of ``_tables()``.
    """
    parts = [getattr(chain, name, None) for chain in chains for name in ("model", "problem")]
    parts = [part for part in parts if _is_frozen(part)]
    parts += [chain._given() for chain in chains if hasattr(chain, "_given")]
    parts += [part for chain in chains if hasattr(chain, "_tables") for part in chain._tables()]
    found = {id(part): part for part in parts if part is not None}

    def note(value: Any) -> int | None:
        if isinstance(value, Callback):
            found[id(value)] = value
        return 0 if id(value) in found else None

    _dump(chains, note)
    return list(found.values())


def _is_frozen(part: Any) -> bool:
    return getattr(getattr(part, "__dataclass_params__", None), "frozen", False)


def _pack(value: Any, fixed: list[Any]) -> bytes:
    places = {id(part): k for k, part in enumerate(fixed)}
    return _dump(value, lambda part: places.get(id(part)))


def _dump(value: Any, stand_in: Any) -> bytes:
    import cloudpickle

    class Pickler(cloudpickle.Pickler):
        persistent_id = staticmethod(stand_in)

    Pickler(file := io.BytesIO()).dump(value)
    return file.getvalue()


def _unpack(parcel: bytes, fixed: list[Any]) -> Any:
    class Unpickler(pickle.Unpickler):
        def persistent_load(self, place: int) -> Any:
            return fixed[place]

    return Unpickler(io.BytesIO(parcel)).load()
