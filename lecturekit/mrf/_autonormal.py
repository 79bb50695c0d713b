"""The autonormal model: gray levels that regress on their neighbors."""

import math
import numbers
from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, replace
from typing import Any, Self

import numpy as np
import xarray as xr

from lecturekit.core import streams, validate
from lecturekit.core.jit import kernel
from lecturekit.core.types import Floats, Seed
from lecturekit.mcmc import Chain
from lecturekit.mrf import _spectrum
from lecturekit.mrf._continuous import GIBBS_METHODS, ContinuousField, GibbsChain, RealChain
from lecturekit.mrf._lattice import BOUNDARIES, Lattice, Offsets, as_image, padded
from lecturekit.mrf._sweep_chain import state_after

LEAST_EIGENVALUE = 1e-12


@dataclass(frozen=True)
class Autonormal(ContinuousField):
    r"""Gaussian pixels whose mean follows their neighbors (Besag, 1974).

    .. math:: X_s \mid \text{the rest} \sim
              N\Big(\mu + \sum_k w_k (x_{s+k} + x_{s-k} - 2\mu),\ \sigma^2\Big)

    The joint law is Gaussian with precision :math:`(I - W)/\sigma^2`. It exists on every lattice
    if :math:`1 - 2 \sum_k w_k \cos(k \cdot \omega) > 0` at all frequencies, for instance if the
    absolute weights add up to less than 1/2. Other weights are refused.

    Parameters
    ----------
    mean : float
        :math:`\mu`.
    sd : float
        :math:`\sigma`, *given the neighbors*; a pixel on its own varies more.
    weights : dict
        From an offset ``(rows, columns)`` to its weight. An offset implies its opposite, with the
        same weight: ``{(0, 1): 0.24, (1, 0): 0.24}`` has four neighbors.
    boundary : {"periodic", "free"}
        On a free boundary, a missing neighbor adds nothing to the sum.

    Examples
    --------
    >>> model = lk.mrf.Autonormal(0.5, 0.3, weights={(0, 1): 0.24, (1, 0): 0.24})
    >>> model.simulate((64, 64), rng=1).shape
    (64, 64)
    >>> round(float(model.covariance((64, 64)).sel(y=0, x=0)) ** 0.5, 3)
    0.393
    """

    mean: float
    sd: float
    weights: Mapping[tuple[int, int], float]
    _: KW_ONLY
    boundary: str = "periodic"

    def __post_init__(self) -> None:
        object.__setattr__(self, "mean", validate.number("mean", self.mean))
        object.__setattr__(self, "sd", validate.positive("sd", self.sd))
        object.__setattr__(self, "weights", _one_of_each_pair(self.weights))
        validate.choice("boundary", self.boundary, BOUNDARIES)
        lowest = _spectrum.lowest_eigenvalue(self._offsets(), self._weights())
        if lowest < LEAST_EIGENVALUE:
            raise ValueError(
                f"weights {self.weights} have no joint law: the precision is not positive definite "
                f"(its lowest eigenvalue is {lowest:.3g}). Scale them by less than "
                f"{1 / (1 - lowest):.4g}; remember that each counts twice, once for each side."
            )

    def __hash__(self) -> int:
        return hash((self.mean, self.sd, frozenset(self.weights.items()), self.boundary))

    @staticmethod
    def draw(neighbors: Floats, parameters: Floats, rng: np.random.Generator) -> float:
        """A pixel given its neighbors; `parameters` holds the mean, the sd and the weights."""
        mean, sd, half = parameters[0], parameters[1], len(neighbors) // 2
        center = mean
        for k in range(len(neighbors)):
            if not math.isnan(neighbors[k]):
                center += parameters[2 + k - half * (k >= half)] * (neighbors[k] - mean)
        return center + sd * rng.standard_normal()

    def chain(
        self, shape: tuple[int, int], *, method: str = "gibbs", start: Any = None, rng: Seed = None
    ) -> Chain:
        """A sampler on a lattice of ``(rows, columns)``, by default from independent pixels.

        ``"gibbs"`` and ``"raster"`` sweep row by row, and ``"random"`` at random. With ``"fft"``,
        each step is a new exact draw, whatever the start.
        """
        method = validate.choice("method", method, (*GIBBS_METHODS, "fft"))
        kind = _ExactChain if method == "fft" else GibbsChain
        return kind(self, self._lattice(shape), method, start, streams.generator(rng))

    def simulate(
        self,
        shape: tuple[int, int],
        *,
        method: str | None = None,
        sweeps: int | None = None,
        rng: Seed = None,
        progress: bool = True,
    ) -> xr.DataArray:
        """One image: by default an exact draw by FFT, on either boundary.

        With `sweeps` or a Gibbs `method`, it is the image after that many sweeps from independent
        pixels; the default number shrinks the influence of the start to a millionth.
        """
        if method is None:
            method = "fft" if sweeps is None else "gibbs"
        chain = self.chain(shape, method=method, rng=rng)
        if sweeps is None:
            lowest = _spectrum.lowest_eigenvalue(self._offsets(), self._weights())
            sweeps = 1 if method == "fft" else math.ceil(math.log(1e6) / lowest)
        return state_after(chain, sweeps, progress)

    def covariance(self, shape: tuple[int, int]) -> xr.DataArray:
        """The exact covariance of two pixels on a torus, by their offset ``y`` and ``x``."""
        if self.boundary != "periodic":
            raise ValueError("On a free boundary the covariance depends on more than the offset.")
        rows, columns = self._lattice(shape).shape
        spectrum = _spectrum.eigenvalues(self._offsets(), self._weights(), (rows, columns))
        return xr.DataArray(
            np.fft.fftshift(np.fft.ifft2(self.sd**2 / spectrum).real),
            coords={"y": np.arange(rows) - rows // 2, "x": np.arange(columns) - columns // 2},
            name="covariance",
            attrs={"origin": "upper"},
        )

    def statistics(self, image: Any) -> dict[str, float]:
        """What a chain records, of the pixels less the model's mean.

        These are their ``total``, the sum of their ``squares``, and for each offset the sum of
        the products of pairs, such as ``products(0, 1)``.
        """
        centered = as_image("image", image) - self.mean
        products = _sum_products(padded(centered, 0, np.float64), self._lattice(centered.shape))
        names = [f"products{offset}" for offset in self.weights]
        moments = {"total": float(centered.sum()), "squares": float((centered**2).sum())}
        return moments | dict(zip(names, products.tolist(), strict=True))

    def _names(self) -> list[str]:
        return ["mean", "sd", *(f"weight{offset}" for offset in self.weights)]

    def _weights(self) -> Floats:
        return np.array(list(self.weights.values()))

    def _parameters(self) -> Floats:
        return np.array([self.mean, self.sd, *self.weights.values()])

    def _with(self, parameters: Floats) -> Self:
        mean, sd, *weights = parameters.tolist()
        return replace(
            self, mean=mean, sd=sd, weights=dict(zip(self.weights, weights, strict=True))
        )

    def _offsets(self) -> Offsets:
        return tuple(self.weights)

    def _lattice(self, shape: Any) -> Lattice:
        lattice = super()._lattice(shape)
        for side, reach in zip(lattice.shape, np.abs(self._offsets()).max(axis=0), strict=True):
            if self.boundary == "periodic" and 1 < side <= reach:
                raise ValueError(
                    f"shape {lattice.shape} is too small a torus for offsets up to {reach}: a "
                    "pixel would be its own neighbor."
                )
        return lattice

    def _noise(self, shape: tuple[int, int], rng: np.random.Generator) -> Floats:
        return rng.normal(self.mean, self.sd, shape)


class _ExactChain(RealChain):
    def _sweep(self, sweeps: int) -> None:
        model, last = self.model, self.steps + sweeps  # earlier draws would not be seen
        periodic, rng = model.boundary == "periodic", streams.child(self._key, last)
        field = _spectrum.exact_draw(
            model._offsets(), model._weights(), self._lattice, periodic, rng
        )
        self._pixels[:-1, :-1] = model.mean + model.sd * field
        self._done[0] = last


@kernel
def _sum_products(pixels: Floats, lattice: Lattice) -> Floats:
    sums = np.zeros(lattice.rows.shape[1] // 2)
    for k in range(len(sums)):
        for i in range(len(lattice.rows)):
            row, total = lattice.rows[i, k], 0.0
            for j in range(len(lattice.columns)):
                total += pixels[i, j] * pixels[row, lattice.columns[j, k]]
            sums[k] += total
    return sums


def _one_of_each_pair(weights: Any) -> dict[tuple[int, int], float]:
    if not isinstance(weights, Mapping) or not weights:
        raise TypeError(
            f"weights must be a dict such as {{(0, 1): 0.24, (1, 0): 0.24}}, but is {weights!r}."
        )
    kept: dict[tuple[int, int], float] = {}
    for offset, weight in weights.items():
        whole = isinstance(offset, tuple) and all(isinstance(v, numbers.Integral) for v in offset)
        if not whole or len(offset) != 2 or offset == (0, 0):
            raise ValueError(
                f"The keys of weights must be offsets (rows, columns) other than (0, 0), "
                f"but one is {offset!r}."
            )
        dy, dx = map(int, offset)
        weight = validate.number(f"weights[{offset}]", weight)
        if (-dy, -dx) not in kept:
            kept[dy, dx] = weight
        elif kept[-dy, -dx] != weight:
            raise ValueError(
                f"A joint law needs equal weights at opposite offsets, but {(-dy, -dx)} has "
                f"{kept[-dy, -dx]} and {(dy, dx)} has {weight}. Give just one of the two."
            )
    return kept
