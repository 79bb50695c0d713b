"""Annealing schedules, and annealing for any family of chains."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
import xarray as xr

from lecturekit.core import loops, streams, validate
from lecturekit.core.feedback import Progress
from lecturekit.core.types import Floats, Seed
from lecturekit.mcmc._chain import Chain


def geometric_schedule(start: float, rate: float, stages: int) -> Floats:
    """Temperatures that fall from `start` by the factor `rate` at each stage.

    Examples
    --------
    >>> lk.mcmc.geometric_schedule(4, 0.5, 4)
    array([4. , 2. , 1. , 0.5])
    """
    return validate.positive("start", start) * validate.fraction("rate", rate) ** _stages(stages)


def logarithmic_schedule(start: float, stages: int) -> Floats:
    """Temperatures that fall as 1 / log(n), from n = 2: the pace of Geman and Geman (1984).

    Examples
    --------
    >>> lk.mcmc.logarithmic_schedule(4, 3).round(2)
    array([4.  , 2.52, 2.  ])
    """
    return validate.positive("start", start) / np.log2(_stages(stages) + 2)


def anneal(
    chain: Callable[[Any, Any, np.random.Generator], Chain],
    schedule: Iterable[float],
    *,
    steps: int = 100,
    start: Any = None,
    rng: Seed = None,
    progress: bool = True,
) -> tuple[Any, xr.Dataset]:
    """Run a chain at each temperature in turn, each from where the last one ended.

    ``chain(temperature, start, rng)`` makes one, and `steps` is its length. `schedule` lists the
    temperatures, and `start` goes to the first chain. Returns the last state, and each stage's
    ``temperature`` and last statistics over ``stage``.

    Examples
    --------
    >>> def chain(temperature, start, rng):
    ...     move = lk.mcmc.RandomWalk(temperature**0.5)
    ...     kernel = lk.mcmc.MetropolisHastings(lambda x: -((x - 3) ** 2) / temperature, move)
    ...     return kernel.chain(start, rng=rng)
    >>> schedule = lk.mcmc.geometric_schedule(10, 0.5, 20)
    >>> round(lk.mcmc.anneal(chain, schedule, start=0.0, rng=1)[0], 1)
    3.0
    """
    validate.function("chain", chain, "(temperature, start, rng)")
    temperatures = [
        validate.positive("Each of schedule", t)
        for t in validate.finite("schedule", schedule).ravel()
    ]
    if not temperatures:
        raise ValueError("schedule is empty; give one temperature or more.")
    steps, random, rows = validate.count("steps", steps, minimum=1), streams.generator(rng), []
    with Progress(steps * len(temperatures), "steps", progress) as bar:
        for temperature in temperatures:
            stage = chain(temperature, start, random)
            loops.advance_in_chunks(stage.advance, steps, bar)
            start = stage.state
            rows.append({**stage.statistics(), "temperature": temperature})
    columns = {name: ("stage", [row[name] for row in rows]) for name in rows[0]}
    return start, xr.Dataset(columns, {"stage": np.arange(len(rows))}, {"result": "history"})


def _stages(stages: int) -> Any:
    validate.fits_in_memory("The schedule", 16 * validate.count("stages", stages, minimum=1))
    return np.arange(stages)
