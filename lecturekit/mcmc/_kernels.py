"""Transition kernels in plain Python, their combinations, and the chain that runs them."""

import copy
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from lecturekit.core import loops, streams, validate
from lecturekit.core.types import Seed

Update: TypeAlias = Callable[[Any, np.random.Generator], Any]
Statistics: TypeAlias = Callable[[Any], dict[str, float]]

_MOST_COORDINATES = 100


class Mover(ABC):
    """A kernel at work in one chain: what it has cached, counted and tuned."""

    proposed = accepted = 0

    @abstractmethod
    def move(self, state: Any, rng: np.random.Generator, tune: bool) -> Any:
        """The next state; `state` itself is left as it is."""

    def leaves(self) -> list["Mover"]:
        return [self]


class Kernel(ABC):
    """A rule that moves a state at random and keeps a target law; the base of those below."""

    def chain(
        self, start: Any, *, statistics: Statistics | None = None, rng: Seed = None
    ) -> "KernelChain":
        """A chain that applies this kernel once a step.

        Parameters
        ----------
        start : number, array or any object that the kernel's functions take
            The first state. A list of numbers becomes an array.
        statistics : callable, optional
            From a state to a dict of numbers. By default a number is recorded as ``x`` and an
            array as ``x0``, ``x1``, ...; beyond 100 entries, its ``mean`` and ``sd``.
        rng : int, numpy.random.Generator or None
            The source of randomness.
        """
        return KernelChain(self, start, statistics, rng)

    @abstractmethod
    def _mover(self, start: Any) -> Mover: ...


class KernelChain:
    """The :class:`Chain` that :meth:`Kernel.chain` returns."""

    def __init__(
        self, kernel: Kernel, start: Any, statistics: Statistics | None, rng: Seed
    ) -> None:
        if not isinstance(kernel, Kernel):
            raise TypeError(f"kernel must be a Kernel, not a {type(kernel).__name__}.")
        if statistics is not None:
            validate.function("statistics", statistics, "(state) that returns a dict of numbers")
        self._state = np.array(start) if isinstance(start, list | tuple) else own_copy(start)
        self._statistics = _coordinates if statistics is None else statistics
        self._rng = streams.child(streams.new_key(rng), 0)
        self._mover = kernel._mover(self._state)
        self._name, self._steps = type(kernel).__name__, 0

    def advance(self, steps: int = 1, *, progress: bool = True) -> None:
        """Take some steps."""
        loops.in_chunks(lambda count: self._move(count, tune=False), steps, progress=progress)

    def burn_in(self, steps: int, *, progress: bool = True) -> None:
        """Take some steps while the kernels tune themselves; these do not follow the target."""
        loops.in_chunks(lambda count: self._move(count, tune=True), steps, progress=progress)
        for mover in self._mover.leaves():
            mover.proposed = mover.accepted = 0

    @property
    def state(self) -> Any:
        """A copy of the current state."""
        return own_copy(self._state)

    @property
    def acceptance_rate(self) -> float:
        """The share of proposals accepted since the burn-in; NaN before the first."""
        movers = self._mover.leaves()
        proposed = sum(mover.proposed for mover in movers)
        return sum(mover.accepted for mover in movers) / proposed if proposed else np.nan

    @property
    def step_sizes(self) -> list[float]:
        """The present step size of each :class:`MALA` kernel in the chain."""
        return [mover.step_size for mover in self._mover.leaves() if hasattr(mover, "step_size")]

    def statistics(self) -> dict[str, float]:
        """The statistics of the current state."""
        return {name: float(value) for name, value in self._statistics(self.state).items()}

    def __repr__(self) -> str:
        rate = "" if np.isnan(self.acceptance_rate) else f", {self.acceptance_rate:.0%} accepted"
        return f"<{self._name} chain after {validate.plural(self._steps, 'step')}{rate}>"

    def _move(self, steps: int, tune: bool) -> None:
        for _ in range(steps):
            self._state = self._mover.move(self._state, self._rng, tune)
            self._steps += 1


@dataclass(frozen=True)
class Systematic(Kernel):
    r"""Apply several kernels in turn: :math:`P = P_1 P_2 \cdots P_k`.

    It keeps any law that each of them keeps, though it is seldom reversible.

    Parameters
    ----------
    kernels : list
        Each is a :class:`Kernel`, or a function ``update(state, rng)`` that returns the next
        state, such as a draw from a conditional law. It gets a copy, which it may change.

    Examples
    --------
    The Gibbs sampler of two standard normals with correlation 0.6:

    >>> def first(x, rng): return np.array([rng.normal(0.6 * x[1], 0.8), x[1]])
    >>> def second(x, rng): return np.array([x[0], rng.normal(0.6 * x[0], 0.8)])
    >>> trace = lk.mcmc.run(lk.mcmc.Systematic([first, second]).chain([0.0, 0.0], rng=1), 5000)
    >>> round(float((trace.x0 * trace.x1).mean()), 1)
    0.6
    """

    kernels: Sequence[Kernel | Update]

    def __post_init__(self) -> None:
        object.__setattr__(self, "kernels", _checked(self.kernels))

    def _mover(self, start: Any) -> Mover:
        return _Combination(self.kernels, start, None)


@dataclass(frozen=True)
class Mixture(Kernel):
    r"""Apply one of several kernels, chosen at random: :math:`P = \sum_i w_i P_i`.

    It keeps any law that each of them keeps, and is reversible if they all are.

    Parameters
    ----------
    kernels : list
        As for :class:`Systematic`.
    weights : list of float, optional
        Proportional to the chance of each; equal by default.
    """

    kernels: Sequence[Kernel | Update]
    weights: Sequence[float] | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "kernels", _checked(self.kernels))
        size = len(self.kernels)
        weights = np.ones(size) if self.weights is None else self.weights
        object.__setattr__(self, "weights", validate.probabilities("weights", weights, size))

    def _mover(self, start: Any) -> Mover:
        return _Combination(self.kernels, start, self.weights)


class _Combination(Mover):
    def __init__(self, kernels: Sequence[Any], start: Any, weights: Sequence[float] | None) -> None:
        self._movers = [k._mover(start) if isinstance(k, Kernel) else _Plain(k) for k in kernels]
        self._borders = None if weights is None else np.cumsum(weights)[:-1]

    def move(self, state: Any, rng: np.random.Generator, tune: bool) -> Any:
        movers = self._movers
        if self._borders is not None:
            movers = [movers[self._borders.searchsorted(rng.random(), side="right")]]
        for mover in movers:
            state = mover.move(state, rng, tune)
        return state

    def leaves(self) -> list[Mover]:
        return [leaf for mover in self._movers for leaf in mover.leaves()]


class _Plain(Mover):
    def __init__(self, update: Update) -> None:
        self._update = update

    def move(self, state: Any, rng: np.random.Generator, tune: bool) -> Any:
        return call_update("A function among kernels", self._update, state, rng)


def own_copy(state: Any) -> Any:
    if isinstance(state, float | int):
        return state
    return state.copy() if isinstance(state, np.ndarray) else copy.deepcopy(state)


def call_update(name: str, update: Update, state: Any, rng: np.random.Generator) -> Any:
    """Call a user's function on a copy, so that a rejection can go back to the original."""
    new = update(own_copy(state), rng)
    if new is None:
        raise TypeError(f"{name} must return the new state, but returned None.")
    return np.array(new) if isinstance(new, list | tuple) else new


def _checked(kernels: Any) -> tuple[Any, ...]:
    if not isinstance(kernels, Sequence) or not kernels:
        raise TypeError(f"kernels must be a list of one kernel or more, but is {kernels!r}.")
    for each in kernels:
        if not (isinstance(each, Kernel) or callable(each)):
            raise TypeError(f"kernels must hold kernels or functions (state, rng), not {each!r}.")
    return tuple(kernels)


def _coordinates(state: Any) -> dict[str, float]:
    try:
        values = np.asarray(state, dtype=float)
    except (TypeError, ValueError):
        raise TypeError(
            f"The state is a {type(state).__name__}, so say what to record: pass "
            "statistics=lambda state: {...} to chain."
        ) from None
    if values.ndim == 0:
        return {"x": float(values)}
    if values.size > _MOST_COORDINATES:
        return {"mean": values.mean(), "sd": values.std()}
    return {f"x{index}": value for index, value in enumerate(values.ravel())}
