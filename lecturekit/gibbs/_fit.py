"""From a pattern to the parameters of a Markov point process."""

import math
from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from lecturekit import mcmc
from lecturekit.core import blas, validate
from lecturekit.core.fit import Fit, make_fit
from lecturekit.core.pattern import PointPattern, as_pattern
from lecturekit.core.types import Floats, Seed
from lecturekit.gibbs._model import MarkovProcess, as_model
from lecturekit.gibbs._pseudolikelihood import Parameters, Pseudolikelihood, Solution


def fit(
    pattern: PointPattern,
    model: MarkovProcess,
    *,
    method: str = "pseudolikelihood",
    trend: int | tuple[int, int] = 0,
    covariates: Mapping[str, Any] | None = None,
    fixed: Collection[str] = (),
    border: float | None = None,
    periodic: bool = False,
    fixed_count: bool = False,
    draws: int = 1000,
    rng: Seed = None,
    progress: bool = True,
) -> Fit:
    r"""Estimate the activity and the strength of interaction; the radii stay as they are.

    Parameters
    ----------
    pattern : PointPattern
        The data.
    model : MarkovProcess
        It gives the form and the radii, as in ``Strauss(1, 1, radius)``. Its other values matter
        only as a start, for a model of your own that is not an exponential family.
    method : {"pseudolikelihood", "mcmc"}
        ``"pseudolikelihood"`` maximizes :math:`\sum_i \log\lambda(x_i; x) - \int\lambda(u; x)du`.
        Its standard errors allow for the dependence among the terms. ``"mcmc"`` is maximum
        likelihood, by :func:`lecturekit.mcmc.maximum_likelihood`, for the process that has no
        points outside the window.
    trend, covariates
        A log-linear activity, as in :func:`lecturekit.points.fit_poisson`.
    fixed : list of str
        Parameters that keep the model's values. ``gammas`` are named ``gamma_1``, ``gamma_2``...
    border : float, optional
        For pseudolikelihood: points nearer to the edge than this serve only as neighbors. By
        default it is the model's reach, or twice its radius if that has no bound; 0 on a torus.
    periodic : bool
        Wrap a rectangle into a torus.
    fixed_count : bool
        For ``"mcmc"``: condition on the number of points. The level of beta is then not
        estimated, and that of the fitted model is only the pseudolikelihood's.
    draws, rng, progress
        For ``"mcmc"``: the length of the final run, the source of randomness, and whether to show
        a bar.

    Returns
    -------
    Fit
        A factor that no point of the data meets, such as ``gamma`` without any close pair, is
        estimated as 0, with no standard error.

    Examples
    --------
    >>> found = lk.gibbs.fit(lk.datasets.swedishpines(), lk.gibbs.Strauss(1, 1, 7.1))
    >>> found.estimate.round(2).to_dict()
    {'beta': 0.03, 'gamma': 0.17}
    """
    as_pattern(pattern, at_least=2)
    method = validate.choice("method", method, ("pseudolikelihood", "mcmc"))
    parameters = Parameters(pattern, as_model(model), trend, covariates, fixed)
    if method == "mcmc":
        if border is not None:
            raise ValueError("border is for pseudolikelihood; the likelihood uses every point.")
        return _by_likelihood(pattern, parameters, periodic, fixed_count, draws, rng, progress)
    if fixed_count:
        raise ValueError("fixed_count is for method 'mcmc'.")
    with blas.one_thread():
        pseudo = Pseudolikelihood(pattern, parameters, border_of(model, border, periodic), periodic)
        solution = pseudo.maximize()
        covariance = pseudo.covariance(solution)
    estimate, slopes = parameters.reported(solution.theta)
    covariance = slopes @ covariance @ slopes.T
    covariance[solution.vanished] = covariance[:, solution.vanished] = np.nan
    fitted = parameters.model(solution.theta)
    return make_fit(
        parameters.names,
        estimate,
        covariance,
        model=fitted,
        method="pseudolikelihood",
        converged=solution.converged,
        message=_remark(fitted)
        if solution.converged
        else "The estimate seems not to exist, or the data cannot tell two parameters apart.",
    )


def family(
    pattern: PointPattern,
    model: MarkovProcess,
    *,
    periodic: bool = False,
    fixed_count: bool = False,
) -> mcmc.ExponentialFamily:
    """All models of this form in the pattern's window, for the tools of :mod:`lecturekit.mcmc`.

    Its parameters are the logarithms of beta and of the factors, such as ``log_gamma``, and
    ``model.statistics(pattern)`` is what they multiply. One step of its chains is a sweep of three
    proposals for each point of the pattern. The other arguments are those of :func:`fit`.

    Examples
    --------
    >>> lk.gibbs.family(lk.datasets.swedishpines(), lk.gibbs.Strauss(1, 1, 7)).statistics
    {'log_beta': 'points', 'log_gamma': 'pairs'}
    """
    parameters = Parameters(as_pattern(pattern), as_model(model), 0, None, ())
    level = math.log(parameters.given.beta or 1)
    return Likelihood(pattern, parameters, periodic, level if fixed_count else None).family()


def border_of(model: MarkovProcess, border: float | None, periodic: bool) -> float:
    if border is not None:
        return validate.number("border", border, minimum=0)
    if periodic:
        return 0.0
    return model.reach if model.reach < math.inf else 2 * model.radius  # type: ignore[attr-defined]


class Likelihood:
    """The exponential family. With a `level`, the count is fixed and the first term left out."""

    def __init__(
        self, pattern: PointPattern, parameters: Parameters, periodic: bool, level: float | None
    ) -> None:
        if not parameters.form.linear:
            raise ValueError(
                "The likelihood needs a log_interaction that is linear in the parameters or their "
                f"logarithms, and that of {type(parameters.given).__name__} is not. Use "
                "pseudolikelihood, or hold the other parameters fixed."
            )
        self._pattern, self._parameters, self._periodic = pattern, parameters, periodic
        self._n = None if level is None else len(pattern)
        self._level = [level] if level is not None and parameters.terms else []
        form, terms = parameters.form, parameters.terms if parameters.varies else ["log_beta"]
        logged = zip(form.names, form.logged, strict=True)
        names = terms[: len(parameters.terms)] + [("log_" if log else "") + n for n, log in logged]
        sums = ["points", *(f"sum_of_{term}" for term in terms[1:])][: len(parameters.terms)]
        self._names = dict(
            list(zip(names, sums + form.statistics, strict=True))[len(self._level) :]
        )
        if not self._names:
            raise ValueError("With a fixed count, this model has nothing left to estimate.")
        self._rows = form.rows(np.zeros(len(form.names)))

    def family(self) -> mcmc.ExponentialFamily:
        return mcmc.ExponentialFamily(
            self._names, self.chain, model=self.model, allowed=self.allowed
        )

    def whole(self, theta: Floats) -> Floats:
        return np.r_[self._level, theta]

    def model(self, theta: Floats) -> MarkovProcess:
        return self._parameters.model(self.whole(theta))

    def allowed(self, theta: Floats) -> bool:
        try:
            model = self.model(theta)
        except ValueError:
            return False
        return self._n is not None or not model._why_no_density()

    def chain(self, theta: Floats, start: Any, rng: np.random.Generator) -> "Sweeps":
        start, window = self._pattern if start is None else start, self._pattern.window
        options = {"n": self._n, "periodic": self._periodic, "start": start, "rng": rng}
        return Sweeps(self.model(theta).chain(window, **options), 3 * len(self._pattern), self)

    def statistics(self, chain: Any) -> dict[str, float]:
        totals = chain._total(self._rows)
        terms = self._parameters.design(chain._free())[0].sum(axis=0)
        values = np.r_[terms, totals[1:] - totals[0]][len(self._level) :]
        return dict(zip(self._names.values(), values.tolist(), strict=True))


class Sweeps:
    """A chain with longer steps, which reports a family's statistics."""

    def __init__(self, chain: Any, size: int, likelihood: Likelihood) -> None:
        self._chain, self._size, self._likelihood = chain, max(size, 30), likelihood

    def advance(self, steps: int) -> None:
        self._chain.advance(steps * self._size)

    @property
    def state(self) -> PointPattern:
        return self._chain.state

    def statistics(self) -> dict[str, float]:
        return self._likelihood.statistics(self._chain)


def first_guess(pattern: PointPattern, parameters: Parameters, periodic: bool) -> Solution:
    """The pseudolikelihood estimate from every point."""
    solution = Pseudolikelihood(pattern, parameters, 0, periodic).maximize()
    if solution.vanished.any():
        name = parameters.names[int(solution.vanished.argmax())]
        raise ValueError(
            f"The maximum likelihood estimate of {name} is 0, as no point of the pattern meets it. "
            f"Set it to 0 in the model and pass fixed=[{name!r}], or use a hard-core model."
        )
    return solution


def _by_likelihood(
    pattern: PointPattern,
    parameters: Parameters,
    periodic: bool,
    fixed_count: bool,
    draws: int,
    rng: Seed,
    progress: bool,
) -> Fit:
    theta = first_guess(pattern, parameters, periodic).theta
    likelihood = Likelihood(pattern, parameters, periodic, theta[0] if fixed_count else None)
    laws = likelihood.family()
    dropped = len(theta) - len(laws.statistics)
    if not likelihood.allowed(theta[dropped:]):
        raise ValueError(
            f"The pattern points to {parameters.model(theta)!r}, which "
            f"{parameters.model(theta)._why_no_density()} Or pass fixed_count=True."
        )
    start = theta[dropped:]
    observed = likelihood.chain(start, None, np.random.default_rng(0)).statistics()
    found = mcmc.maximum_likelihood(laws, observed, start, draws=draws, rng=rng, progress=progress)
    estimate, slopes = parameters.reported(likelihood.whole(found.estimate.to_numpy()))
    names, slopes = parameters.names[dropped:], slopes[dropped:, dropped:]
    error = np.sqrt(slopes**2 @ np.asarray(found.monte_carlo_error) ** 2)
    return replace(
        found,
        estimate=pd.Series(estimate[dropped:], names),
        covariance=pd.DataFrame(slopes @ found.covariance.to_numpy() @ slopes.T, names, names),
        monte_carlo_error=pd.Series(error, names),
        message=found.message or _remark(found.model),
    )


def _remark(model: MarkovProcess) -> str:
    reason = model._why_no_density()
    return (
        f"The fitted model {reason} It can be simulated only with a fixed count." if reason else ""
    )
