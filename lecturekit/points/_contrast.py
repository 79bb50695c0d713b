"""Minimum contrast, for any model whose K or pair correlation is known."""

import dataclasses
from collections.abc import Collection
from concurrent.futures import Executor
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
import xarray as xr

from lecturekit.core import loops, validate
from lecturekit.core.fit import Fit, make_fit
from lecturekit.core.pattern import PointPattern, TooFewPointsError, as_pattern
from lecturekit.core.types import Floats, Seed
from lecturekit.core.window import Window
from lecturekit.points._correlations import pair_correlation
from lecturekit.points._k_function import k_function

_STEPS = 256
_RANGE = np.log(1e4)  # how far a parameter may move from its start


def fit_minimum_contrast(
    pattern: PointPattern,
    model: Any,
    *,
    statistic: str = "k_function",
    r_min: float = 0.0,
    r_max: float | None = None,
    power: float = 0.25,
    fixed: Collection[str] = (),
    simulations: int = 99,
    rng: Seed = None,
    executor: Executor | None = None,
    progress: bool = True,
) -> Fit:
    r"""Fit a model by bringing its K or pair correlation close to the estimated one.

    It minimizes :math:`\int (\hat T(r)^q - T_\theta(r)^q)^2\, dr` (Diggle, 1983). A parameter that
    the curve does not depend on, such as the mean number of offspring, is then chosen to give the
    pattern's intensity. If there is none, a misfit in the intensity is added to the contrast.

    Parameters
    ----------
    pattern : PointPattern
        The data.
    model : class or model
        :class:`Thomas`, :class:`MaternCluster` or :class:`MaternHardCore`; or, as a start, any
        frozen dataclass with ``simulate``, ``mean_intensity`` and the method named by `statistic`.
        Its positive float fields are the parameters.
    statistic : {"k_function", "pair_correlation"}
        The curve T, estimated with the isotropic correction.
    r_min, r_max : float
        The range of the integral; by default up to a quarter of the window's shorter side. The
        estimate depends on it, so try several.
    power : float
        q. A small one evens out the noise of K over r.
    fixed : list of str
        Parameters that keep the values of `model`.
    simulations : int
        Standard errors are the spread of the estimates from this many simulations of the fitted
        model: a parametric bootstrap. With 0 they are NaN.
    rng, executor, progress
        As for :func:`envelope`.

    Examples
    --------
    >>> fit = lk.points.fit_minimum_contrast(lk.datasets.redwood(), lk.points.Thomas, simulations=0)
    >>> round(fit.model.parents), round(fit.model.sd, 3)
    (24, 0.047)
    """
    window = as_pattern(pattern, at_least=2).window
    statistic = validate.choice("statistic", statistic, ("k_function", "pair_correlation"))
    r_max = min(window.sides) / 4 if r_max is None else validate.positive("r_max", r_max)
    if validate.number("r_min", r_min, minimum=0) >= r_max:
        raise ValueError(f"r_min must be below r_max ({r_max:g}), but is {r_min}.")
    simulations = validate.size("simulations", simulations, each=200)
    if isinstance(model, type) and hasattr(model, "_guess") and not fixed:
        model = model._guess(pattern.intensity, r_max)
    if (
        isinstance(model, type)
        or not dataclasses.is_dataclass(model)
        or not hasattr(model, statistic)
    ):
        raise TypeError(
            f"model must be a class such as lk.points.Thomas, or a model with a method {statistic} "
            f"(and with values, if some are fixed), but is {model!r}."
        )
    names = [
        f.name
        for f in dataclasses.fields(model)
        if isinstance(v := getattr(model, f.name), float) and v > 0
    ]
    names = np.array(names)[validate.not_fixed(fixed, names)].tolist()
    r = r_min + (r_max - r_min) * (np.arange(_STEPS) + 0.5) / _STEPS
    if (power := validate.positive("power", power)) > 10:
        raise ValueError(f"power must be at most 10, but is {power:g}. The usual one is 0.25.")
    contrast = _Contrast(model, names, statistic, r, power, window)
    fitted, observed, converged = contrast.fit(pattern, wide=True)

    covariance, message, good = np.full((len(names),) * 2, np.nan), "", np.empty(0)
    if not converged:
        message = "The best curve lies at a limit of the model, which may not suit this pattern."
    elif simulations > 1:
        again = dataclasses.replace(contrast, start=fitted)
        options: dict[str, Any] = {"rng": rng, "executor": executor, "progress": progress}
        refits = np.array(loops.repeat(again, simulations, unit="simulations", **options))
        good = refits[~np.isnan(refits[:, 0])]
        if len(good) > 1:
            covariance = np.atleast_2d(np.cov(good.T))
        if len(good) < simulations:
            lost = f"{simulations - len(good)} of {simulations} refits"
            message = f"The standard errors leave out {lost} that ran to a limit."
    observed["fitted"] = ("r", getattr(fitted, statistic)(r))
    return make_fit(
        names,
        [getattr(fitted, name) for name in names],
        covariance,
        replicates=good if len(good) else None,
        model=fitted,
        method="minimum contrast",
        converged=converged,
        message=message,
        _details=observed,
    )


@dataclass(frozen=True)
class _Contrast:
    start: Any
    names: list[str]
    statistic: str
    r: Floats
    power: float
    window: Window

    def __call__(self, rng: np.random.Generator) -> list[float]:
        """One replicate of the bootstrap."""
        try:
            model, _, converged = self.fit(self.start.simulate(self.window, rng=rng), wide=False)
        except TooFewPointsError:
            converged = False
        return [getattr(model, name) if converged else np.nan for name in self.names]

    def fit(self, pattern: PointPattern, wide: bool) -> tuple[Any, xr.Dataset, bool]:
        """The model, the observed curve, and whether it converged. `wide` tries many starts."""
        from scipy.optimize import least_squares

        if self.statistic == "k_function":
            observed = k_function(pattern, self.r)
        else:
            observed = pair_correlation(pattern, self.r, correct_origin=True)
        target = observed.estimate.values**self.power
        size = (observed.poisson.values**self.power).mean()
        here = self._curve(self.start)
        shaping = [
            n
            for n in self.names
            if not np.allclose(self._curve(self._scaled(self.start, {n: 0.5})), here, 1e-12, 0)
        ]

        def misfit(logs: Floats) -> Floats:
            model = self._scaled(self.start, dict(zip(shaping, logs, strict=True)))
            gaps = (self._curve(model) - target) / size
            if len(shaping) < len(self.names):
                return gaps
            excess = np.log(max(model.mean_intensity / pattern.intensity, 1e-300))
            return np.append(gaps, np.sqrt(len(gaps)) * excess)

        model, converged = self.start, True
        if shaping:
            trials = (-2.0, -1, 0, 1, 2) if wide and len(shaping) < 4 else (0.0,)
            grid = np.array(list(product(trials, repeat=len(shaping))))
            starts = sorted(grid, key=lambda logs: float(np.square(misfit(logs)).sum()))[:3]
            options = {"bounds": (-_RANGE, _RANGE), "xtol": 1e-10, "ftol": 1e-10}
            found = [least_squares(misfit, start, **options) for start in starts]
            best = min(found, key=lambda result: result.cost)
            model = self._scaled(self.start, dict(zip(shaping, best.x, strict=True)))
            # At a limit, some direction in the parameters no longer moves the curve.
            stiffness = np.linalg.svd(best.jac, compute_uv=False)[-1] / np.sqrt(len(self.r))
            converged = bool(np.abs(best.x).max() < _RANGE - 0.1 and stiffness > 1e-4)
        for name in [name for name in self.names if name not in shaping][:1]:
            slope = np.log(self._scaled(model, {name: 1.0}).mean_intensity / model.mean_intensity)
            if slope != 0:
                model = self._scaled(
                    model, {name: np.log(pattern.intensity / model.mean_intensity) / slope}
                )
        return model, observed, converged

    def _curve(self, model: Any) -> Floats:
        with np.errstate(over="ignore"):
            return np.clip(getattr(model, self.statistic)(self.r), 0, 1e100) ** self.power

    @staticmethod
    def _scaled(model: Any, logs: dict[str, float]) -> Any:
        return dataclasses.replace(
            model, **{n: float(getattr(model, n) * np.exp(v)) for n, v in logs.items()}
        )
