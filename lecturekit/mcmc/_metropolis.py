"""Metropolis-Hastings for a user's own density, and its Langevin version."""

import math
import reprlib
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from lecturekit.core import validate
from lecturekit.core.types import Floats
from lecturekit.mcmc._kernels import Kernel, Mover, Update, call_update

_BEST_LANGEVIN_ACCEPTANCE = 0.574


@dataclass(frozen=True)
class RandomWalk:
    """The symmetric proposal that adds normal noise; `sd` is one number, or one a coordinate.

    A coordinate with an `sd` of 0 stays put, which makes a kernel for the others.
    """

    sd: Any

    def __post_init__(self) -> None:
        sd = validate.finite("sd", self.sd)
        if (sd < 0).any() or not sd.any():
            raise ValueError(f"sd must not be negative, nor zero throughout, but is {self.sd}.")
        object.__setattr__(self, "sd", sd if sd.ndim else float(sd))

    def __call__(self, state: Any, rng: np.random.Generator) -> Any:
        shape = np.shape(state)
        if not isinstance(self.sd, float) and self.sd.size > 1:
            sides = zip(self.sd.shape[::-1], shape[::-1], strict=False)
            if self.sd.ndim > len(shape) or any(own not in (1, side) for own, side in sides):
                raise ValueError(f"sd has shape {self.sd.shape}, but the state has {shape}.")
        return state + self.sd * rng.standard_normal(shape or None)


@dataclass(frozen=True)
class MetropolisHastings(Kernel):
    r"""Propose a state y from x, and accept it with probability

    .. math:: \min\left(1, \frac{\pi(y)\, q(x \mid y)}{\pi(x)\, q(y \mid x)}\right)

    (Metropolis et al., 1953; Hastings, 1970).

    Parameters
    ----------
    log_density : callable
        :math:`\log \pi(x)` up to a constant; ``-np.inf`` where the density is zero.
    proposal : callable
        ``proposal(x, rng)`` returns y. It gets a copy of x, which it may change.
    log_proposal : callable, optional
        ``log_proposal(y, x)`` is :math:`\log q(y \mid x)`. Leave it out only if the proposal is
        symmetric.

    Examples
    --------
    An exponential law, from proposals that multiply the state:

    >>> kernel = lk.mcmc.MetropolisHastings(
    ...     lambda x: -x,
    ...     lambda x, rng: x * np.exp(rng.normal()),
    ...     log_proposal=lambda y, x: -np.log(y) - np.log(y / x) ** 2 / 2,
    ... )
    >>> round(float(lk.mcmc.run(kernel.chain(1.0, rng=1), 20_000).x.mean()), 1)
    1.0
    """

    log_density: Callable[[Any], float]
    proposal: Update
    _: KW_ONLY
    log_proposal: Callable[[Any, Any], float] | None = None

    def __post_init__(self) -> None:
        validate.function("log_density", self.log_density, "of the state")
        validate.function("proposal", self.proposal, "(state, rng), such as RandomWalk(1.0)")
        if self.log_proposal is not None:
            validate.function("log_proposal", self.log_proposal, "(new, old)")

    def _mover(self, start: Any) -> Mover:
        return _Metropolis(self, start)


@dataclass(frozen=True)
class MALA(Kernel):
    r"""The Metropolis-adjusted Langevin algorithm: proposals that drift uphill.

    From x it proposes :math:`y \sim N(x + \tfrac{h}{2} \nabla \log \pi(x),\ h I)` and accepts by
    the Metropolis-Hastings rule (Besag, 1994). During a burn-in, and only then, h is tuned until
    57% of proposals are accepted.

    Parameters
    ----------
    log_density, gradient : callable
        :math:`\log \pi(x)` up to a constant, and its gradient. A wrong gradient slows the chain
        but does not change its law.
    step_size : float
        The first standard deviation of a proposal, which is the square root of h.
    truncation : float, optional
        Shorten a longer gradient to this length. Where the density falls faster than a normal
        one, the full gradient overshoots and the chain sticks.
    tune : bool
        False keeps `step_size` during a burn-in too.

    Examples
    --------
    >>> chain = lk.mcmc.MALA(lambda x: -x @ x / 2, lambda x: -x).chain(np.zeros(10), rng=1)
    >>> trace = lk.mcmc.run(chain, 2000, burn=2000)
    >>> 0.45 < chain.acceptance_rate < 0.7
    True
    """

    log_density: Callable[[Any], float]
    gradient: Callable[[Any], ArrayLike]
    _: KW_ONLY
    step_size: float = 0.3
    truncation: float | None = None
    tune: bool = True

    def __post_init__(self) -> None:
        validate.function("log_density", self.log_density, "of the state")
        validate.function("gradient", self.gradient, "of the state")
        validate.positive("step_size", self.step_size)
        if self.truncation is not None:
            validate.positive("truncation", self.truncation)

    def _mover(self, start: Any) -> Mover:
        return _Langevin(self, start)


class _Metropolis(Mover):
    def __init__(self, kernel: MetropolisHastings, start: Any) -> None:
        self._kernel = kernel
        self._known = start, _at_start(kernel.log_density, start)

    def move(self, state: Any, rng: np.random.Generator, tune: bool) -> Any:
        kernel = self._kernel
        if state is not self._known[0]:  # another kernel has moved it
            self._known = state, _log("log_density", kernel.log_density, state)
        new = call_update("proposal", kernel.proposal, state, rng)
        log_density = _log("log_density", kernel.log_density, new)
        log_ratio = log_density - self._known[1]
        if kernel.log_proposal is not None and log_density > -math.inf:
            log_ratio += _log("log_proposal", kernel.log_proposal, state, new)
            log_ratio -= _log("log_proposal", kernel.log_proposal, new, state)
        self.proposed += 1
        if rng.exponential() > -log_ratio:
            self.accepted += 1
            self._known = new, log_density
        return self._known[0]


class _Langevin(Mover):
    def __init__(self, kernel: MALA, start: Any) -> None:
        self._kernel, self.step_size, self._tuned = kernel, float(kernel.step_size), 0
        validate.finite("start", start)
        self._known = start, _at_start(kernel.log_density, start), self._slope(start)

    def move(self, state: Any, rng: np.random.Generator, tune: bool) -> Any:
        kernel, h = self._kernel, self.step_size**2
        if state is not self._known[0]:
            self._known = state, _log("log_density", kernel.log_density, state), self._slope(state)
        _, old_log_density, old_slope = self._known
        noise = rng.standard_normal(np.shape(state))
        new = state + h / 2 * old_slope + self.step_size * noise
        log_density = _log("log_density", kernel.log_density, new)
        chance = 0.0
        if log_density > -math.inf:
            slope = self._slope(new)
            with np.errstate(over="ignore"):
                way_back = np.sum((state - new - h / 2 * slope) ** 2) / h
            log_ratio = log_density - old_log_density + (np.sum(noise**2) - way_back) / 2
            chance = math.exp(min(log_ratio, 0))
        self.proposed += 1
        if rng.random() < chance:
            self.accepted += 1
            self._known = new, log_density, slope
        if tune and kernel.tune:
            self._tuned += 1
            self.step_size *= math.exp((chance - _BEST_LANGEVIN_ACCEPTANCE) / self._tuned**0.65)
        return self._known[0]

    def _slope(self, state: Any) -> Floats:
        slope = validate.floats("The result of gradient", self._kernel.gradient(state))
        if slope.shape != np.shape(state) or not np.isfinite(slope).all():
            raise ValueError(
                f"gradient must give finite numbers in the state's shape {np.shape(state)}, but "
                f"gave {reprlib.repr(slope)} at {reprlib.repr(state)}."
            )
        limit = self._kernel.truncation
        return slope if limit is None else slope * limit / max(limit, float(np.linalg.norm(slope)))


def _log(name: str, function: Callable[..., float], *states: Any) -> float:
    if states[0] is None:
        raise TypeError("The state is None. Give start, a state at which the density is positive.")
    result = function(*states)
    try:
        value = float(result if isinstance(result, float) else np.asarray(result).item())
    except (TypeError, ValueError):
        raise TypeError(
            f"{name} must return one number, but returned {reprlib.repr(result)}."
        ) from None
    if not value < math.inf:
        raise ValueError(
            f"{name} is {value} at {reprlib.repr(states[0])}. Where the density is zero, "
            "return -np.inf."
        )
    return value


def _at_start(log_density: Callable[[Any], float], start: Any) -> float:
    value = _log("log_density", log_density, start)
    if value == -math.inf:
        raise ValueError(f"start must have positive density, but {reprlib.repr(start)} has none.")
    return value
