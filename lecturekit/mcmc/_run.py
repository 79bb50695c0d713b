"""Record one chain, or several side by side."""

import os
from collections.abc import Sequence
from concurrent.futures import Executor
from functools import partial
from typing import Any

import xarray as xr

from lecturekit.core import validate
from lecturekit.core.feedback import Progress, warn
from lecturekit.mcmc._chain import Chain
from lecturekit.mcmc._checkpoint import Checkpoint
from lecturekit.mcmc._legs import Leg, in_turn, side_by_side
from lecturekit.mcmc._record import Record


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
        few seconds, and an interrupt returns the draws up to the last report. Each worker is sent
        the library's models and a posterior's data once. The rest of a chain, which is its state
        and its sampler's running arrays, travels both ways with each report; so does the whole of
        a chain of your own.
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
    record = Record(chains, draws, keep_states)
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
            legs = in_turn if executor is None else partial(side_by_side, executor)
            for _ in legs(chains, record, burned, Leg(burn, draws, thin, keep_states), bar):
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
