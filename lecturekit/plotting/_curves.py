"""Summaries, envelopes, traces and other curves."""

from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator

from lecturekit.core.fit import Fit
from lecturekit.plotting._style import BAND, COLORS, GRAY, INK, label_of, plain


def draw_summary(
    summary: xr.Dataset,
    ax: Axes,
    *,
    centered: bool = False,
    label: str = "estimate",
    color: Any = None,
) -> None:
    base = summary.poisson if centered else 0
    reference = plain(summary.attrs.get("reference", "Poisson"))
    if reference not in [line.get_label() for line in ax.lines]:
        ax.plot(summary.r, summary.poisson - base, "--", color=GRAY, lw=1, label=reference)
    ax.plot(summary.r, summary.estimate - base, color=color, label=plain(label))
    name = summary.estimate.attrs.get("long_name", "estimate")
    if centered:
        name += " \N{MINUS SIGN} " + ("r" if name == "L(r)" else "Poisson value")
    ax.set(xlabel=label_of(summary.r), ylabel=label_of(summary.estimate, name))
    ax.legend()


def draw_envelope(envelope: xr.Dataset, ax: Axes, *, centered: bool = False) -> None:
    r = envelope[envelope.observed.dims[0]]
    base = envelope.central if centered else 0
    observed, lower, upper = (envelope[name] - base for name in ("observed", "lower", "upper"))
    band = f"{100 * (1 - envelope.level):.4g}% {envelope.kind} envelope"
    if len(r) == 1:
        ax.vlines(r, lower, upper, color=BAND, lw=20, label=band, zorder=0)
    else:
        ax.fill_between(r, lower, upper, color=BAND, lw=0, label=band)
    ax.plot(r, envelope.central - base, "--", color=GRAY, lw=1, label="mean simulation")
    ax.plot(r, observed, color=INK, marker="o" if len(r) == 1 else None, label="observed")
    outside = (observed < lower) | (observed > upper)
    if outside.any():
        ax.plot(r[outside], observed[outside], ".", color=COLORS[1], ms=5, label="outside")
    name = envelope.observed.attrs.get("long_name", "statistic")
    name += " \N{MINUS SIGN} mean" if centered else ""
    ax.set(xlabel=label_of(r), ylabel=label_of(envelope.observed, name))
    ax.set_xscale(r.attrs.get("scale", "linear"))
    ax.set_title(f"global test: p = {float(envelope.p_value):.3g}")
    ax.legend()


def draw_curve(
    curve: xr.DataArray, ax: Axes, *, label: str | None = None, color: Any = None
) -> None:
    """A variable over one dimension, or one line for each chain."""
    along = next(dim for dim in curve.dims if dim != "chain")
    lines = curve.transpose(along, ...).values.reshape(curve.sizes[along], -1)
    for k, line in enumerate(lines.T):
        name = label if label is not None and k == 0 else None
        width = 0.8 if along == "draw" else 1.5
        ax.plot(curve[along], line, color=color, lw=width, label=name and plain(name))
    kind = curve.attrs.get("result")
    ax.set(
        xlabel=label_of(curve[along]), ylabel=kind if kind == "autocorrelation" else label_of(curve)
    )
    if kind == "total variation":
        ax.set_yscale("log")
    if label is not None:
        ax.legend()


def draw_curves(curves: xr.Dataset, ax: Axes) -> None:
    """All variables of a Dataset on one Axes."""
    names = curve_names(curves)
    for k, name in enumerate(names):
        draw_curve(
            curves[name], ax, label=str(name).replace("_", " "), color=COLORS[k % len(COLORS)]
        )
    if len(names) > 1 and curves.attrs.get("result") != "autocorrelation":
        ax.set_ylabel(plain(curves.attrs.get("long_name", "value")))


def curve_names(curves: xr.Dataset) -> list[Any]:
    return [name for name in curves if len(set(curves[name].dims) - {"chain"}) == 1]


def draw_likelihood(
    curve: xr.Dataset, ax: Axes, *, label: str | None = None, color: Any = None
) -> None:
    draw_curve(curve.log_likelihood, ax, label=label, color=color)


def draw_fit(fit: Fit, ax: Axes) -> None:
    """Each estimate with two standard errors to either side."""
    rows = np.arange(len(fit.estimate))
    ax.errorbar(fit.estimate, rows, xerr=2 * fit.stderr, fmt="o", capsize=3)
    ax.set_yticks(rows, [plain(name) for name in fit.estimate.index])
    ax.set(ylim=(len(rows) - 0.5, -0.5), xlabel="estimate ± 2 standard errors")


def draw_test(test: xr.Dataset, ax: Axes) -> None:
    """The statistic against its chi-squared law."""
    from scipy.stats import chi2

    law, statistic = chi2(int(test.degrees_of_freedom)), float(test.statistic)
    grid = np.linspace(law.ppf(0.1), max(law.ppf(0.999), 1.1 * statistic), 400)
    ax.fill_between(grid, law.pdf(grid), color=BAND, label="if the null model is true")
    ax.axvline(statistic, color=INK, label="observed")
    ax.set(xlabel="statistic", ylabel="density", title=f"p = {float(test.p_value):.3g}")
    ax.legend()


def draw_matrix(chain: Any, ax: Axes) -> None:
    """A finite chain's transition matrix."""
    picture = ax.imshow(chain.matrix, cmap="Blues", norm="log" if len(chain.matrix) > 20 else None)
    ax.figure.colorbar(picture, ax=ax, label="transition probability")
    ax.set(xlabel="to state", ylabel="from state")
    ax.locator_params(integer=True)


def draw_contrast(fit: Fit, ax: Axes, *, centered: bool = False) -> None:
    """The estimated curve, and the fitted model's."""
    curves = fit._details
    draw_summary(curves, ax, centered=centered, color=INK)
    ax.plot(curves.r, curves.fitted - centered * curves.poisson, color=COLORS[1], label="fitted")
    ax.legend()


def draw_simulated_test(test: xr.Dataset, ax: Axes) -> None:
    ax.hist(test.simulated, 20, color=BAND, label="simulated")
    ax.axvline(float(test.statistic), color=INK, label="observed")
    ax.set(xlabel="statistic", ylabel="simulations", title=f"p = {float(test.p_value):.3g}")
    ax.legend()


def draw_bandwidth(choice: xr.Dataset, ax: Axes) -> None:
    draw_curve(choice.loss, ax)
    ax.axvline(float(choice.bandwidth), color=GRAY, ls=":")
    low, typical = float(choice.loss.min()), float(choice.loss.quantile(0.7))
    ax.set_xscale("log")
    ax.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    ax.xaxis.set_major_formatter("{x:g}")
    ax.minorticks_off()
    if typical > low:  # the narrowest kernels are so bad that they would flatten the rest
        ax.set_ylim(low - 0.1 * (typical - low), typical + 0.5 * (typical - low))


def draw_profile(profile: xr.Dataset, ax: Axes) -> None:
    draw_curve(profile.log_pseudolikelihood, ax)
    ax.axvline(float(profile.best), color=GRAY, ls=":")


def draw_pair_potential(
    estimate: xr.Dataset,
    ax: Axes,
    *,
    band: bool = True,
    label: str | None = None,
    color: Any = None,
) -> None:
    draw_curve(estimate.interaction, ax, label=label, color=color)
    ax.axhline(1, color=GRAY, ls="--", lw=1)
    if band:  # a step with no pairs can have an enormous upper end
        upper = estimate.upper.clip(max=2 * max(float(estimate.interaction.max()), 1))
        shade = ax.lines[-2].get_color()
        ax.fill_between(estimate.r, estimate.lower, upper, color=shade, alpha=0.2, lw=0)


def draw_interaction(model: Any, ax: Axes, *, label: str | None = None, color: Any = None) -> None:
    r = xr.DataArray(np.linspace(0, 1.2 * model.reach, 601)[1:], dims="r")
    curve = xr.DataArray(model.interaction(r), {"r": r.assign_attrs(long_name="distance r")})
    labels = ax.get_xlabel()
    draw_curve(curve.assign_attrs(long_name="interaction h(r)"), ax, label=label, color=color)
    ax.set_xlabel(labels or ax.get_xlabel())  # an estimate underneath knows the unit
