"""An Ising image beside its Monte Carlo likelihood and its pseudolikelihood."""

from functools import cache

import numpy as np
import xarray as xr

from lecturekit import mcmc, mrf
from lecturekit.core.types import Floats
from lecturekit.plotting import COLORS, plot
from lecturekit.widgets import _controls
from lecturekit.widgets._controller import Controller
from lecturekit.widgets._pictures import add_graph, figure_png, new_figure

_FORM = mrf.Ising(0, boundary="free")
_BETAS = np.arange(-50, 351) / 500
_LEAST_EFFECTIVE_SIZE = 50


def likelihood(beta: float = 0.3, *, pivot: float = 0.25, seed: int = 0) -> Controller:
    """Estimate the `beta` of a small Ising image, and see how far a run at `pivot` reaches.

    ``model`` is the true :class:`lecturekit.mrf.Ising`, and ``image`` the data. ``result`` is a
    Dataset over ``beta``: the Monte Carlo ``log_likelihood`` relative to the pivot, its
    ``effective_sample_size``, and whether that is enough for it to be ``trusted``; and, each
    relative to its highest value, the ``log_pseudolikelihood`` and a ``reference`` log likelihood
    from many pivots.
    """
    return _LikelihoodController(beta, pivot, seed)


class _LikelihoodController(Controller):
    def __init__(self, beta: float, pivot: float, seed: int) -> None:
        controls = {
            "beta": _controls.slider("true beta", beta, 0, 0.6, 0.01),
            "pivot": _controls.slider("pivot", pivot, 0, 0.6, 0.01),
            "draws": _controls.dropdown("draws", (100, 300, 1000, 3000, 10_000), 1000),
            "size": _controls.dropdown("size", (8, 16, 32), 16),
            "seed": _controls.seed(seed),
        }
        super().__init__(
            controls,
            alt="An Ising image, and its Monte Carlo log likelihood, which holds near the pivot",
            width=800,
            book=("pivot", [k / 20 for k in range(13)]),
        )
        self._figure = new_figure(8, 3.9)
        self._map = self._figure.add_axes((0.01, 0.25, 0.29, 0.62))
        self._graph = add_graph(self._figure, (0.40, 0.13, 0.58, 0.72))
        self._update(None)

    def _update(self, changed: str | None) -> None:
        beta, pivot, draws, size, seed = self._values().values()
        if changed not in ("pivot", "draws"):
            self.model = mrf.Ising(beta, boundary="free")
            self.image = self.model.simulate((size, size), rng=seed, progress=False)
        observed = _FORM.statistics(self.image)["agreement"]
        # Not the image's own seed, or the run could repeat it.
        simulated = _agreements(size, pivot, draws, np.random.default_rng([seed, 1]))
        curve = _curve(observed, [simulated], [pivot], _BETAS)
        reference = _BETAS * observed - _log_constants(size)
        pseudo = _log_pseudolikelihood(self.image.values)
        self.result = curve.assign(
            trusted=curve.effective_sample_size >= _LEAST_EFFECTIVE_SIZE,
            reference=("beta", reference - reference.max()),
            log_pseudolikelihood=("beta", pseudo - pseudo.max()),
        )
        self._draw(pivot)

    def _draw(self, pivot: float) -> None:
        self._map.clear()
        plot(self.image, self._map, ticks=False, title=f"true β = {self.model.beta:.2f}")
        result, ax = self.result, self._graph
        low, high = _BETAS[result.trusted.values][[0, -1]]
        # A run gives only differences, so its curve is hung on the reference at the pivot.
        level = np.interp(pivot, _BETAS, result.reference)
        ax.clear()
        ax.plot(_BETAS, result.log_likelihood + level, color=COLORS[0], lw=2.5, label="one pivot")
        ax.plot(_BETAS, result.reference, color="black", lw=1, label="many pivots (reference)")
        ax.plot(
            _BETAS, result.log_pseudolikelihood, "--", color=COLORS[1], label="pseudolikelihood"
        )
        ax.axvspan(low, high, color=COLORS[5], alpha=0.25, lw=0, label="weights can be trusted")
        ax.plot(pivot, level, "o", color=COLORS[0], ms=8)
        ax.axvline(self.model.beta, color="gray", ls=":")
        depth = -float(result.reference.min())
        ax.set(xlim=_BETAS[[0, -1]], ylim=(-1.05 * depth, 0.3 * depth))
        ax.set(xlabel="β", ylabel="log likelihood, less its maximum")
        ax.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2, fontsize=9, frameon=False)
        caption = (
            f"Maxima: one pivot {_top(result.log_likelihood)} · many pivots "
            f"{_top(result.reference)} · pseudolikelihood {_top(result.log_pseudolikelihood)}. "
            f"The effective sample size is at least {_LEAST_EFFECTIVE_SIZE} from {low:.2f} to "
            f"{high:.2f}."
        )
        self._show(figure_png(self._figure), caption)


def _agreements(size: int, beta: float, draws: int, rng: np.random.Generator) -> Floats:
    return mrf.family(_FORM, (size, size)).sample([beta, 0], draws, rng=rng)[:, 0]


def _curve(
    observed: float, samples: list[Floats], pivots: list[float], betas: Floats
) -> xr.Dataset:
    """Without the guard, since the point is to see the curve go wrong."""
    unguarded = mcmc.MonteCarloLikelihood(observed, samples, pivots, least_effective_size=0)
    return unguarded.curve(betas, name="beta")


@cache
def _log_constants(size: int) -> Floats:
    """log Z along the axis, up to a constant. It is the same for every image of a size."""
    from scipy.interpolate import CubicSpline

    rng, pivots = np.random.default_rng(0), np.linspace(_BETAS[0], _BETAS[-1], size + 1).tolist()
    samples = [_agreements(size, pivot, 24_000 // size, rng) for pivot in pivots]
    knots = _BETAS[::10]  # each value is a pass over all the draws, and the curve is smooth
    return CubicSpline(knots, -_curve(0, samples, pivots, knots).log_likelihood.values)(_BETAS)


def _log_pseudolikelihood(spins: Floats) -> Floats:
    x = np.pad(spins, 1)
    sums = x[:-2, 1:-1] + x[2:, 1:-1] + x[1:-1, :-2] + x[1:-1, 2:]
    votes, counts = np.unique(spins * sums, return_counts=True)
    return -np.logaddexp(0, -2 * np.outer(_BETAS, votes)) @ counts


def _top(curve: xr.DataArray) -> str:
    best = int(curve.values.argmax())
    return f"{_BETAS[best]:.3f}" if 0 < best < len(_BETAS) - 1 else "none in view"
