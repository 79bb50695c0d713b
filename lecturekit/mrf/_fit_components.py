"""The likelihoods of a connected component field."""

from typing import Any

import numpy as np

from lecturekit import mcmc
from lecturekit.core import blas
from lecturekit.core.fit import Fit, make_fit
from lecturekit.core.types import Booleans, Floats, Integers
from lecturekit.mrf._component_chain import ComponentChain
from lecturekit.mrf._component_field import Components

_BLOCK = 4  # pixels; scores in adjacent blocks may depend on each other
_SWEEPS_A_STEP = 4


def by_pseudolikelihood(labels: Integers, model: Components, free: Booleans) -> Fit:
    """Newton's method on a multinomial logit, linearized again at each step if the model is not."""
    chain, linear = ComponentChain(model, labels, np.uint64(0)), is_linear(model)
    theta = model._parameters() * ~free if linear else model._parameters()
    names = np.array(model._names())[free].tolist()
    if chain._log_density(theta) == -np.inf:
        raise ValueError("image is impossible under the model: a component's log_weight is -inf.")

    def height(odds: Floats) -> float:
        return float(-np.logaddexp.reduce(odds, axis=2).sum())

    def slopes_at(theta: Floats, odds: Floats) -> Floats:
        sizes = np.ones(len(theta)) if linear else 1e-6 * np.maximum(np.abs(theta), 1e-2)
        steps = np.diag(sizes)[free]
        return np.stack([(chain._log_odds(theta + h) - odds) / h.sum() for h in steps], axis=-1)

    odds, converged = chain._log_odds(theta), False
    slopes = slopes_at(theta, odds)
    if len(flat := np.flatnonzero(np.abs(slopes).max(axis=(0, 1, 2)) < 1e-7)):
        raise ValueError(
            f"No single pixel's change says anything about {names[flat[0]]}: hold it fixed."
        )
    with blas.one_thread():
        for _ in range(100):
            laws = np.exp(odds - np.logaddexp.reduce(odds, axis=2, keepdims=True))
            scores = -np.einsum("yxc,yxcp->yxp", laws, slopes)
            spread = ((slopes + scores[:, :, None]) * np.sqrt(laws)[..., None]).reshape(
                -1, len(names)
            )
            information = spread.T @ spread
            scale = np.sqrt(np.diag(information)).clip(min=1e-150)
            scaled = information / np.outer(scale, scale)
            step = np.zeros(len(theta))
            step[free] = np.linalg.lstsq(scaled, scores.sum(axis=(0, 1)) / scale)[0] / scale
            if np.abs(slopes @ step[free]).max() < 1e-4:
                converged = bool(np.linalg.cond(scaled) < 1e10)
                break
            floor = height(odds) - 1e-9
            for _ in range(40):
                trial = odds + slopes @ step[free] if linear else chain._log_odds(theta + step)
                if height(trial) >= floor:
                    break
                step /= 2
            theta, odds = theta + step, trial
            slopes = slopes if linear else slopes_at(theta, odds)
    bread = np.linalg.pinv(scaled, hermitian=True) / np.outer(scale, scale)
    return make_fit(
        names,
        theta[free],
        bread @ _score_variance(scores) @ bread,
        model=model._with(theta),
        method="pseudolikelihood",
        converged=converged,
        message="The standard errors allow only for dependence between nearby pixels."
        if converged
        else "The estimate seems not to exist, or two parameters are tied: hold one fixed.",
    )


def _score_variance(scores: Floats) -> Floats:
    """From the sums over all squares of a few pixels, which keeps it positive."""
    from scipy.ndimage import uniform_filter

    side = 2 * _BLOCK
    wide = np.pad(scores, ((side, side), (side, side), (0, 0)))
    sums = side * uniform_filter(wide, (side, side, 1), mode="constant")
    return np.einsum("yxp,yxq->pq", sums, sums)


def is_linear(model: Components) -> bool:
    rng, size = np.random.default_rng(0), len(model._names())
    chain = ComponentChain(model, rng.integers(model.colors, size=(12, 12)), np.uint64(0))
    ends = model._parameters() * rng.uniform(0.5, 1, (2, size)) + rng.uniform(0.1, 0.9, (2, size))
    try:
        low, high, middle, zero = map(chain._log_density, (*ends, ends.mean(axis=0), 0 * ends[0]))
    except ValueError:
        return False
    return bool(np.isfinite([low, high, zero]).all() and np.isclose(low + high, 2 * middle, 1e-10))


def family(model: Components, shape: tuple[int, int], first: Any = None) -> mcmc.ExponentialFamily:
    """Its chains begin at the image `first`, if there is one."""
    if not is_linear(model):
        raise ValueError(
            "Monte Carlo likelihood needs a log_weight that is finite and linear in the "
            "parameters, and this one is not. Use pseudolikelihood."
        )

    def chain(theta: Floats, start: Any, rng: np.random.Generator) -> WithSufficientStatistics:
        start = first if start is None else start
        return WithSufficientStatistics(model._with(theta).chain(shape, start=start, rng=rng))

    names = model._names()
    return mcmc.ExponentialFamily(dict(zip(names, names, strict=True)), chain, model=model._with)


class WithSufficientStatistics:
    """A chain with longer steps, which reports what each parameter multiplies."""

    def __init__(self, chain: Any) -> None:
        self._chain = chain

    def advance(self, steps: int) -> None:
        self._chain.advance(_SWEEPS_A_STEP * steps)

    @property
    def state(self) -> Any:
        return self._chain.state

    def statistics(self) -> dict[str, float]:
        names = self._chain.model._names()
        zero, *totals = map(self._chain._log_density, np.eye(len(names) + 1, len(names), -1))
        return {name: total - zero for name, total in zip(names, totals, strict=True)}
