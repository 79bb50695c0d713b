"""What every Markov point process can do, given its interaction."""

import dataclasses
import math
from functools import lru_cache
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np
import xarray as xr

from lecturekit.core import streams, validate
from lecturekit.core.callbacks import Callback
from lecturekit.core.intensity import values_at
from lecturekit.core.pattern import PointPattern, as_pattern
from lecturekit.core.types import Floats, Seed
from lecturekit.core.window import Window, as_window
from lecturekit.gibbs import _chain, _perfect
from lecturekit.gibbs._space import SIGNATURE, Neighbors, make_search
from lecturekit.mcmc import Chain
from lecturekit.points import Poisson


class Coefficient(NamedTuple):
    """A parameter that can be estimated: its place among the kernel's, and what it multiplies."""

    name: str
    slot: int
    statistic: str
    logged: bool = True


class MarkovProcess:
    r"""The base of a Markov point process, such as one of your own.

    The conditional intensity of a point at u, given the pattern x, is
    :math:`\lambda(u; x) = \beta(u) \exp(\text{log\_interaction})`. Write a frozen dataclass whose
    first field is ``beta`` and whose others are numbers, and give that function. It is compiled
    with numba; the model then has every method below, and works in :func:`fit`, which estimates
    the fields that do not change ``reach``.

    Attributes
    ----------
    beta : float, callable or xarray.DataArray
        The activity, in points per unit area. It may vary over the window, as the intensity of
        :class:`lecturekit.points.Poisson` may; the samplers take a function to be constant on
        each cell of a 512 x 512 grid.
    reach : float
        Points further apart than this do not interact. By default it is the field ``radius``.
    repulsive : bool
        Set it to True if one more point can never raise the conditional intensity. That allows
        perfect simulation.

    Examples
    --------
    >>> from dataclasses import dataclass
    >>> @dataclass(frozen=True)
    ... class Cone(lk.gibbs.MarkovProcess):
    ...     beta: float
    ...     height: float
    ...     radius: float
    ...
    ...     @staticmethod
    ...     def log_interaction(distances, offsets, parameters):
    ...         height, radius = parameters
    ...         return -height * np.sum(1 - distances / radius)
    >>> pattern = Cone(50, 3, 0.1).simulate(lk.Window.rectangle((0, 6), (0, 6)), rng=1)
    >>> round(lk.gibbs.fit(pattern, Cone(1, 0, 0.1)).model.height)
    3
    """

    beta: Any
    repulsive: ClassVar[bool] = False

    @staticmethod
    def log_interaction(distances: Floats, offsets: Floats, parameters: Floats) -> float:
        """The log of the factor by which the points within ``reach`` change a new point's rate.

        They lie at these `distances`, and at these `offsets` (k, 2) from the new point.
        `parameters` holds the dataclass's fields after ``beta``, in order. -inf forbids the point.
        """
        raise NotImplementedError

    @property
    def reach(self) -> float:
        if not hasattr(self, "radius"):
            raise TypeError(f"{type(self).__name__} must have a field radius or a property reach.")
        return self.radius

    def __post_init__(self) -> None:
        name = type(self).__name__
        if not dataclasses.is_dataclass(self) or dataclasses.fields(self)[0].name != "beta":
            raise TypeError(f"{name} must be a @dataclass(frozen=True) whose first field is beta.")
        if not self._is_built_in() and self.log_interaction is MarkovProcess.log_interaction:
            raise TypeError(f"{name} must define log_interaction; see MarkovProcess.")
        if callable(self.beta) or np.ndim(self.beta) > 0:
            Poisson(self.beta)  # which checks a raster
        else:
            object.__setattr__(self, "beta", validate.number("beta", self.beta, minimum=0))
        self._check_fields()

    def conditional_intensity(
        self, xy: Any, pattern: PointPattern, *, periodic: bool = False
    ) -> Any:
        """The rate at which a point would appear at each place, given the pattern.

        `xy` is an ``(m, 2)`` array, or a grid such as ``window.grid(shape)``, for a map. At a
        point of the pattern, that point is left out.

        Examples
        --------
        >>> pair = lk.PointPattern([[0.4, 0.5], [0.6, 0.5]], lk.Window.rectangle((0, 1), (0, 1)))
        >>> lk.gibbs.Strauss(100, 0.5, 0.15).conditional_intensity([[0.5, 0.5], [0.4, 0.5]], pair)
        array([ 25., 100.])
        """
        as_pattern(pattern)
        if isinstance(xy, xr.DataArray) and set(xy.dims) == {"y", "x"}:
            grid = xy.transpose("y", "x")
            used = grid.values if grid.dtype == bool else grid.notnull().values
            centers = np.stack(np.meshgrid(grid.x, grid.y), axis=-1)[used]
            values = np.full(grid.shape, np.nan)
            values[used] = self.conditional_intensity(centers, pattern, periodic=periodic)
            return xr.DataArray(values, grid.coords, name="conditional_intensity")
        places = validate.coordinates("xy", np.reshape(xy, (1, 2)) if np.shape(xy) == (2,) else xy)
        if periodic and not pattern.window.contains(places).all():
            raise ValueError("On a torus, xy must lie in the pattern's window.")
        neighbors, slots = self._among(pattern, periodic), _rows_in(pattern.xy, places)
        logs = neighbors.at(places, self._parameters())[:, 0]
        logs[slots >= 0] = neighbors.at_own(slots[slots >= 0], self._parameters())[:, 0]
        return values_at("beta", self.beta, places, pattern.window) * np.exp(logs)

    def log_density(self, pattern: PointPattern, *, periodic: bool = False) -> float:
        """The log density against the unit Poisson process, less that of the empty pattern."""
        total = self._among(as_pattern(pattern), periodic).total(self._parameters())[0]
        with np.errstate(divide="ignore"):
            betas = np.log(values_at("beta", self.beta, pattern.xy, pattern.window))
        return float(total + betas.sum())

    def statistics(self, pattern: PointPattern, *, periodic: bool = False) -> dict[str, float]:
        """What a chain records of a pattern: the ``points``, and the other sufficient statistics.

        For a model of your own that is an exponential family, the statistic of the field ``gamma``
        is called ``gamma_statistic``.
        """
        start = np.array(as_pattern(pattern).xy)
        options = start, start[:0], 1.0, periodic, np.uint64(0)
        return _chain.PointChain(self._with(1.0, {}), pattern.window, *options).statistics()

    def chain(
        self,
        window: Window,
        *,
        method: str = "metropolis",
        n: int | None = None,
        periodic: bool = False,
        moves: float = 0.2,
        given: Any = None,
        start: Any = None,
        rng: Seed = None,
    ) -> Chain:
        r"""A sampler in a window. A step is one proposal.

        Parameters
        ----------
        window : Window
            Where the points live.
        method : {"metropolis", "birth-death"}
            ``"metropolis"`` proposes a birth, a death or a move (Geyer and Møller, 1994).
            ``"birth-death"`` runs in continuous time (Preston, 1977). If the model repels, points
            are born at the rate :math:`\lambda` and die at the rate 1; where :math:`\lambda`
            exceeds the highest :math:`\beta`, both rates are divided by their ratio. A step is
            the time in which a Poisson process would have one event, so plain averages over
            steps are averages over time.
        n : int, optional
            Fix the number of points; every proposal is then a move.
        periodic : bool
            Wrap a rectangle into a torus.
        moves : float
            The share of proposals that move a point: a third of them to anywhere, the rest nearby.
        given : PointPattern or array_like of shape (m, 2), optional
            Points that interact with the others but never change. They may lie outside `window`.
        start : PointPattern or array_like of shape (m, 2), optional
            The first pattern; by default empty, or `n` points that the model allows.
        rng : int, numpy.random.Generator or None
            The source of randomness.

        Returns
        -------
        Chain
            It also has ``model`` and ``steps``, and in continuous time ``time``.
        """
        window, random = as_window(window), streams.generator(rng)
        method = validate.choice("method", method, ("metropolis", "birth-death"))
        if not validate.number("moves", moves, minimum=0) < 1:
            raise ValueError(f"moves must be below 1, but is {moves}. To fix the count, give n.")
        if n is None:
            self._check_density()
        elif method != "metropolis":
            raise ValueError("Births and deaths change the count: with n, use 'metropolis'.")
        options: dict[str, Any] = {
            "model": self,
            "given": _given_points(given, window, periodic),
            "moves": 1.0 if n is not None else float(moves) if method == "metropolis" else None,
            "periodic": periodic,
            "key": streams.new_key(random),
        }
        if n is not None and start is None:
            return _chain.start_with(validate.count("n", n), window, random, **options)
        first = PointPattern(validate.coordinates("start", [] if start is None else start), window)
        if n is not None and len(first) != validate.count("n", n):
            raise ValueError(f"n is {n}, but start has {validate.plural(len(first), 'point')}.")
        chain = _chain.PointChain(window=window, start=first.xy, **options)
        if not chain._is_possible():
            raise ValueError(
                f"start is impossible under {self!r}: it has two points within a hard core, or "
                "one where beta is 0."
            )
        return chain

    def simulate(
        self,
        window: Window,
        *,
        method: str = "metropolis",
        n: int | None = None,
        periodic: bool = False,
        given: Any = None,
        steps: int | None = None,
        rng: Seed = None,
        progress: bool = True,
    ) -> PointPattern:
        """One pattern from the model. The arguments are those of :meth:`chain`.

        A chain runs until its count has stopped drifting, and then for 200 proposals a point;
        `steps` sets the length instead. That is ample except near a phase transition, as for
        densely packed hard cores. ``method="perfect"`` gives an exact draw by dominated coupling
        from the past, for repulsive models and area interaction; if the interaction is too strong
        for that, it stops with a ``RuntimeError``.
        """
        window = as_window(window)
        if validate.choice("method", method, ("metropolis", "birth-death", "perfect")) == "perfect":
            if n is not None or steps is not None:
                raise ValueError("method 'perfect' takes neither n nor steps.")
            self._check_density()
            random, pinned = streams.generator(rng), _given_points(given, window, periodic)
            xy = _perfect.couple_from_the_past(self, window, pinned, periodic, random, progress)
            return PointPattern(xy, window)
        chain: Any = self.chain(window, method=method, n=n, periodic=periodic, given=given, rng=rng)
        if steps is None:
            _chain.run_until_settled(chain, progress)
        else:
            chain.advance(steps, progress=progress)
        return chain.state

    def __repr__(self) -> str:
        def shown(value: Any) -> str:
            if isinstance(value, tuple):
                return f"({', '.join(map(shown, value))})"
            if isinstance(value, float):
                return f"{value:.6g}"
            return "<function>" if callable(value) else "<raster>"

        fields = (f"{name}={shown(getattr(self, name))}" for name in ("beta", *self._fields()))
        return f"{type(self).__name__}({', '.join(fields)})"

    # What follows suits a user's model. The built-in ones say it themselves.

    def _fields(self) -> list[str]:
        return [field.name for field in dataclasses.fields(self)[1:]]  # type: ignore[arg-type]

    def _check_fields(self) -> None:
        for name in self._fields():
            object.__setattr__(self, name, validate.number(name, getattr(self, name)))
        validate.positive("reach", self.reach)

    def _is_built_in(self) -> bool:
        return False

    def _callback(self) -> Callback:
        return callback_of(f"{type(self).__name__}.log_interaction", self.log_interaction)

    def _parameters(self) -> Floats:
        return np.array([getattr(self, name) for name in self._fields()], dtype=float)

    def _coefficients(self) -> list[Coefficient]:
        def moves_reach(name: str) -> bool:
            other = object.__new__(type(self))  # unchecked, as the new value may not be allowed
            other.__dict__.update(self.__dict__, **{name: 1.5 * getattr(self, name) + self.reach})
            return other.reach != self.reach

        return [
            Coefficient(name, slot, f"{name}_statistic", logged=False)
            for slot, name in enumerate(self._fields())
            if not moves_reach(name)
        ]

    def _with(self, beta: Any, values: dict[str, float]) -> Self:
        return dataclasses.replace(self, beta=beta, **values)  # type: ignore[type-var]

    def _why_no_density(self) -> str:
        """Nothing, if the model has a density when its count is free."""
        return ""

    def _has_hard_core(self) -> bool:
        if self._widens():
            return False
        gap = 1e-9 * self.reach  # to forbid only repeated points is not a hard core
        touching = np.array([gap]), np.array([[gap, 0.0]]), self._parameters()
        return self._callback().compiled(*touching) == -math.inf

    def _monotone(self) -> tuple[bool, float]:
        """Whether more points can only raise the interaction, or else only lower it; its top."""
        if not self.repulsive:
            raise ValueError(
                f"Perfect simulation needs a repulsive model or area interaction, and {self!r} "
                "is not known to be one. Use the default method."
            )
        return False, math.log(self._alone())

    def _ceiling(self) -> float:
        """A sure bound on the log interaction. A user's `repulsive` is only a claim."""
        return math.inf

    def _widens(self) -> bool:
        return False

    def _horizon(self, spacing: float) -> float:
        return float(self.reach)

    def _least_period(self) -> float:
        """The shortest side of a torus on which neighbors see each other as in the plane."""
        return 3 * self.reach

    def _check_density(self) -> None:
        if reason := self._why_no_density():
            raise ValueError(f"{self!r} {reason} With a fixed count, n=, it is well defined.")

    def _alone(self) -> float:
        """The interaction of a point with no neighbors."""
        parameters = self._parameters()
        if self._widens():
            parameters = np.r_[parameters, np.inf, np.inf, np.inf]
        return math.exp(
            min(self._callback().compiled(np.empty(0), np.empty((0, 2)), parameters), 700)
        )

    def _among(self, pattern: PointPattern, periodic: bool) -> Neighbors:
        search = make_search(self, pattern.window, len(pattern), periodic)
        return Neighbors(self, search, pattern.xy)


@lru_cache(maxsize=64)
def callback_of(name: str, function: Any) -> Callback:
    return Callback(name, function, SIGNATURE)


def as_model(model: Any) -> MarkovProcess:
    """Check a ``model`` argument."""
    return validate.instance("model", model, MarkovProcess, "Try lk.gibbs.Strauss(1, 1, radius).")


def _given_points(given: Any, window: Window, periodic: bool) -> Floats:
    xy = validate.coordinates("given", [] if given is None else given)
    if periodic and not window.contains(xy).all():
        raise ValueError("On a torus, given must lie in the window.")
    return xy


def _rows_in(xy: Floats, places: Floats) -> Any:
    """For each place, a row of `xy` that equals it, or -1."""
    if len(xy) == 0:
        return np.full(len(places), -1)
    known, asked = xy @ [1, 1j], places @ [1, 1j]
    order = np.argsort(known)
    rows = order[np.searchsorted(known, asked, sorter=order).clip(max=len(xy) - 1)]
    return np.where(known[rows] == asked, rows, -1)
