"""Maximum likelihood when the normalizing constant is unknown."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

import numpy as np

from lecturekit.core import streams, validate
from lecturekit.core.feedback import Progress
from lecturekit.core.fit import Fit, make_fit
from lecturekit.core.types import Booleans, Floats, Seed
from lecturekit.mcmc._family import ChainMaker, ExponentialFamily, Sampler, as_vector
from lecturekit.mcmc._local import Local, LogPrior, is_positive

_NEAR = 1.0  # standard errors from the top; from there importance sampling reaches it
_WANTED_ERROR = 0.1  # Monte Carlo error, as a share of the standard error
_USELESS_ERROR = 0.5
_MOST_GROWTH = 16


@dataclass(frozen=True)
class Details:
    """What a fit remembers, for the likelihood ratio test and for its plot."""

    family: ExponentialFamily
    observed: Any  # the statistics, or the maker of a chain given the data
    theta: Floats
    thin: int
    has_prior: bool
    path: Floats


def maximum_likelihood(
    family: ExponentialFamily,
    observed: Any,
    start: Any,
    *,
    search: str = "marquardt",
    fixed: Collection[str] = (),
    log_prior: LogPrior | None = None,
    draws: int = 2000,
    thin: int = 1,
    iterations: int = 200,
    rng: Seed = None,
    progress: bool = True,
) -> Fit:
    r"""Fit an exponential family by simulating from it.

    The gradient of the log likelihood is :math:`y - E_\theta Y` and its Hessian is
    :math:`-\operatorname{var}_\theta Y`, so a short run estimates both. A search uses them to get
    near the top (Heikkinen and Penttinen). There a long run gives the
    :class:`MonteCarloLikelihood`, whose maximum is the estimate. The run is lengthened, up to 16
    times, until the Monte Carlo error is under a tenth of the standard error.

    Parameters
    ----------
    family : ExponentialFamily
        The model.
    observed : dict, array_like or callable
        The statistics of the data. If part of the data is missing: a function
        ``(theta, start, rng)`` that returns a chain for the complete data *given* what was
        observed, whose mean statistics then take the place of y (Geyer, 1994).
    start : dict or array_like
        The first value of each parameter.
    search : {"marquardt", "newton", "importance"}
        ``"newton"`` takes every Newton-Raphson step, and can run away from a poor start.
        ``"marquardt"`` damps the steps, and takes back one that overshoots. ``"importance"``
        climbs each Monte Carlo likelihood as far as its weights hold, which is safe but slow.
    fixed : list of str
        Parameters that keep their starting values.
    log_prior : callable, optional
        A smooth function of the whole vector theta. The estimate is then the posterior mode, and
        its standard error comes from the curvature of the posterior.
    draws : int
        The length of the long run; the search uses a tenth of it, and at least 100.
    thin : int
        Steps of the chain from one draw to the next.
    iterations : int
        The most runs to make.
    rng : int, numpy.random.Generator or None
        The source of randomness.
    progress : bool
        Show a bar if the call takes over a second.

    Returns
    -------
    Fit
        With ``monte_carlo_error``. If it did not converge, it warns and says why.

    Raises
    ------
    ValueError
        If the estimate does not exist, because no outcome is more extreme than the data.

    Examples
    --------
    >>> family = lk.mcmc.ExponentialFamily(
    ...     {"beta": "agreement"},
    ...     lambda theta, start, rng: lk.mrf.Ising(theta[0]).chain((32, 32), start=start, rng=rng),
    ... )
    >>> fit = lk.mcmc.maximum_likelihood(family, {"agreement": 720}, {"beta": 0}, rng=1)
    >>> round(float(fit.estimate["beta"]), 2), fit.converged
    (0.3, True)
    """
    validate.instance("family", family, ExponentialFamily, "See lk.mcmc.ExponentialFamily.")
    search = validate.choice("search", search, ("marquardt", "newton", "importance"))
    draws = validate.size("draws", draws, minimum=100)
    if log_prior is not None:
        validate.function("log_prior", log_prior, "(theta)")
    iterations = validate.count("iterations", iterations, minimum=1)
    names = list(family.statistics)
    free = validate.not_fixed(fixed, names)
    if not callable(observed):
        observed = as_vector("observed", observed, list(family.statistics.values()))
    with Progress(None, "runs", progress) as bar:
        runs = _Runs(family, observed, as_vector("start", start, names), free, log_prior, thin, rng)
        runs.bar, runs.left = bar, iterations
        theta, covariance, error, problem = _solve(runs, search, draws)
    whole = runs.whole(theta)
    return make_fit(
        [name for name, estimated in zip(names, free, strict=True) if estimated],
        theta,
        covariance,
        monte_carlo_error=error,
        model=None if family.model is None else family.model(whole),
        method="Monte Carlo likelihood" + ("" if log_prior is None else " with a prior"),
        converged=not problem,
        message=problem,
        _details=Details(family, observed, whole, thin, log_prior is not None, np.array(runs.path)),
    )


class _Runs:
    """Simulations as a function of the free parameters, on a budget."""

    bar: Progress
    left: int

    def __init__(
        self,
        family: ExponentialFamily,
        observed: Floats | ChainMaker,
        start: Floats,
        free: Booleans,
        log_prior: LogPrior | None,
        thin: int,
        rng: Seed,
    ) -> None:
        self._family, self._start, self._free, self._log_prior = family, start, free, log_prior
        names, random = list(family.statistics.values()), streams.generator(rng)
        self._model = Sampler(family.chain, names, thin, random)
        self._data = Sampler(observed, names, thin, random) if callable(observed) else observed
        self._thin = validate.count("thin", thin, minimum=1)
        self.path: list[Floats] = []
        self.first = start[free]
        if not self.allowed(self.first):
            raise ValueError(f"start is {start}, where the family or the prior has no density.")

    def whole(self, theta: Floats) -> Floats:
        whole = self._start.copy()
        whole[self._free] = theta
        return whole

    def allowed(self, theta: Floats) -> bool:
        if not np.isfinite(theta).all():
            return False
        if self._family.allowed is not None and not self._family.allowed(self.whole(theta)):
            return False
        return self._log_prior is None or bool(np.isfinite(self._prior(theta)))

    def __call__(self, theta: Floats, draws: int) -> Local:
        whole, burn = self.whole(theta), self._thin * max(draws // 10, 50)
        model = self._model(whole, draws, burn)
        data = self._data(whole, draws, burn) if callable(self._data) else self._data[None]
        self.path.append(whole)
        self.left -= 1
        self.bar.update()
        prior = None if self._log_prior is None else self._prior
        return Local(theta, model[:, self._free], data[:, self._free], prior, self.allowed)

    def _prior(self, theta: Floats) -> float:
        return 0.0 if self._log_prior is None else self._log_prior(self.whole(theta))


def _solve(runs: _Runs, search: str, draws: int) -> tuple[Floats, Floats, Floats, str]:
    """The estimate, its covariance and Monte Carlo error, and what went wrong if anything did."""
    short, size, stuck = max(draws // 10, 100), draws, 0
    theta, searching = runs.first, True
    while runs.left > 0:
        if searching:
            theta = _approach(runs, theta, search, short)
        if runs.left == 0:
            break
        local = runs(theta, size)
        if local.here.distance < 2 * _NEAR and local.data_on_edge():
            raise ValueError(
                "The maximum likelihood estimate does not exist: no simulation is more extreme "
                "than the data, so the likelihood keeps rising as a parameter goes to infinity. "
                "Hold a parameter fixed, or give a log_prior."
            )
        theta, top = local.maximize()
        if top.distance < 1e-3 and top.effective_share > 0.5 and is_positive(top.information):
            covariance, error = np.linalg.inv(top.information), local.monte_carlo_error(top)
            share = (error / np.sqrt(np.diag(covariance))).max()
            if share < _WANTED_ERROR or size >= _MOST_GROWTH * draws or runs.left == 0:
                problem = "The chain mixes too slowly for a useful estimate: raise thin or draws."
                return theta, covariance, error, problem if share > _USELESS_ERROR else ""
            size = min(_MOST_GROWTH * draws, int(size * max(2, 1.5 * (share / _WANTED_ERROR) ** 2)))
        elif top.distance < _NEAR and not is_positive(top.information) and (stuck := stuck + 1) > 3:
            break
        else:  # the short runs misled the search
            short = min(2 * short, size)
        searching = top.distance > _NEAR
    unknown = np.full(len(theta), np.nan)
    problem = (
        "The data cannot tell the parameters apart: hold one fixed."
        if stuck > 3
        else "The simulated statistics never matched the data. Try another start, more "
        "iterations, or a larger thin; the estimate may also lie at the edge of what is allowed."
    )
    return theta, np.outer(unknown, unknown), unknown, problem


def _approach(runs: _Runs, theta: Floats, search: str, draws: int) -> Floats:
    """Take steps, on short runs, until the top is near."""
    damping = 1e-3 if search == "marquardt" else 0.0
    stretch = 1.0
    step: Floats
    local = runs(theta, draws)
    while runs.left > 0 and local.here.distance > _NEAR:
        if search == "importance":
            step = local.maximize()[0] - local.theta
        else:
            step = stretch * local.here.newton_step(damping)
        for _ in range(60):
            if runs.allowed(local.theta + step):
                break
            step = step / 2
        else:
            step = 0 * local.theta
        trial = runs(local.theta + step, draws)
        # The slope along the step falls from `before` to `after`; far below zero is an overshoot.
        before, after = local.here.gradient @ step, trial.here.gradient @ step
        if search == "marquardt" and after < -before / 2:
            damping, stretch = max(4 * damping, 1), 1.0
        else:
            # Where the chain is frozen there is no curvature to go by: lengthen the steps.
            frozen = search == "marquardt" and local.here.distance == np.inf == trial.here.distance
            stretch = 2 * stretch if frozen else 1.0
            local, damping = trial, damping / 4
    return local.theta
