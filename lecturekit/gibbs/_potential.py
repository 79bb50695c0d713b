"""The pair potential as a step function, by Heikkinen and Penttinen's Bayesian smoothing."""

import math
from typing import Any

import numpy as np
import xarray as xr

from lecturekit import mcmc
from lecturekit.core import blas, streams, validate
from lecturekit.core.feedback import Progress, warn
from lecturekit.core.pattern import PointPattern, as_pattern
from lecturekit.core.types import Booleans, Floats, Seed
from lecturekit.gibbs._pair_counts import pair_counts
from lecturekit.gibbs._pairwise import Multiscale
from lecturekit.gibbs._smoothing_prior import SmoothingPrior

_MOST_TRIALS, _MOST_PIVOTS = 15, 8
_LONGEST_STEP = 2.0  # in log h; a noisy Hessian can ask for much more


def pair_potential(
    pattern: PointPattern,
    radius: float,
    *,
    steps: int = 30,
    smoothing: float = 0.01,
    periodic: bool | None = None,
    draws: int = 1000,
    thin: int | None = None,
    confidence: float = 0.95,
    rng: Seed = None,
    progress: bool = True,
) -> xr.Dataset:
    r"""Estimate the interaction function :math:`h = e^{-\phi}` of a pairwise process.

    The model is :class:`Multiscale` with equal steps, given the number of points, and the estimate
    is the posterior mode under a :class:`SmoothingPrior` (Heikkinen and Penttinen, 1999):

    1. From the Poisson approximation, Marquardt's algorithm approaches the maximum likelihood
       estimate, with gradient and Hessian from simulations. It stops when the gradient's
       :math:`\chi^2` is below its 95th percentile, or below three times that with two refusals in
       a row, or after 15 trials. A step with no pairs is 0.
    2. Each such step is set to half of the next one.
    3. The same algorithm approaches the posterior mode.
    4. The last simulation gives a Monte Carlo likelihood, and the posterior is maximized with it.
       If its importance weights do not reach the top, it is simulated again from where they end.

    Smoothing has a bias. At the paper's value, the default, the mode lies 0.1 to 0.2 above the true
    h along its rise. The band shows the posterior's spread, and does not allow for that bias.

    Parameters
    ----------
    pattern : PointPattern
        The data.
    radius : float
        Beyond it, h is taken to be 1. Choose it generously.
    steps : int
        The number of steps.
    smoothing : float
        The prior variance of a jump of h: smaller is smoother. ``inf`` gives maximum likelihood.
    periodic : bool, optional
        Whether to wrap the window into a torus; by default, if it is a rectangle.
    draws, thin : int
        The length of each simulation, and the proposals between its draws: by default two for
        every three points. A tenth as many again are burn-in.
    confidence : float
        The posterior probability of the band at each r, by the curvature in log h at the mode.
    rng : int, numpy.random.Generator or None
        The source of randomness.
    progress : bool
        Show a bar if the call takes over a second.

    Returns
    -------
    xarray.Dataset
        Over ``r``, the steps' midpoints: ``interaction``, the band's ``lower`` and ``upper``, and
        the observed ``pairs``. The coordinate ``radii`` holds the steps' ends. Over ``trial``:
        the ``iterates`` of h, each with its ``stage`` (1, 3 or 4), its ``chi_squared``, and
        whether it was ``accepted``. If the search fails, it warns and ``attrs["converged"]`` is 0.

    Examples
    --------
    >>> h = lk.gibbs.pair_potential(lk.datasets.swedishpines(), 15, steps=6, smoothing=0.1, rng=1)
    >>> bool(h.interaction[0] < 0.5 < h.interaction[-1])
    True
    """
    window, n = as_pattern(pattern, at_least=2).window, len(pattern)
    steps = validate.count("steps", steps, minimum=1)
    confidence = validate.fraction("confidence", confidence)
    radii = validate.positive("radius", radius) * np.arange(1, steps + 1) / steps
    draws = validate.size("draws", draws, minimum=max(100, 4 * steps))
    thin = max(2 * n // 3, 20) if thin is None else validate.count("thin", thin, minimum=1)
    prior = (
        None
        if validate.is_infinity(smoothing)
        else SmoothingPrior(validate.positive("smoothing", smoothing))
    )
    periodic = window.is_rectangle if periodic is None else periodic
    if not isinstance(periodic, bool | np.bool_):
        raise TypeError(f"periodic must be True, False or None, not a {type(periodic).__name__}.")
    with Progress(None, "runs", progress) as bar, blas.one_thread():
        search = _Search(pattern, radii, periodic, draws, thin, streams.generator(rng), bar)
        pairs = search.observed
        if not pairs.any():
            raise ValueError(f"No two points lie within the radius {radius:g}: raise it.")
        expected = np.pi * n**2 * np.diff(radii**2, prepend=0) / (2 * window.area)
        with np.errstate(divide="ignore"):
            theta, sample = search.marquardt(np.log(pairs / expected), None, stage=1)
        if prior is not None:
            for i in np.flatnonzero(pairs == 0)[::-1]:
                theta[i] = np.append(theta, 0)[i + 1] - math.log(2)
            theta, sample = search.marquardt(theta, prior, stage=3)
        theta, error, converged = search.finish(theta, sample, prior)
    if not converged:
        warn(
            "The pair potential did not converge: the simulations never matched the data. "
            f"There may be too few draws ({draws:,}): raise draws, or thin. If that fails, the "
            "pattern may be clustered, which pairwise models do not suit."
        )
    from scipy.special import ndtri

    half, units = ndtri((1 + confidence) / 2) * error, {"units": window.unit} if window.unit else {}
    stages, iterates, merits, accepted = map(np.array, zip(*search.trials, strict=True))
    return xr.Dataset(
        {
            "interaction": ("r", np.exp(theta), {"long_name": "interaction h(r)"}),
            "lower": ("r", np.exp(theta - half)),
            "upper": ("r", np.exp(np.minimum(theta + half, 700))),
            "pairs": ("r", pairs.astype(int)),
            "iterates": (("trial", "r"), np.exp(iterates)),
            "stage": ("trial", stages),
            "chi_squared": ("trial", merits),
            "accepted": ("trial", accepted),
        },
        coords={
            "r": ("r", radii - radii[0] / 2, {"long_name": "distance r", **units}),
            "radii": ("r", radii),
        },
        attrs={
            "result": "pair potential",
            "smoothing": smoothing,
            "confidence": confidence,
            "converged": int(converged),
        },
    )


class _Search:
    """Simulations of the pair counts, and the climbs that use them. -inf in theta stays so."""

    def __init__(
        self,
        pattern: PointPattern,
        radii: Floats,
        periodic: bool,
        draws: int,
        thin: int,
        rng: np.random.Generator,
        bar: Progress,
    ) -> None:
        self._pattern, self._radii, self._periodic = pattern, radii, periodic
        self._draws, self._thin, self._rng, self._bar = draws, thin, rng, bar
        self.trials: list[tuple[int, Floats, float, bool]] = []
        self.observed = pair_counts(self._chain(0 * radii), radii, 1, 0)[0]

    def marquardt(self, theta: Floats, prior: Any, stage: int) -> tuple[Floats, Floats]:
        from scipy.special import chdtri

        free, sample = np.isfinite(theta), self._sample(theta)
        errors = np.nan_to_num([mcmc.standard_error(column) for column in sample.T[free]])
        # A count that hardly varied at the start would otherwise demand an impossible precision.
        noise = np.maximum(errors**2, np.maximum(self.observed[free], 0.1) / self._draws)
        _, gradient, information, _ = self._expand(theta, theta, sample, prior)
        merit, damping = float(gradient**2 @ (1 / noise)), 1e-3
        self.trials.append((stage, theta.copy(), merit, True))
        for _ in range(_MOST_TRIALS):
            # A step inherits one run's noise and is judged by another's, so the merit can stall
            # at twice its ideal level.
            stalled = not self.trials[-1][3] and not self.trials[-2][3]
            if merit <= chdtri(free.sum(), 0.05) * (3 if stalled else 1):
                break
            trial = _moved(theta, free, _newton_step(information, gradient, damping))
            new_sample = self._sample(trial)
            _, new_gradient, new_information, _ = self._expand(trial, trial, new_sample, prior)
            new_merit = float(new_gradient**2 @ (1 / noise))
            self.trials.append((stage, trial.copy(), new_merit, new_merit < merit))
            damping *= 0.1 if new_merit < merit else 10
            if new_merit < merit:
                theta, sample, merit = trial, new_sample, new_merit
                gradient, information = new_gradient, new_information
        return theta, sample

    def finish(self, theta: Floats, sample: Floats, prior: Any) -> tuple[Floats, Floats, bool]:
        """The mode, its standard deviations, and whether it was found."""
        free, converged = np.isfinite(theta), False
        for attempt in range(_MOST_PIVOTS):
            pivot, sample = theta, self._sample(theta) if attempt else sample
            value, gradient, information, share = self._expand(theta, pivot, sample, prior)
            for _ in range(60):
                step = _newton_step(information, gradient, 0)
                if gradient @ step < 1e-6:
                    converged = share > 0.5
                    break
                for _ in range(20):
                    new = self._expand(trial := _moved(theta, free, step), pivot, sample, prior)
                    if new[0] > value and new[3] > 0.2:
                        break
                    step = step / 2
                else:
                    break
                theta, (value, gradient, information, share) = trial, new
            self.trials.append((4, theta, np.nan, True))
            if converged:
                break
        error = np.full(len(theta), np.nan)
        error[free] = np.sqrt(np.diag(np.linalg.inv(_positive(information))))
        return theta, error, converged

    def _expand(
        self, theta: Floats, pivot: Floats, sample: Floats, prior: Any
    ) -> tuple[float, Floats, Floats, float]:
        """The log posterior, its gradient and information, and the weights' effective share."""
        free = np.isfinite(theta)
        excess = (sample - self.observed)[:, free]
        logs = excess @ (theta[free] - pivot[free])
        weights = np.exp(logs - logs.max())
        value, weights = -logs.max() - math.log(weights.mean()), weights / weights.sum()
        gradient = -weights @ excess
        information = (excess + gradient).T * weights @ (excess + gradient)
        if prior is not None:
            value, gradient = value + prior.log_density(theta), gradient + prior.gradient(theta)
            information -= prior.hessian(theta)
        return value, gradient, information, 1 / (weights @ weights) / len(weights)

    def _chain(self, theta: Floats) -> Any:
        model = Multiscale(1, tuple(self._radii), tuple(np.exp(theta)))
        data, options = self._pattern, {"periodic": self._periodic, "rng": self._rng}
        return model.chain(data.window, n=len(data), start=data, **options)  # type: ignore[arg-type]

    def _sample(self, theta: Floats) -> Floats:
        chain = self._chain(theta)
        chain.advance(self._draws * self._thin // 10, progress=False)
        sample = pair_counts(chain, self._radii, self._draws, self._thin)
        self._bar.update()
        return sample


def _positive(information: Floats) -> Floats:
    """Far from the mode, the prior's curvature can have the wrong sign."""
    values, vectors = np.linalg.eigh(information)
    return vectors * np.maximum(np.abs(values), 1e-3) @ vectors.T


def _newton_step(information: Floats, gradient: Floats, damping: float) -> Floats:
    matrix = _positive(information)
    step = np.linalg.solve(matrix + damping * np.diag(np.diag(matrix)), gradient)
    return step * min(1, _LONGEST_STEP / max(np.abs(step).max(), 1e-300))


def _moved(theta: Floats, free: Booleans, step: Floats) -> Floats:
    moved = theta.copy()
    moved[free] += step
    return moved
