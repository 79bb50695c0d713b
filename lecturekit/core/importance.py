"""Maximum likelihood by importance sampling, for models that are not exponential families.

Near a pivot, the log likelihood is the log of the mean weight of draws given the data, less the
same for draws from the model if its constant is unknown (Geyer, 1994).
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from lecturekit.core.feedback import Progress
from lecturekit.core.types import Floats

_STEP = 1e-3
_TRUSTED_SHARE, _SETTLED_SHARE = 0.15, 0.5  # of the draws, that the weights amount to
_BATCHES = 20
_MOST_STALLS = 6


class Term(NamedTuple):
    """``log_density(theta)`` gives a value for each draw; it enters with this sign."""

    sign: int
    log_density: Callable[[Floats], Floats]


class Maximum(NamedTuple):
    theta: Floats
    covariance: Floats
    monte_carlo_error: Floats
    converged: bool


def climb(
    simulate: Callable[[Floats, int], Sequence[Term]],
    start: Floats,
    draws: int,
    allowed: Callable[[Floats], bool],
    *,
    iterations: int = 60,
    progress: bool,
) -> Maximum:
    """``simulate(pivot, draws)`` makes the terms. Each entry of theta should be of order 1.

    Runs are short until the top is first within their reach.
    """
    theta, size, stalls = start, max(draws // 4, 100), 0
    with Progress(None, "runs", progress) as bar:
        for _ in range(iterations):
            pivot, surface = theta, _Surface(simulate(theta, size), theta)
            theta, settled = surface.maximize(allowed)
            bar.update()
            if settled and size >= draws:
                return surface.summary(theta)
            stalls = stalls + 1 if np.abs(theta - pivot).max() < _STEP else 0
            if stalls == _MOST_STALLS:  # pressed against the edge of what is allowed
                break
            size = draws if settled else min(int(1.1 * size), draws)
    unknown = np.full(len(theta), np.nan)
    return Maximum(theta, np.outer(unknown, unknown), unknown, False)


class _Surface:
    def __init__(self, terms: Sequence[Term], pivot: Floats) -> None:
        self._terms, self._pivot = terms, pivot
        self._origins = [term.log_density(pivot) for term in terms]

    def maximize(self, allowed: Callable[[Floats], bool]) -> tuple[Floats, bool]:
        theta, (value, share) = self._pivot, self._value(self._pivot)
        for _ in range(8):
            gradient, information = self._derivatives(theta)
            scale = np.sqrt(np.abs(np.diag(information))).clip(min=1e-3)
            values, vectors = np.linalg.eigh(information / np.outer(scale, scale))
            step = vectors @ (gradient / scale @ vectors / np.abs(values).clip(min=1e-4)) / scale
            if gradient @ step < 1e-3:
                return theta, share > _SETTLED_SHARE and values[0] > 0
            for halvings in range(25):
                if allowed(trial := theta + step / 2**halvings):
                    new_value, new_share = self._value(trial)
                    if new_value > value and new_share >= _TRUSTED_SHARE:
                        break
            else:
                break
            theta, value, share = trial, new_value, new_share
            if halvings and share < 2 * _TRUSTED_SHARE:
                break
        return theta, False

    def summary(self, theta: Floats) -> Maximum:
        covariance, variance = np.linalg.inv(self._derivatives(theta)[1]), np.zeros(len(theta))
        for term, weights in zip(self._terms, self._weights(theta)[1], strict=True):
            scores = np.transpose(
                [term.log_density(theta + h) - term.log_density(theta - h) for h in _shifts(theta)]
            ) / (2 * _STEP)
            pulls = (scores - weights @ scores) * weights[:, None] @ covariance
            sums = [batch.sum(axis=0) for batch in np.array_split(pulls, _BATCHES)]
            variance += _BATCHES * np.var(sums, axis=0, ddof=1)
        return Maximum(theta, covariance, np.sqrt(variance), True)

    def _weights(self, theta: Floats) -> tuple[float, list[Floats]]:
        value, weights = 0.0, []
        for term, origin in zip(self._terms, self._origins, strict=True):
            logs = term.log_density(theta) - origin
            with np.errstate(invalid="ignore"):
                raw = np.exp(logs - logs.max())
            value += term.sign * (logs.max() + np.log(raw.mean()))
            weights.append(raw / raw.sum())
        return value, weights

    def _value(self, theta: Floats) -> tuple[float, float]:
        value, weights = self._weights(theta)
        return value, min(float(1 / (w @ w)) / len(w) for w in weights)

    def _derivatives(self, theta: Floats) -> tuple[Floats, Floats]:
        shifts, middle = _shifts(theta), self._weights(theta)[0]
        up, down = (np.array([self._weights(theta + s * h)[0] for h in shifts]) for s in (1, -1))
        bend = np.diag(up + down - 2 * middle)
        for i, j in zip(*np.triu_indices(len(theta), 1), strict=True):
            both = sum(self._weights(theta + s * (shifts[i] + shifts[j]))[0] for s in (1, -1))
            bend[i, j] = bend[j, i] = (both - 2 * middle - bend[i, i] - bend[j, j]) / 2
        return (up - down) / (2 * _STEP), np.nan_to_num(-bend / _STEP**2)


def _shifts(theta: Floats) -> Floats:
    return _STEP * np.eye(len(theta))
