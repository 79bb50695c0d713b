"""How far the averages of a trace can be trusted."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from lecturekit.core import validate
from lecturekit.core.types import Floats

_FEWEST_DRAWS = 4


def autocorrelation(trace: Any, *, lags: int | None = None) -> Any:
    """The correlation between draws, by the number of draws between them.

    Parameters
    ----------
    trace : xarray.Dataset, xarray.DataArray or array
        What :func:`run` returns, one of its variables, or an array by draw or by chain and draw.
        Several chains are averaged, each about its own mean.
    lags : int, optional
        The last lag; by default 100, or as many as the trace allows.

    Returns
    -------
    xarray.Dataset or xarray.DataArray
        Over ``lag``; NaN for a statistic that never changed.

    Examples
    --------
    >>> lk.mcmc.autocorrelation([1, -1] * 50, lags=2).values.round(2)
    array([ 1.  , -0.99,  0.98])
    """
    attrs = {"result": "autocorrelation"}
    if isinstance(trace, xr.Dataset):
        curves = {name: autocorrelation(trace[name], lags=lags) for name in _statistics(trace)}
        return xr.Dataset(curves, attrs=attrs)
    draws = _by_chain(trace)
    most = draws.shape[1] - 1
    lags = min(100, most) if lags is None else validate.count("lags", lags)
    if lags > most:
        raise ValueError(f"lags must be less than the {most + 1} draws, but is {lags}.")
    covariance = _autocovariance(draws - draws.mean(axis=1, keepdims=True))[: lags + 1]
    values = covariance / covariance[0] if np.ptp(draws, axis=1).any() else covariance * np.nan
    name = getattr(trace, "name", None)
    return xr.DataArray(values, coords={"lag": np.arange(lags + 1)}, name=name, attrs=attrs)


def standard_error(trace: Any) -> Any:
    r"""The Monte Carlo standard error of a trace's mean.

    The variance of the mean of n draws is :math:`\frac1n \sum_k \gamma_k`, over the
    autocovariances at all lags. Far lags are only noise, so they are added in adjacent pairs, for
    as long as the pairs are positive, and made decreasing: the initial monotone sequence of Geyer
    (1992). Chains are centered on their common mean, so disagreement among them counts.

    Returns a number, or for a Dataset a Dataset of numbers. It is NaN for a statistic that never
    changed: a stuck chain is not a precise one.

    Examples
    --------
    >>> independent = np.random.default_rng(1).normal(size=10_000)
    >>> round(lk.mcmc.standard_error(independent), 3)
    0.01
    """
    return _for_each(trace, _geyer)


def effective_sample_size(trace: Any) -> Any:
    """The number of independent draws that would tell as much: ArviZ's bulk estimate.

    It is computed from ranks, so it need not equal ``(sd / standard_error) ** 2``.

    Returns a number, or for a Dataset a Dataset of numbers; NaN for a constant statistic.
    """
    return _for_each(trace, lambda draws: _arviz().ess(draws, method="bulk"))


def r_hat(trace: Any) -> Any:
    """How much wider the chains are together than apart: ArviZ's rank-normalized split R-hat.

    Above 1.01, the chains have not forgotten their starts. One chain is compared with itself,
    half against half, which misses a mode that it never found.

    Returns a number, or for a Dataset a Dataset of numbers; NaN for a constant statistic.
    """
    return _for_each(trace, _r_hat)


def summary(trace: xr.Dataset) -> pd.DataFrame:
    """A table of each statistic's mean, sd, standard error, effective sample size and R-hat."""
    validate.instance("trace", trace, xr.Dataset, "Pass what lk.mcmc.run returns.")
    rows = {
        name: {
            "mean": float(trace[name].mean()),
            "sd": float(trace[name].std(ddof=1)),
            "standard_error": standard_error(trace[name]),
            "effective_sample_size": effective_sample_size(trace[name]),
            "r_hat": r_hat(trace[name]),
        }
        for name in _statistics(trace)
    }
    return pd.DataFrame.from_dict(rows, orient="index")


def _arviz() -> Any:
    from arviz_stats.base import array_stats  # it takes a second to import

    return array_stats


def _r_hat(draws: Floats) -> float:
    if len(draws) == 1:
        half = draws.shape[1] // 2
        draws = np.stack([draws[0, :half], draws[0, -half:]])
    if not np.ptp(draws, axis=1).any():
        return np.inf  # each chain is stuck, at its own value
    with np.errstate(divide="ignore", invalid="ignore"):  # two-valued draws fold to a constant
        return float(np.fmax(*(_arviz().rhat(draws, method=m) for m in ("z_scale", "folded"))))


def _geyer(draws: Floats) -> float:
    covariance = _autocovariance(draws - draws.mean())
    pairs = covariance[: len(covariance) // 2 * 2].reshape(-1, 2).sum(axis=1)
    initial = np.minimum.accumulate(pairs).clip(min=0)
    # Draws that alternate can bring the sum to zero, which no finite run can vouch for.
    variance = max(2 * initial.sum() - covariance[0], covariance[0] / np.log10(10 * draws.size))
    return np.sqrt(variance / draws.size)


def _autocovariance(centered: Floats) -> Floats:
    n = centered.shape[1]
    size = 1 << (2 * n - 1).bit_length()
    power = np.abs(np.fft.rfft(centered, size)) ** 2
    return np.fft.irfft(power.mean(axis=0), size)[:n] / n


def _for_each(trace: Any, measure: Callable[[Floats], float]) -> Any:
    if isinstance(trace, xr.Dataset):
        return xr.Dataset({name: _for_each(trace[name], measure) for name in _statistics(trace)})
    draws = _by_chain(trace)
    return float(measure(draws)) if np.ptp(draws) > 0 else np.nan


def _statistics(trace: xr.Dataset) -> list[Any]:
    names = [name for name in trace if set(trace[name].dims) - {"chain"} == {"draw"}]
    if not names:
        raise ValueError("trace has no variable over 'draw'. Pass what lk.mcmc.run returns.")
    return names


def _by_chain(trace: Any) -> Floats:
    if isinstance(trace, xr.DataArray) and set(trace.dims) == {"chain", "draw"}:
        trace = trace.transpose("chain", "draw")
    draws = np.atleast_2d(validate.finite("trace", trace))
    if draws.ndim != 2 or len(draws) == 0 or draws.shape[1] < _FEWEST_DRAWS:
        raise ValueError(
            f"trace must hold at least {_FEWEST_DRAWS} draws, as (draw,) or (chain, draw), but "
            f"has shape {np.shape(trace)}."
        )
    return draws
