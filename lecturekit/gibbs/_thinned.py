"""A Markov point process of which each point is seen with a probability that varies."""

import math
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from lecturekit import points
from lecturekit.core import importance, streams, validate
from lecturekit.core.fit import Fit, make_fit
from lecturekit.core.importance import Term
from lecturekit.core.intensity import values_at
from lecturekit.core.pattern import PointPattern, as_pattern
from lecturekit.core.types import Floats, Seed
from lecturekit.core.window import Window
from lecturekit.gibbs._fit import Likelihood, first_guess
from lecturekit.gibbs._model import MarkovProcess, as_model
from lecturekit.gibbs._pseudolikelihood import Parameters


def fit_thinned(
    pattern: PointPattern,
    model: MarkovProcess,
    probability: Any = None,
    *,
    start: Mapping[str, float] | None = None,
    bandwidth: float | None = None,
    fixed: Collection[str] = (),
    margin: float = 0.0,
    periodic: bool = False,
    draws: int = 2000,
    rng: Seed = None,
    progress: bool = True,
) -> Fit:
    r"""Fit a Markov point process of which the pattern is an independent thinning.

    A point at s is kept with probability p(s). The lost points z are missing data: given the
    pattern y they form the same process with the activity :math:`\beta (1 - p)`, interacting with
    y. The likelihood is :math:`\prod p(y_i) \int \prod (1 - p(z_j)) f(y \cup z)`, and both the
    integral and the constant of f are estimated by simulation (Waagepetersen, 1997). A weak
    interaction leaves p and beta hard to tell apart, so let p reach 1 somewhere.

    Parameters
    ----------
    pattern : PointPattern
        The points that were kept.
    model : MarkovProcess
        The form and the radii of the process before thinning, with a constant beta.
    probability : float, callable or raster, optional
        p, if it is known. By default it is the kernel intensity of the pattern over its highest
        value, and the standard errors ignore that it was estimated. With `start`, it is a smooth
        function ``f(x, y, **parameters)``, whose parameters are estimated too.
    start : dict, optional
        The first value of each parameter of `probability`. It also sets that parameter's scale, so
        avoid 0 unless the parameter is of order 1.
    bandwidth : float, optional
        Of the kernel intensity; by default a quarter of the window's shorter side. A narrow kernel
        takes the interaction for thinning.
    fixed : list of str
        Parameters of the model that keep their values.
    margin : float
        The process lives on the window's bounding box widened by this much, unseen outside the
        window. With 0 it lives in the window alone.
    periodic : bool
        Wrap that rectangle into a torus.
    draws : int
        The length of the final runs, in sweeps. If p and beta are hard to tell apart, short runs
        make both kinds of error look too small.
    rng : int, numpy.random.Generator or None
        The source of randomness.
    progress : bool
        Show a bar if the call takes over a second.

    Returns
    -------
    Fit
        Its model is a :class:`lecturekit.points.Thinned`, which also simulates such patterns.

    Examples
    --------
    >>> square, keep = lk.Window.rectangle((0, 1), (0, 1)), lambda x, y: 1 - x / 2
    >>> seen = lk.points.Thinned(lk.gibbs.Strauss(400, 0.2, 0.04), keep).simulate(square, rng=1)
    >>> found = lk.gibbs.fit_thinned(seen, lk.gibbs.Strauss(1, 1, 0.04), keep, draws=400, rng=2)
    >>> bool(abs(found.estimate["gamma"] - 0.2) < 4 * found.stderr["gamma"])
    True
    """
    window = as_pattern(pattern, at_least=2).window
    draws = validate.size("draws", draws, minimum=100)
    margin = validate.number("margin", margin, minimum=0)
    parameters = Parameters(pattern, as_model(model), 0, None, fixed)
    if not isinstance(model.beta, float):
        raise ValueError("The process before thinning must have a constant beta.")
    if probability is None:
        if start is not None:
            raise ValueError("start holds the parameters of probability, which is not given.")
        sd = min(window.sides) / 4 if bandwidth is None else bandwidth
        probability = points.kernel_intensity(pattern, sd, progress=progress)
        probability = (probability / probability.max()).rename("probability")
        probability.attrs.pop("units", None)
    surface = _Surface(probability, {} if start is None else start, window)
    left, bottom, right, top = window.bounds
    wide = Window.rectangle((left - margin, right + margin), (bottom - margin, top + margin))
    data = PointPattern(pattern.xy, wide if margin else window)
    runs = _Runs(data, parameters, surface, periodic, streams.generator(rng))
    theta = np.r_[first_guess(pattern, parameters, False).theta, surface.first]
    size = len(parameters.names)
    if parameters.terms and (kept := surface.at(surface.first, pattern.xy).mean()) > 0:
        if kept < 0.01:
            raise ValueError(
                f"probability averages {kept:.2g} at the points. Below 0.01 the lost points are "
                "too many to simulate, and the kept ones show almost no interaction."
            )
        theta[0] -= math.log(kept)
    if not runs.likelihood.allowed(theta[:size]):
        theta[len(parameters.terms) : size] = -0.1
    if not runs.allowed(theta):
        raise ValueError(
            "probability must lie in [0, 1], and be above 0 at every point of pattern."
        )
    best = importance.climb(runs, theta, draws, runs.allowed, progress=progress)
    estimate, slopes = parameters.reported(best.theta[:size])
    scale = np.r_[np.diag(slopes), surface.units]
    return make_fit(
        parameters.names + surface.names,
        np.r_[estimate, best.theta[size:] * surface.units],
        best.covariance * np.outer(scale, scale),
        monte_carlo_error=best.monte_carlo_error * scale,
        model=points.Thinned(parameters.model(best.theta[:size]), surface.of(best.theta[size:])),
        method="Monte Carlo likelihood with missing points",
        converged=best.converged,
        message=""
        if best.converged
        else "The top may lie at the edge of what is allowed (no repulsion, or p above 1), or the "
        "data cannot tell the parameters apart. Hold one fixed, or raise draws.",
    )


@dataclass(frozen=True)
class _WithParameters:
    function: Callable[..., Any]
    parameters: dict[str, float]

    def __call__(self, x: Floats, y: Floats) -> Any:
        return self.function(x, y, **self.parameters)


class _Surface:
    """p as a function of its parameters, each in units of its first value. It is 0 outside."""

    def __init__(self, probability: Any, start: Mapping[str, float], window: Window) -> None:
        if not isinstance(start, Mapping):
            raise TypeError(f"start must be a dict, such as {{'slope': 1.0}}, but is {start!r}.")
        if start:
            validate.function("probability", probability, "f(x, y, **start)")
        self._probability, self._window, self.names = probability, window, list(start)
        values = np.array([validate.number(name, start[name]) for name in start])
        self.units = np.where(values == 0, 1.0, np.abs(values))
        self.first = values / self.units

    def of(self, psi: Floats) -> Any:
        values = dict(zip(self.names, (psi * self.units).tolist(), strict=True))
        return _WithParameters(self._probability, values) if values else self._probability

    def at(self, psi: Floats, xy: Floats) -> Floats:
        values, seen = np.zeros(len(xy)), self._window.contains(xy)
        values[seen] = values_at("probability", self.of(psi), xy[seen], self._window)
        return values


class _Runs:
    """Draws of the lost points given the pattern, and of the whole process."""

    def __init__(
        self,
        data: PointPattern,
        parameters: Parameters,
        surface: _Surface,
        periodic: bool,
        rng: np.random.Generator,
    ) -> None:
        self._data, self._surface, self._periodic, self._rng = data, surface, periodic, rng
        self._size = len(parameters.names)
        self.likelihood = Likelihood(data, parameters, periodic, None)
        self._probes = np.vstack([data.xy, data.window.sample(4000, rng=0)])
        self._lost: Any = None
        self._whole: Any = data

    def allowed(self, theta: Floats) -> bool:
        try:
            p = self._surface.at(theta[self._size :], self._probes)
        except ValueError:
            return False
        sound = p.max() <= 1 and p[: len(self._data)].min() > 0
        return bool(sound and self.likelihood.allowed(theta[: self._size]))

    def __call__(self, pivot: Floats, draws: int) -> list[Term]:
        size, data, surface = self._size, self._data, self._surface
        model = self.likelihood.model(pivot[:size])
        options: dict[str, Any] = {"periodic": self._periodic, "rng": self._rng}

        def loss(psi: Floats, xy: Floats) -> Floats:
            return np.maximum(1 - surface.at(psi, xy), 1e-300)

        def activity(x: Floats, y: Floats) -> Floats:
            return model.beta * loss(pivot[size:], np.column_stack([x, y]))

        seen = self._record(model.chain(data.window, start=data, **options), 1, 0)[0]
        whole = model.chain(data.window, start=self._whole, **options)
        lost = model._with(activity, {}).chain(data.window, given=data, start=self._lost, **options)
        sweep = 3 * max(len(self._whole), len(data))
        prior, _ = self._record(whole, draws, sweep)
        hidden, places = self._record(lost, draws, sweep)
        self._whole, self._lost = whole.state, lost.state
        owner, xy = np.repeat(np.arange(draws), list(map(len, places))), np.concatenate(places)

        def given_data(theta: Floats) -> Floats:
            logs, psi = (hidden + seen) @ theta[:size], theta[size:]
            if len(psi):
                logs += np.bincount(owner, np.log(loss(psi, xy)), draws)
                logs += np.log(surface.at(psi, data.xy)).sum()
            return logs

        return [Term(1, given_data), Term(-1, lambda theta: prior @ theta[:size])]

    def _record(self, chain: Any, draws: int, sweep: int) -> tuple[Floats, list[Floats]]:
        chain.advance(50 * sweep, progress=False)
        rows, places = [], []
        for _ in range(draws):
            chain.advance(sweep, progress=False)
            rows.append(list(self.likelihood.statistics(chain).values()))
            places.append(chain._free().copy())
        return np.array(rows), places
