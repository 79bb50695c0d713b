"""The result of fitting a model."""

from dataclasses import dataclass, field
from statistics import NormalDist
from typing import Any

import numpy as np
import pandas as pd

from lecturekit.core import validate
from lecturekit.core.feedback import warn
from lecturekit.core.thumbnail import as_text


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Fit:
    """A fitted model, and how far to trust it.

    Attributes
    ----------
    model
        The fitted model, ready to simulate.
    estimate : pandas.Series
        The parameters that were estimated, by name.
    covariance : pandas.DataFrame
        Their sampling covariance.
    method : str
        How they were found.
    converged : bool
        Whether the search reached the optimum; if not, `message` says what went wrong.
    message : str
        A remark on the fit, or nothing.
    monte_carlo_error : pandas.Series or None
        For a simulation-based fit, how much each estimate would vary with the seed.
    log_likelihood : float or None
        At the estimate, where it is known exactly.
    replicates : pandas.DataFrame or None
        For a bootstrap, the estimates from each simulation of the fitted model.
    """

    model: Any
    estimate: pd.Series
    covariance: pd.DataFrame
    method: str
    converged: bool = True
    message: str = ""
    monte_carlo_error: pd.Series | None = None
    log_likelihood: float | None = None
    replicates: pd.DataFrame | None = None
    # What a later test or plot needs from the fitter; each fitter keeps its own kind.
    _details: Any = field(default=None)

    def __post_init__(self) -> None:
        hint = "Label it with the parameters' names."
        validate.instance("estimate", self.estimate, pd.Series, hint)
        validate.instance("covariance", self.covariance, pd.DataFrame, hint)
        if self.covariance.shape != (len(self.estimate),) * 2:
            raise ValueError(
                f"covariance has shape {self.covariance.shape}, but there are "
                f"{validate.plural(len(self.estimate), 'estimate')}."
            )
        for name, kind in (("monte_carlo_error", pd.Series), ("replicates", pd.DataFrame)):
            if getattr(self, name) is not None:
                validate.instance(name, getattr(self, name), kind, hint)
        validate.instance("message", self.message, str, "Put it in quotes.")
        if not isinstance(self.log_likelihood, float | None):  # a failed fit may have NaN
            validate.number("log_likelihood", self.log_likelihood)

    @property
    def stderr(self) -> pd.Series:
        """The standard error of each estimate."""
        variance = np.diag(self.covariance)
        return pd.Series(np.sqrt(np.where(variance >= 0, variance, np.nan)), self.estimate.index)

    def interval(self, confidence: float = 0.95) -> pd.DataFrame:
        """A confidence interval for each parameter, with the columns ``lower`` and ``upper``.

        It holds the middle of the bootstrap's replicates if there are several; else it is normal.
        """
        tails = [(1 - validate.fraction("confidence", confidence)) / 2, (1 + confidence) / 2]
        if self.replicates is not None and len(self.replicates) > 1:
            ends = [self.replicates.quantile(tail) for tail in tails]
        else:
            ends = [self.estimate + NormalDist().inv_cdf(tail) * self.stderr for tail in tails]
        return pd.DataFrame({"lower": ends[0], "upper": ends[1]})

    @property
    def aic(self) -> float | None:
        """Akaike's criterion, where the log likelihood is known; lower is better."""
        if self.log_likelihood is None:
            return None
        return 2 * len(self.estimate) - 2 * self.log_likelihood

    @property
    def table(self) -> pd.DataFrame:
        """Estimates and their errors, one parameter a row."""
        table = pd.DataFrame({"estimate": self.estimate, "stderr": self.stderr})
        if self.monte_carlo_error is not None:
            table["monte_carlo_error"] = self.monte_carlo_error
        return table

    def __repr__(self) -> str:
        table = self.table.to_string(float_format="{:.4g}".format)
        return "\n".join([self._title(), table, *self._remarks()])

    def _repr_html_(self) -> str:
        table = self.table.to_html(float_format="{:.4g}".format, border=0)
        table = table.replace("$", "<span>$</span>")  # pandas has escaped the rest
        remarks = "".join(f"<p>{as_text(line)}</p>" for line in self._remarks())
        return (
            f'<div class="tex2jax_ignore mathjax_ignore"><b>{as_text(self._title())}</b>'
            f"{table}{remarks}</div>"
        )

    def _title(self) -> str:
        name = "Model" if self.model is None else type(self.model).__name__
        return f"{name} fitted by {self.method}" + ("" if self.converged else ": NOT CONVERGED")

    def _remarks(self) -> list[str]:
        lines = (
            []
            if self.log_likelihood is None
            else [f"log likelihood {self.log_likelihood:.2f}, AIC {self.aic:.2f}"]
        )
        return [*lines, self.message] if self.message else lines


def make_fit(
    names: list[str],
    estimate: Any,
    covariance: Any,
    *,
    monte_carlo_error: Any = None,
    replicates: Any = None,
    **rest: Any,
) -> Fit:
    """Label a fitter's arrays, and warn if it did not converge."""
    fit = Fit(
        estimate=pd.Series(estimate, names, dtype=float),
        covariance=pd.DataFrame(covariance, names, names, dtype=float),
        monte_carlo_error=None
        if monte_carlo_error is None
        else pd.Series(monte_carlo_error, names),
        replicates=None if replicates is None else pd.DataFrame(replicates, columns=names),
        **rest,
    )
    if not fit.converged:
        warn(f"The fit by {fit.method} did not converge. {fit.message}")
    return fit
