"""The log likelihood of an exponential family, by importance sampling."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from lecturekit.core import validate
from lecturekit.core.feedback import warn
from lecturekit.core.types import Floats

_LEAST_OVERLAP = 1.0  # in draws; with less, nothing ties one sample's constant to the others


class Tilted:
    """A sample reweighted to another parameter."""

    def __init__(self, sample: Floats, log_weights: Floats) -> None:
        log_total = log_sum_exp(log_weights)
        self._sample, self.weights = sample, np.exp(log_weights - log_total)
        self.log_constant = float(log_total - np.log(len(sample)))
        self.effective_size = float(1 / np.square(self.weights).sum())

    @cached_property
    def mean(self) -> Floats:
        first = self._sample[0]  # so that the mean of a constant statistic is exact
        return first + np.einsum("i,ip->p", self.weights, self._sample - first)

    @cached_property
    def covariance(self) -> Floats:
        centered = self._sample - self.mean
        return centered.T * self.weights @ centered


def log_sum_exp(values: Floats) -> Floats:
    """Along the last axis."""
    top = values.max(axis=-1, keepdims=True)
    return top[..., 0] + np.log(np.exp(values - top).sum(axis=-1))


class MonteCarloLikelihood:
    r"""A whole log likelihood, from simulations at one parameter or a few.

    With statistics :math:`Y_i` simulated at the pivot :math:`\psi` (Geyer and Thompson, 1992),

    .. math:: l(\theta) - l(\psi) \approx (\theta - \psi) \cdot y
              - \log \frac1n \sum_i e^{(\theta - \psi) \cdot Y_i}.

    Far from the pivot a few draws carry all the weight, and the approximation is worthless.
    Samples at several pivots reach further: they are pooled, as one sample from a mixture whose
    constants come from :func:`reverse_logistic_regression`.

    Parameters
    ----------
    observed : array_like
        The statistics y of the data.
    samples : list of arrays
        For each pivot, the simulated statistics, one row a draw.
    pivots : list of array_like
        The parameters that were simulated. Values are relative to the first.
    least_effective_size : float
        The guard: where the weights amount to fewer draws, the value is NaN, with a warning.

    Examples
    --------
    Unit normals with mean theta; the exact value is 0.5 * 1 - 0.5**2 / 2 = 0.375:

    >>> sample = np.random.default_rng(1).normal(size=100_000)
    >>> likelihood = lk.mcmc.MonteCarloLikelihood([1.0], [sample], [[0.0]])
    >>> round(likelihood([0.5]), 2)
    0.38
    """

    def __init__(
        self,
        observed: ArrayLike,
        samples: Sequence[ArrayLike],
        pivots: ArrayLike,
        *,
        least_effective_size: float = 50,
    ) -> None:
        runs, self._pivots = _checked(samples, pivots)
        self._least = validate.number("least_effective_size", least_effective_size, minimum=0)
        observed = self._vector("observed", observed)
        runs = [run - observed for run in runs]  # now the data's own term is zero
        self._sample = np.concatenate(runs)
        self._log_mixture = log_sum_exp(_log_components(runs, self._pivots)[1])

    def __call__(self, theta: ArrayLike) -> float:
        """The log likelihood at `theta`, less that at the first pivot."""
        return float(self._values(self._vector("theta", theta)[None])[0, 0])

    def effective_sample_size(self, theta: ArrayLike) -> float:
        r""":math:`(\sum w_i)^2 / \sum w_i^2` of the weights at `theta`, ignoring dependence."""
        return self._at(self._vector("theta", theta)).effective_size

    def curve(self, values: ArrayLike, *, name: str = "theta") -> xr.Dataset:
        """``log_likelihood`` and ``effective_sample_size`` of a family with one parameter.

        They are over its `values`, in a dimension called `name`.
        """
        grid = np.atleast_1d(validate.finite("values", values))
        validate.instance("name", name, str, "Put it in quotes.")
        if self._pivots.shape[1] != 1 or grid.ndim != 1 or len(grid) == 0:
            raise ValueError("curve needs a family with one parameter, and a list of its values.")
        log_likelihood, size = self._values(grid[:, None]).T
        return xr.Dataset(
            {"log_likelihood": (name, log_likelihood), "effective_sample_size": (name, size)},
            coords={name: grid},
            attrs={"result": "likelihood"},
        )

    def __repr__(self) -> str:
        pivots = validate.plural(len(self._pivots), "pivot")
        return f"<MonteCarloLikelihood: {len(self._sample):,} draws at {pivots}>"

    def _at(self, theta: Floats) -> Tilted:
        return Tilted(self._sample, np.einsum("ip,p->i", self._sample, theta) - self._log_mixture)

    def _values(self, thetas: Floats) -> Floats:
        origin = self._at(self._pivots[0]).log_constant
        rows = np.array(
            [(origin - t.log_constant, t.effective_size) for t in map(self._at, thetas)]
        )
        if (thin := rows[:, 1] < self._least).any():
            rows[thin, 0] = np.nan
            warn(
                f"The likelihood is NaN at {validate.plural(int(thin.sum()), 'value')} of theta, "
                f"first {thetas[thin][0]}, where the effective sample size is below "
                f"{self._least:g}. Add a sample at a pivot nearer to it."
            )
        return rows

    def _vector(self, name: str, value: Any) -> Floats:
        vector = np.atleast_1d(validate.finite(name, value))
        if vector.shape != self._pivots.shape[1:]:
            raise ValueError(
                f"{name} needs {self._pivots.shape[1]} numbers, but has shape {vector.shape}."
            )
        return vector


def reverse_logistic_regression(samples: Sequence[ArrayLike], pivots: ArrayLike) -> Floats:
    r""":math:`\log Z(\psi_m) - \log Z(\psi_1)` for each pivot, from a sample at each.

    Pool the samples and forget which draw came from which. The chance that a draw y came from
    sample m is proportional to :math:`n_m e^{\psi_m \cdot y} / Z(\psi_m)`, and the constants that
    best explain the true origins are the estimate (Geyer, 1991). Neighboring samples must
    overlap; if they do not, it is an error. The arguments are those of
    :class:`MonteCarloLikelihood`.

    Examples
    --------
    For unit normals with mean theta, log Z is theta**2 / 2:

    >>> rng = np.random.default_rng(1)
    >>> samples = [rng.normal(mean, size=50_000) for mean in (0, 1, 2)]
    >>> lk.mcmc.reverse_logistic_regression(samples, [0, 1, 2]).round(1)
    array([0. , 0.5, 2. ])
    """
    runs, thetas = _checked(samples, pivots)
    center = runs[0].mean(axis=0)
    return (
        _log_components([run - center for run in runs], thetas)[0] + (thetas - thetas[0]) @ center
    )


def _log_components(runs: list[Floats], pivots: Floats) -> tuple[Floats, Floats]:
    """The log constants, and the log of each component's share of the mixture at each draw."""
    sizes = np.array([len(run) for run in runs])
    exponents = np.concatenate(runs) @ pivots.T + np.log(sizes / sizes.sum())
    # Start from the trapezoid rule: the gradient of log Z is the mean of the statistics.
    means = np.array([run.mean(axis=0) for run in runs])
    rises = ((means[1:] + means[:-1]) / 2 * np.diff(pivots, axis=0)).sum(axis=1)
    constants = np.concatenate([[0], np.cumsum(rises)])
    for _ in range(200):
        chances = exponents - constants
        chances = np.exp(chances - log_sum_exp(chances)[:, None])
        totals = chances.sum(axis=0)
        information = (np.diag(totals) - chances.T @ chances)[1:, 1:]
        if np.abs(totals / sizes - 1).max() < 1e-10:
            break
        step = np.linalg.lstsq(information, (totals - sizes)[1:])[0]
        constants[1:] += step / max(1, np.abs(np.diff(step, prepend=0)).max())
    if len(runs) > 1 and np.linalg.eigvalsh(information)[0] * len(runs) ** 2 < _LEAST_OVERLAP:
        raise ValueError(
            "The samples do not overlap, so their constants cannot be compared. Add samples at "
            "pivots in between."
        )
    return constants, exponents - constants


def _checked(samples: Sequence[ArrayLike], pivots: ArrayLike) -> tuple[list[Floats], Floats]:
    samples = validate.items("samples", samples, "arrays, one for each pivot")
    thetas = np.atleast_1d(validate.finite("pivots", pivots))
    thetas = thetas[:, None] if thetas.ndim == 1 else thetas
    if thetas.ndim != 2 or len(samples) != len(thetas) or len(thetas) == 0:
        raise ValueError(
            f"samples must be a list with one sample for each pivot, but has {len(samples)} for "
            f"pivots of shape {thetas.shape}."
        )
    runs = [validate.finite(f"samples[{m}]", sample) for m, sample in enumerate(samples)]
    runs = [run[:, None] if run.ndim == 1 else run for run in runs]
    for m, run in enumerate(runs):
        if run.shape[1:] != thetas.shape[1:] or len(run) == 0:
            raise ValueError(
                f"samples[{m}] must have shape (draws, {thetas.shape[1]}), but has {run.shape}."
            )
    return runs, thetas
