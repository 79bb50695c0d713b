"""Simulated and parallel tempering, for any family of chains."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from lecturekit.core import loops, streams, validate
from lecturekit.core.feedback import Progress, warn
from lecturekit.core.types import Floats, Seed
from lecturekit.mcmc._chain import Chain
from lecturekit.mcmc._likelihood import reverse_logistic_regression


@dataclass(frozen=True)
class Ladder:
    """Laws on one space, from one that is easy to sample to the target, which comes last.

    Parameters
    ----------
    levels : list
        Anything that tells the laws apart: temperatures, parameters, or models.
    chain : callable
        ``chain(level, start, rng)`` returns a :class:`Chain` for that law.
    log_density : callable
        ``log_density(level, state)``, up to a constant that may depend on the level.

    Examples
    --------
    Two narrow modes, at -4 and 4:

    >>> def log_density(temperature, x):
    ...     return -((abs(x) - 4) ** 2) / 0.5 / temperature
    >>> def chain(temperature, start, rng):
    ...     move = lk.mcmc.RandomWalk(temperature**0.5)
    ...     kernel = lk.mcmc.MetropolisHastings(lambda x: log_density(temperature, x), move)
    ...     return kernel.chain(start, rng=rng)
    >>> ladder = lk.mcmc.Ladder([64, 16, 4, 1], chain, log_density)
    >>> trace = lk.mcmc.run(ladder.parallel_tempering(steps=5, start=4.0, rng=1), 1000)
    >>> 0.3 < float((trace.x < 0).mean()) < 0.7
    True
    """

    levels: Sequence[Any]
    chain: Callable[[Any, Any, np.random.Generator], Chain]
    log_density: Callable[[Any, Any], float]

    def __post_init__(self) -> None:
        listed = isinstance(self.levels, Sequence | np.ndarray) and np.iterable(self.levels)
        if not listed or len(self.levels) < 2:
            raise ValueError(f"levels must be a list of two or more, but is {self.levels!r}.")
        object.__setattr__(self, "levels", tuple(self.levels))
        validate.function("chain", self.chain, "(level, start, rng)")
        validate.function("log_density", self.log_density, "(level, state)")

    def simulated_tempering(
        self,
        *,
        steps: int = 1,
        weights: str | ArrayLike = "approximation",
        tune: int = 2000,
        start: Any = None,
        rng: Seed = None,
        progress: bool = True,
    ) -> "SimulatedTempering":
        """One state that wanders up and down the levels (Geyer and Thompson, 1995).

        A step is `steps` of the level's own chain, and then a proposal to change level. The draws
        whose statistic ``level`` is the last, ``len(levels) - 1``, follow the target.

        Parameters
        ----------
        steps : int
            Enough that changing level, which makes a new chain, is not most of the work.
        weights : {"approximation", "regression"} or array_like
            The log weights that even out the visits: minus the log normalizing constants.
            ``"regression"`` estimates them from a run at each level, by
            :func:`reverse_logistic_regression`. ``"approximation"`` lowers the weight of each
            level as it is visited, by ever less.
        tune : int
            The steps spent on finding the weights, which then stay fixed.
        start, rng, progress
            The state at the first level, the source of randomness, and whether to show a bar.
        """
        chain, tune = SimulatedTempering(self, steps, start, rng), validate.count("tune", tune)
        if isinstance(weights, str):
            method = validate.choice("weights", weights, ("approximation", "regression"))
            with Progress(tune, "steps", progress) as bar:
                (chain._approximate if method == "approximation" else chain._regress)(tune, bar)
            chain._reset()
        else:
            chain._weights = validate.finite("weights", weights)
            if chain._weights.shape != (len(self.levels),):
                raise ValueError(f"weights needs one number for each of {len(self.levels)} levels.")
        return chain

    def parallel_tempering(
        self, *, steps: int = 1, start: Any = None, rng: Seed = None
    ) -> "ParallelTempering":
        """One state at each level, and swaps between neighbors; it needs no weights.

        A step is `steps` of every level's chain, and then proposals to swap: on one step the even
        pairs, on the next the odd ones. The state and the statistics are the target's. Every
        level begins at `start`.
        """
        return ParallelTempering(self, steps, start, rng)

    def _log(self, index: int, state: Any) -> float:
        value = float(self.log_density(self.levels[index], state))
        if not value < math.inf:
            raise ValueError(f"log_density gave {value} at the level {self.levels[index]!r}.")
        return value


class Tempering:
    def __init__(self, ladder: Ladder, steps: int, rng: Seed) -> None:
        validate.instance("ladder", ladder, Ladder, "See lk.mcmc.Ladder.")
        self._ladder, self._steps = ladder, validate.count("steps", steps, minimum=1)
        self._rng, self._size = streams.child(streams.new_key(rng), 0), len(ladder.levels)
        self._reset()

    def advance(self, steps: int = 1, *, progress: bool = True) -> None:
        """Take some steps."""

        def run(count: int) -> None:
            for _ in range(count):
                self._step()

        loops.in_chunks(run, steps, progress=progress)

    @property
    def acceptance_rates(self) -> Floats:
        """Between each level and the next; NaN before the first proposal. Aim for 0.2 to 0.4."""
        return self._accepted / np.where(self._proposed > 0, self._proposed, np.nan)

    @property
    def round_trips(self) -> int:
        """How often a state has gone from the first level to the target and back."""
        return self._trips

    def __repr__(self) -> str:
        trips = validate.plural(self._trips, "round trip")
        return f"<{type(self).__name__} over {self._size} levels, after {trips}>"

    def _step(self) -> None:
        raise NotImplementedError

    def _reset(self) -> None:
        self._proposed, self._accepted = np.zeros((2, self._size - 1))
        # For each state: 0 before it has seen the first level, then 1, and 2 after the target.
        self._trips, self._legs = 0, [0] * self._size

    def _make(self, index: int, start: Any) -> Chain:
        return self._ladder.chain(self._ladder.levels[index], start, self._rng)

    def _accepts(self, pair: int, log_ratio: float) -> bool:
        accepted = bool(self._rng.exponential() > -log_ratio)
        self._proposed[pair] += 1
        self._accepted[pair] += accepted
        return accepted

    def _arrive(self, walker: int, index: int) -> None:
        if index == 0:
            self._trips, self._legs[walker] = self._trips + (self._legs[walker] == 2), 1
        elif index == self._size - 1 and self._legs[walker]:
            self._legs[walker] = 2


class SimulatedTempering(Tempering):
    """The :class:`Chain` that :meth:`Ladder.simulated_tempering` returns."""

    def __init__(self, ladder: Ladder, steps: int, start: Any, rng: Seed) -> None:
        super().__init__(ladder, steps, rng)
        self._index, self._chain = 0, self._make(0, start)
        self._weights: Floats = np.zeros(self._size)

    @property
    def state(self) -> Any:
        """The current state, at whichever level."""
        return self._chain.state

    @property
    def log_weights(self) -> Floats:
        """Of the levels, less the first."""
        return self._weights - self._weights[0]

    @property
    def visits(self) -> Floats:
        """The share of the steps since the tuning that ended at each level."""
        return self._visits / max(self._visits.sum(), 1)

    def statistics(self) -> dict[str, float]:
        """Those of the level's chain, and the number of the ``level``."""
        return {**self._chain.statistics(), "level": float(self._index)}

    def _made(self) -> list[tuple[Chain, Any, Any]]:
        return [(self._chain, self._ladder.chain, self._ladder.levels[self._index])]

    def _reset(self) -> None:
        super()._reset()
        self._visits = np.zeros(self._size)

    def _step(self) -> None:
        self._chain.advance(self._steps)
        here, there = self._index, self._index + (1 if self._rng.random() < 0.5 else -1)
        if 0 <= there < self._size:  # a proposal past an end is refused, so proposals are symmetric
            state, log = self._chain.state, self._ladder._log
            log_ratio = (
                log(there, state) - log(here, state) + self._weights[there] - self._weights[here]
            )
            if self._accepts(min(here, there), log_ratio):
                self._chain, self._index = self._make(there, state), there
        self._visits[self._index] += 1
        self._arrive(0, self._index)

    def _approximate(self, steps: int, bar: Progress) -> None:
        """The gain halves each time that all levels have been seen, and at last falls as 1 / n."""
        self._regress(steps // 10, bar, rough=True)
        gain, seen = 1.0, set()
        for step in range(1, steps - steps // 10 + 1):
            self._step()
            self._weights[self._index] -= max(gain, min(self._size / step, 1))
            seen.add(self._index)
            if len(seen) == self._size:
                gain, seen = gain / 2, set()
            bar.update()
        if steps and gain > 0.2:
            warn(
                "The tuning hardly got from one end of the ladder to the other, so the weights are "
                "poor. Raise tune, or add levels where acceptance_rates is low."
            )

    def _regress(self, steps: int, bar: Progress, rough: bool = False) -> None:
        """Run at each level in turn, and compare each with the next."""
        if steps == 0:
            return
        draws, rises, start = max(steps // self._size, 5), [], self._chain.state
        for index in range(self._size):
            self._chain, self._index, logs = self._make(index, start), index, []
            start, around = None, (max(index - 1, 0), index, min(index + 1, self._size - 1))
            for _ in range(draws):
                self._chain.advance(self._steps)
                state = self._chain.state
                logs.append([self._ladder._log(k, state) for k in around])
                start = state if logs[-1][2] > -math.inf else start
                bar.update()
            if start is None and not rough:
                raise ValueError(
                    f"No state at level {index} was possible at level {index + 1}. Add a level "
                    "between them, or raise tune."
                )
            if start is None:
                return
            rises.append(np.diff(logs[draws // 5 :]).T)
        for index, ((_, lower), (upper, _)) in enumerate(pairwise(rises)):
            self._weights[index + 1] = self._weights[index] - _rise(index, lower, upper, rough)


class ParallelTempering(Tempering):
    """The :class:`Chain` that :meth:`Ladder.parallel_tempering` returns."""

    def __init__(self, ladder: Ladder, steps: int, start: Any, rng: Seed) -> None:
        super().__init__(ladder, steps, rng)
        self._chains = [self._make(index, start) for index in range(self._size)]
        self._walkers, self._odd = list(range(self._size)), 0

    @property
    def state(self) -> Any:
        """The state at the target."""
        return self._chains[-1].state

    @property
    def states(self) -> list[Any]:
        """The state at each level."""
        return [chain.state for chain in self._chains]

    def statistics(self) -> dict[str, float]:
        """Those of the target's chain."""
        return self._chains[-1].statistics()

    def _made(self) -> list[tuple[Chain, Any, Any]]:
        return [(c, self._ladder.chain, self._ladder.levels[k]) for k, c in enumerate(self._chains)]

    def _step(self) -> None:
        chains, walkers, log = self._chains, self._walkers, self._ladder._log
        for chain in chains:
            chain.advance(self._steps)
        for i in range(self._odd, self._size - 1, 2):
            low, high = chains[i].state, chains[i + 1].state
            if self._accepts(i, log(i, high) + log(i + 1, low) - log(i, low) - log(i + 1, high)):
                chains[i : i + 2] = self._make(i, high), self._make(i + 1, low)
                walkers[i : i + 2] = walkers[i + 1], walkers[i]
        self._odd = 1 - self._odd
        for index in (0, self._size - 1):
            self._arrive(walkers[index], index)


def _rise(index: int, lower: Floats, upper: Floats, rough: bool) -> float:
    """log Z(index + 1) - log Z(index), from that difference of log densities at each's draws."""
    both = np.r_[lower, upper]
    if not len(finite := both[np.isfinite(both)]):
        raise ValueError(f"The levels {index} and {index + 1} share no state.")
    # A state that one of the two levels forbids needs only to be far from the others.
    middle, far = np.median(finite), np.ptp(finite) + 40
    samples = [np.nan_to_num(s, neginf=middle - far, posinf=middle + far) for s in (lower, upper)]
    try:
        return reverse_logistic_regression(samples, [0, 1])[1]
    except ValueError:
        if rough:
            return middle
        raise ValueError(
            f"The levels {index} and {index + 1} do not overlap. Add one between them, "
            "or raise tune."
        ) from None
