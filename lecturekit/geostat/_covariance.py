"""What every covariance model can do, given its correlation function."""

import dataclasses
import math
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from functools import reduce
from typing import Any, ClassVar, Self

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from lecturekit.core import loops, validate
from lecturekit.core.types import Floats, Seed
from lecturekit.geostat import _fields
from lecturekit.geostat._places import Places

_PRACTICALLY_NONE = 0.05
_ENTRIES_A_BLOCK = 2**16  # small enough for the processor's cache
_ENTRIES_A_THREAD = 2**20


class Model:
    """One or more correlated parts, and a nugget."""

    nugget: float

    @property
    def _parts(self) -> tuple["Covariance", ...]:
        raise NotImplementedError

    @property
    def sill(self) -> float:
        """The variance of one observation: the partial sill plus the nugget."""
        return self._signal + self.nugget

    def __call__(self, h: ArrayLike, dy: ArrayLike | None = None) -> Any:
        """The covariance at distance `h` along the major axis, or at the lag ``(h, dy)``."""
        if dy is None:
            h = np.abs(validate.finite("h", h))
            smooth = sum(part._at(h / part.scale) for part in self._parts)
            return smooth + self.nugget * (h == 0)
        h, dy = validate.finite("h", h), validate.finite("dy", dy)
        try:
            np.broadcast_shapes(h.shape, dy.shape)
        except ValueError:
            raise ValueError(f"h has shape {h.shape}, but dy has {dy.shape}.") from None
        return self._at_lags(h, dy) + self.nugget * ((h == 0) & (dy == 0))

    def semivariance(self, h: ArrayLike, dy: ArrayLike | None = None) -> Any:
        """Half the mean squared difference of two values: the sill less the covariance."""
        return self.sill - self(h, dy)

    def matrix(self, xy: ArrayLike) -> Floats:
        """The covariance matrix of observations at `xy`; each has a nugget of its own."""
        points = validate.coordinates("xy", xy)
        validate.fits_in_memory(f"A matrix for {len(points):,} points", 16 * len(points) ** 2)
        matrix = self._between(points, points)
        matrix.flat[:: len(points) + 1] += self.nugget
        return matrix

    def least_variance(self, xy: ArrayLike) -> xr.Dataset:
        r"""The combination :math:`\sum a_i X(s_i)`, with :math:`\sum a_i^2 = 1`, that varies least.

        A negative ``variance`` proves that the function is not positive definite, and so is no
        covariance. ``weight`` holds the :math:`a_i`.

        Examples
        --------
        A tent is a covariance on a line, but not in the plane:

        >>> Tent = lk.geostat.Covariance.from_correlation(lambda u: np.maximum(1 - u, 0))
        >>> grid = np.indices((8, 8)).reshape(2, -1).T
        >>> bool(Tent(1, 2**0.5).least_variance(grid).variance < 0)
        True
        """
        places = Places(xy)
        if len(places.xy) == 0:
            raise ValueError("xy must hold at least one place, but is empty.")
        variances, weights = np.linalg.eigh(self.matrix(places.xy))
        weight = places.label(weights[:, 0], "weight")
        return xr.Dataset({"weight": weight, "variance": variances[0]}, attrs={"result": "map"})

    def simulate(
        self, at: Any, *, draws: int | None = None, method: str | None = None, rng: Seed = None
    ) -> xr.DataArray:
        """A Gaussian field with mean zero and this covariance, nugget included.

        Parameters
        ----------
        at : grid or array_like of shape (m, 2)
            A grid such as ``window.grid(shape)``, whose false cells become NaN, or any points.
        draws : int, optional
            Give this many independent fields, over ``draw``.
        method : {"circulant", "cholesky"}, optional
            ``"circulant"``, the default for a grid, embeds it in a torus and uses the FFT. The
            torus is enlarged until the covariance is right to 1e-7 of the variance; if no torus
            of 16 million cells will do, that is an error. ``"cholesky"``, the default for points,
            takes any valid model but only some ten thousand places.
        rng : int, numpy.random.Generator or None
            The source of randomness.
        """
        return _fields.simulate(self, Places(at), draws, method, rng)

    def __add__(self, other: "Model") -> "CovarianceSum":
        if not isinstance(other, Model):
            return NotImplemented
        parts = tuple(part._with({"nugget": 0.0}) for part in self._parts + other._parts)
        return CovarianceSum(parts, self.nugget + other.nugget)

    @property
    def _signal(self) -> float:
        return sum(part.variance for part in self._parts)

    _embed = _fields.embed

    def _at_lags(self, dx: Floats, dy: Floats) -> Any:
        """Without the nugget, as is `_between`."""
        return sum(part._at(np.hypot(*part._stretched(dx, dy))) for part in self._parts)

    def _between(self, first: Floats, second: Floats) -> Floats:
        from scipy.spatial.distance import cdist

        out = np.empty((len(first), len(second)))
        if out.size == 0:
            return out
        rows, share = 1 + _ENTRIES_A_BLOCK // len(second), 1 + _ENTRIES_A_THREAD // len(second)
        stretched = [
            [np.column_stack(part._stretched(*(xy - second[0]).T)) for xy in (first, second)]
            for part in self._parts
        ]

        def fill(begin: int) -> None:
            for start in range(begin, min(begin + share, len(first)), rows):
                block = slice(start, min(start + rows, begin + share))
                terms = (
                    p._at(cdist(a[block], b))
                    for p, (a, b) in zip(self._parts, stretched, strict=True)
                )
                out[block] = reduce(np.add, terms)

        list(loops.on_threads(fill, range(0, len(first), share), progress=False))
        return out

    def _parameters(self) -> dict[str, float]:
        raise NotImplementedError

    def _with(self, parameters: dict[str, float]) -> Self:
        raise NotImplementedError


@dataclass(frozen=True, repr=False)
class Covariance(Model):
    r"""The base of all models: :math:`C(h) = \text{variance} \cdot \rho(h/\text{scale})`, plus
    the nugget at :math:`h = 0`.

    Models add up with ``+``. For one of your own, use :meth:`from_correlation`, or subclass this
    and define ``correlation``.

    Parameters
    ----------
    variance : float
        The *partial* sill: the variance without the nugget.
    scale : float
        The unit in which distance enters :math:`\rho`, along the major axis. Other packages'
        "range" is often a multiple of it.
    nugget : float
        The variance of what is independent from one sample to the next.
    ratio : float
        The scale across the major axis over that along it: above 0, and at most 1.
    angle : float
        The direction of the major axis, in degrees from the x axis toward the y axis. gstat's
        angle, clockwise from north, is 90 less this.

    Examples
    --------
    >>> model = lk.geostat.Exponential(2.0, 10.0, nugget=0.5)
    >>> model([0, 10]).round(3), round(model.practical_range)
    (array([2.5  , 0.736]), 30)
    >>> model.simulate(lk.Window.rectangle((0, 99), (0, 99)).grid((64, 64)), rng=1).shape
    (64, 64)
    """

    variance: float
    scale: float
    nugget: float = 0.0
    _: KW_ONLY
    ratio: float = 1.0
    angle: float = 0.0

    # For each further parameter, the range in which a fit looks for it.
    _SHAPES: ClassVar[dict[str, tuple[float, float]]] = {}

    def __post_init__(self) -> None:
        for name, value in self._parameters().items():
            least = 0 if name in ("variance", "nugget") else -math.inf
            object.__setattr__(self, name, validate.number(name, value, minimum=least))
        for name in ("scale", "ratio", *self._SHAPES):
            validate.positive(name, getattr(self, name))
        if self.ratio > 1:
            raise ValueError(
                f"ratio is the minor scale over the major one, so at most 1, but is {self.ratio}. "
                "Invert it, and turn angle by 90."
            )

    def correlation(self, u: Floats) -> Floats:
        r""":math:`\rho` at an array of distances in units of the scale."""
        raise TypeError("Covariance is a base class: use a model such as Exponential.")

    @classmethod
    def from_correlation(
        cls, function: Callable[[Floats], Floats], *, name: str = "Custom"
    ) -> type["Covariance"]:
        """A model class from a function of an array ``u = h / scale``; at 0 it is taken as 1.

        The class, called `name`, works wherever the built-in ones do. That it is positive definite
        is for you to make sure; :meth:`least_variance` can show that it is not.
        """
        validate.function("function", function, "of an array of scaled distances")
        validate.instance("name", name, str, "Put it in quotes.")

        def correlation(self: Covariance, u: Floats) -> Floats:
            with np.errstate(divide="ignore", invalid="ignore"):
                values = np.where(u == 0, 1.0, function(u))
            if not (np.abs(values) <= 1 + 1e-9).all():
                where = np.argmin(np.abs(values) <= 1 + 1e-9)
                raise ValueError(
                    f"A correlation lies between -1 and 1, but that of {name} is "
                    f"{values.flat[where]:g} at u = {u.flat[where]:g}."
                )
            return values

        return type(name, (Covariance,), {"correlation": correlation})

    @property
    def practical_range(self) -> float:
        """The distance along the major axis at which the correlation first falls to 0.05."""
        return self.scale * _first_below(self.correlation)

    def __repr__(self) -> str:
        shown = self._parameters()
        if self.ratio == 1:
            del shown["ratio"], shown["angle"]
        return f"{type(self).__name__}({', '.join(f'{k}={v:.6g}' for k, v in shown.items())})"

    @property
    def _parts(self) -> tuple["Covariance", ...]:
        return (self,)

    def _at(self, u: Floats) -> Any:
        return self.variance * self.correlation(np.atleast_1d(u)).reshape(np.shape(u))

    def _stretched(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        """Coordinates in which the model is isotropic, with scale 1."""
        if self.ratio != 1:
            cos, sin = math.cos(math.radians(self.angle)), math.sin(math.radians(self.angle))
            x, y = cos * x + sin * y, (cos * y - sin * x) / self.ratio
        return x / self.scale, y / self.scale

    def _parameters(self) -> dict[str, float]:
        return {field.name: getattr(self, field.name) for field in dataclasses.fields(self)}

    def _with(self, parameters: dict[str, float]) -> Self:
        return dataclasses.replace(self, **parameters)  # type: ignore[arg-type]


@dataclass(frozen=True, repr=False)
class CovarianceSum(Model):
    """The covariance of a sum of independent fields, as made by ``first + second``.

    It has the methods of :class:`Covariance`. In a fit, its parameters are ``variance_1``,
    ``scale_1``, ``variance_2`` and so on, and one ``nugget``.

    Attributes
    ----------
    parts : tuple of Covariance
        The terms. Their nuggets are moved to `nugget`.
    nugget : float
        The nugget of the whole sum.
    """

    parts: tuple[Covariance, ...]
    nugget: float = 0.0

    def __post_init__(self) -> None:
        nugget = validate.number("nugget", self.nugget, minimum=0)
        given = validate.items("parts", self.parts, "covariance models")
        if not given:
            raise ValueError("parts must hold at least one covariance model, but is empty.")
        for part in given:
            validate.instance("Each of parts", part, Covariance, "Or join models with +.")
        parts = tuple(part._with({"nugget": 0.0}) for part in given)
        object.__setattr__(self, "parts", parts)
        object.__setattr__(self, "nugget", nugget + sum(part.nugget for part in given))

    @property
    def variance(self) -> float:
        """The sum of the partial sills."""
        return self._signal

    @property
    def practical_range(self) -> float:
        """The distance at which the correlation first falls to 0.05, along the major axes."""
        longest, smooth = max(part.scale for part in self.parts), self._with({"nugget": 0.0})
        return longest * _first_below(lambda u: smooth(u * longest) / self.variance)

    def __repr__(self) -> str:
        first = self.parts[0]._with({"nugget": self.nugget})
        return " + ".join(map(repr, (first, *self.parts[1:])))

    @property
    def _parts(self) -> tuple[Covariance, ...]:
        return self.parts

    def _parameters(self) -> dict[str, float]:
        own = {
            f"{name}_{number}": value
            for number, part in enumerate(self.parts, 1)
            for name, value in part._parameters().items()
            if name != "nugget"
        }
        return {**own, "nugget": self.nugget}

    def _with(self, parameters: dict[str, float]) -> Self:
        merged = self._parameters() | parameters
        parts = tuple(
            part._with({name: merged.get(f"{name}_{number}", 0.0) for name in part._parameters()})
            for number, part in enumerate(self.parts, 1)
        )
        return type(self)(parts, merged["nugget"])


def as_covariance(covariance: Any) -> Model:
    """Check a ``covariance`` argument."""
    if not isinstance(covariance, Model):
        hint = "fit.model" if hasattr(covariance, "model") else "lk.geostat.Exponential(1.0, 300.0)"
        raise TypeError(
            f"covariance must be a model with its parameters, such as {hint}, "
            f"not a {type(covariance).__name__}."
        )
    if covariance.sill == 0:
        raise ValueError("covariance must have a variance or a nugget above zero.")
    return covariance


def _first_below(correlation: Callable[[Floats], Floats]) -> float:
    u = np.geomspace(1e-9, 1e12, 4000)
    if not (correlation(u) <= _PRACTICALLY_NONE).any():
        return math.inf
    for _ in range(8):
        first = max(int(np.argmax(correlation(u) <= _PRACTICALLY_NONE)), 1)
        u = np.linspace(u[first - 1], u[first], 30)
    return float(u[-1])
