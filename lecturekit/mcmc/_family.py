"""Exponential families that are known only through their samplers."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np

from lecturekit.core import streams, validate
from lecturekit.core.feedback import quiet
from lecturekit.core.types import Floats, Seed
from lecturekit.mcmc._chain import Chain
from lecturekit.mcmc._run import run

ChainMaker = Callable[[Floats, Any, np.random.Generator], Chain]


@dataclass(frozen=True)
class ExponentialFamily:
    r"""The laws :math:`p_\theta(x) = h(x) \exp(\theta \cdot y(x)) / Z(\theta)`, with Z unknown.

    Parameters
    ----------
    statistics : dict
        For each parameter's name, the name of the chain's statistic that it multiplies. Vectors
        :math:`\theta` and y are in this order.
    chain : callable
        ``chain(theta, start, rng)`` returns a :class:`Chain` for :math:`p_\theta`. `start` is
        None at first, and later the state in which the previous chain ended.
    model : callable, optional
        ``model(theta)`` becomes the ``model`` of a fit.
    allowed : callable, optional
        ``allowed(theta)`` is False where :math:`Z(\theta)` is infinite.

    Examples
    --------
    >>> family = lk.mcmc.ExponentialFamily(
    ...     {"beta": "agreement"},
    ...     lambda theta, start, rng: lk.mrf.Ising(theta[0]).chain((8, 8), start=start, rng=rng),
    ... )
    >>> family.sample([0.2], 100, rng=1).shape
    (100, 1)
    """

    statistics: Mapping[str, str]
    chain: ChainMaker
    _: KW_ONLY
    model: Callable[[Floats], Any] | None = None
    allowed: Callable[[Floats], bool] | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.statistics, Mapping) or not self.statistics:
            raise TypeError(
                "statistics must be a dict from parameters to statistics, such as "
                f"{{'beta': 'agreement'}}, but is {self.statistics!r}."
            )
        object.__setattr__(self, "statistics", dict(self.statistics))
        validate.function("chain", self.chain, "(theta, start, rng)")
        for name in ("model", "allowed"):
            if getattr(self, name) is not None:
                validate.function(name, getattr(self, name), "(theta)")

    def sample(
        self, theta: Any, draws: int, *, thin: int = 1, burn: int = 100, rng: Seed = None
    ) -> Floats:
        """The statistics of a run at `theta`, one row a draw; the rest is as for :func:`run`."""
        sampler = Sampler(self.chain, list(self.statistics.values()), thin, streams.generator(rng))
        return sampler(as_vector("theta", theta, list(self.statistics)), draws, burn)


class Sampler:
    """Runs at one parameter after another, each from where the last one ended."""

    def __init__(
        self, chain: ChainMaker, names: Sequence[str], thin: int, rng: np.random.Generator
    ) -> None:
        self._chain, self._names, self._thin, self._rng = chain, names, thin, rng
        self.state: Any = None

    def __call__(self, theta: Floats, draws: int, burn: int) -> Floats:
        chain = self._chain(theta.copy(), self.state, self._rng)
        if missing := [name for name in self._names if name not in chain.statistics()]:
            raise ValueError(
                f"The chain has no statistic {missing[0]!r}; it has {list(chain.statistics())}."
            )
        with quiet():
            trace = run(chain, draws, thin=self._thin, burn=burn)
        if trace.attrs["interrupted"]:
            raise KeyboardInterrupt
        self.state = chain.state
        return validate.finite(
            "The chain's trace", np.column_stack([trace[n] for n in self._names])
        )


def as_vector(name: str, value: Any, keys: list[str]) -> Floats:
    """One number for each key, from a dict or in order."""
    if hasattr(value, "keys"):
        if missing := [key for key in keys if key not in value]:
            raise ValueError(f"{name} has no {missing[0]!r}; it needs {keys}.")
        value = [value[key] for key in keys]
    vector = np.atleast_1d(validate.finite(name, value))
    if vector.shape != (len(keys),):
        raise ValueError(f"{name} needs one number each for {keys}, but has shape {vector.shape}.")
    return vector
