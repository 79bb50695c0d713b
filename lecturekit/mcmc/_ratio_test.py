"""The likelihood ratio test between two nested fits."""

import numpy as np
import xarray as xr

from lecturekit.core import streams, validate
from lecturekit.core.feedback import Progress
from lecturekit.core.fit import Fit
from lecturekit.core.types import Floats, Seed
from lecturekit.mcmc._diagnostics import standard_error
from lecturekit.mcmc._family import ChainMaker, Sampler, as_vector
from lecturekit.mcmc._likelihood import reverse_logistic_regression
from lecturekit.mcmc._maximum import Details

_PIVOT_SPACING = 1.5  # standard deviations of the statistic along the path
_MOST_PIVOTS = 2000


def likelihood_ratio_test(
    fit: Fit,
    null: Fit | dict[str, float],
    *,
    degrees_of_freedom: int | None = None,
    draws: int = 500,
    rng: Seed = None,
    progress: bool = True,
) -> xr.Dataset:
    r"""Test a smaller model against a larger one that contains it.

    The statistic :math:`2 (l(\hat\theta) - l(\theta_0))` is referred to a chi-squared law. That
    holds for large data sets in which dependence is short-ranged, not at a critical point. For
    Monte Carlo fits, the ratio of constants comes from runs along the line between the two
    parameters, each close enough to the last for :func:`reverse_logistic_regression`.

    Parameters
    ----------
    fit : Fit
        The larger model, fitted by Monte Carlo or exact likelihood, without a prior.
    null : Fit or dict
        The smaller model, fitted to the same data in the same way. For a Monte Carlo fit it may
        also be a value for every parameter of the family.
    degrees_of_freedom : int, optional
        By default, how many more parameters `fit` estimates than `null`.
    draws : int
        The length of each run.
    rng : int, numpy.random.Generator or None
        The source of randomness.
    progress : bool
        Show a bar if the call takes over a second.

    Returns
    -------
    xarray.Dataset
        ``statistic``, its ``monte_carlo_error``, ``degrees_of_freedom`` and ``p_value``.

    Examples
    --------
    >>> image = lk.mrf.Ising(0.3).simulate((24, 24), rng=1)
    >>> fit = lk.mrf.fit(image, lk.mrf.Ising(0), method="mcmc", rng=2)
    >>> null = lk.mrf.fit(image, lk.mrf.Ising(0), method="mcmc", fixed=["beta"], rng=3)
    >>> float(lk.mcmc.likelihood_ratio_test(fit, null, rng=4).p_value) < 0.001
    True
    """
    from scipy.special import chdtrc

    _check_usable("fit", validate.instance("fit", fit, Fit, "Pass the result of a fit."))
    freedom = len(fit.estimate)
    if isinstance(null, Fit):
        _check_usable("null", null)
        freedom -= len(null.estimate)
        if getattr(fit._details, "restricted_to", None) != getattr(
            null._details, "restricted_to", None
        ):
            raise ValueError("Restricted likelihoods need the same trend in both fits: use 'ml'.")
        if not set(null.estimate.index) < set(fit.estimate.index):
            raise ValueError(
                f"null must estimate only some of fit's parameters {list(fit.estimate.index)}, "
                f"but estimates {list(null.estimate.index)}."
            )
    if degrees_of_freedom is not None:
        freedom = validate.count("degrees_of_freedom", degrees_of_freedom, minimum=1)
    if isinstance(fit._details, Details):
        draws = validate.size("draws", draws, minimum=100)
        with Progress(None, "runs", progress) as bar:
            gain, error = _simulated_gain(fit._details, _null_theta(fit, null), draws, rng, bar)
    elif isinstance(null, Fit) and None not in (fit.log_likelihood, null.log_likelihood):
        gain, error = np.subtract(fit.log_likelihood, null.log_likelihood), 0.0  # type: ignore[arg-type]
    else:
        raise ValueError("fit has an exact likelihood, so null must be a Fit with one too.")
    return xr.Dataset(
        {
            "statistic": 2 * gain,
            "monte_carlo_error": 2 * error,
            "degrees_of_freedom": freedom,
            "p_value": chdtrc(freedom, max(2 * gain, 0)),
        },
        attrs={"result": "chi-squared test"},
    )


def _check_usable(name: str, fit: Fit) -> None:
    simulated = isinstance(fit._details, Details) and not fit._details.has_prior
    if fit._details is None and fit.method == "Monte Carlo likelihood":
        raise ValueError(
            f"{name} has no samplers, as a loaded fit does not. Fit it again to test it."
        )
    if not simulated and fit.log_likelihood is None:
        raise ValueError(
            f"{name} was fitted by {fit.method}, but the test needs maximum likelihood."
        )
    if not fit.converged:
        raise ValueError(f"{name} did not converge. {fit.message}")


def _null_theta(fit: Fit, null: Fit | dict[str, float]) -> Floats:
    full = fit._details
    names = list(full.family.statistics)
    if not isinstance(null, Fit):
        return as_vector("null", null, names)
    small = null._details
    if not isinstance(small, Details):
        raise ValueError("fit was found by Monte Carlo likelihood, so null must be too.")
    own = list(small.family.statistics)
    if not set(own) <= set(names):
        raise ValueError(f"null's parameters {own} are not among fit's, {names}.")
    rows = [names.index(name) for name in own]
    if not callable(full.observed) and not np.allclose(full.observed[rows], small.observed, 1e-3):
        raise ValueError("fit and null have different observed statistics: use the same data.")
    theta = np.zeros(len(names))
    theta[rows] = small.theta
    return theta


def _simulated_gain(
    details: Details, null: Floats, draws: int, rng: Seed, bar: Progress
) -> tuple[float, float]:
    """How much higher the log likelihood is at the estimate, with its Monte Carlo error."""
    names, random = list(details.family.statistics.values()), streams.generator(rng)

    def rise(chain: ChainMaker) -> tuple[float, float]:
        sampler = Sampler(chain, names, details.thin, random)
        return _log_constant_ratio(
            sampler, null, details.theta, draws, draws // 5 * details.thin, bar
        )

    model, model_variance = rise(details.family.chain)
    if callable(details.observed):
        data, data_variance = rise(details.observed)
    else:
        data, data_variance = float((details.theta - null) @ details.observed), 0.0
    return data - model, float(np.sqrt(model_variance + data_variance))


def _log_constant_ratio(
    sampler: Sampler, first: Floats, last: Floats, draws: int, burn: int, bar: Progress
) -> tuple[float, float]:
    """log Z(last) - log Z(first), and the variance of that estimate."""
    direction = last - first

    def along(place: float) -> Floats:
        bar.update()
        return sampler(first + place * direction, draws, burn) @ direction

    places, runs = [0.0], [along(0.0)]
    total = 0.0
    while places[-1] < 1:
        if len(places) > _MOST_PIVOTS:
            raise ValueError("The two fits are too far apart to be joined by overlapping runs.")
        step = min(_PIVOT_SPACING / max(runs[-1].std(), 1e-9), 1 - places[-1])
        run = along(places[-1] + step)
        # The rise of the mean times the step measures how far apart the two laws are.
        while (run.mean() - runs[-1].mean()) * step > 2 * _PIVOT_SPACING**2:
            step /= 2
            run = along(places[-1] + step)
        total += reverse_logistic_regression([runs[-1], run], [0, step])[1]
        places.append(1.0 if step == 1 - places[-1] else places[-1] + step)
        runs.append(run)
    # To first order the estimate is the trapezoid rule on the means, whose errors are known.
    widths = np.convolve(np.diff(places), [0.5, 0.5])
    errors = np.nan_to_num([standard_error(run) for run in runs])
    return total, float(np.sum((widths * errors) ** 2))
