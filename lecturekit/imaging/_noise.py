"""Noise that is independent from pixel to pixel, given the signal."""

import math
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from functools import lru_cache
from typing import Any

import numpy as np
import xarray as xr

from lecturekit.core import images, streams, validate
from lecturekit.core.callbacks import FLOAT, Callback
from lecturekit.core.jit import tight
from lecturekit.core.types import Floats, Seed
from lecturekit.imaging._blur import blur as blurred


class Noise:
    """What the noise models share. Color k of a scene gives the signal ``levels[k]``.

    Colors are numbered from 0; of two, -1 and +1 or False and True serve too. A pixel that is NaN
    is missing, and says nothing.
    """

    levels: tuple[float, ...]

    def simulate(self, scene: Any, *, blur: Any = None, rng: Seed = None) -> xr.DataArray:
        """A picture of an image of colors. A `blur` kernel acts on the signal, before the noise."""
        return images.like(
            scene, self._draw(self.signal(scene, blur=blur).values, streams.generator(rng))
        )

    def signal(self, scene: Any, *, blur: Any = None) -> xr.DataArray:
        """The picture without its noise."""
        values = np.array(self.levels)[images.labels("scene", scene, len(self.levels))]
        if blur is not None:  # rounding must not carry it past a level
            values = blurred(values, blur).values.clip(min(self.levels), max(self.levels))
        return images.like(scene, values)

    def log_likelihood(self, image: Any, scene: Any, *, blur: Any = None) -> float:
        """The log density of the picture `image`, given an image of colors."""
        values, signal = self._checked(image), self.signal(scene, blur=blur).values
        images.same_shape(image=values, scene=signal)
        return float(self._log_density(values, signal).sum())

    def log_densities(self, image: Any) -> xr.DataArray:
        """Over ``color``, ``y`` and ``x``: the log density of each pixel if it had that color."""
        values = self._checked(image)
        layers = [self._log_density(values, np.full(values.shape, level)) for level in self.levels]
        stack = xr.concat([images.like(image, layer, "log_density") for layer in layers], "color")
        return stack.assign_coords(color=np.arange(len(layers)))

    @staticmethod
    def _kernel(value: float, signal: float, first: float, second: float) -> float:
        """The log density of one pixel; `first` and `second` are the `_parameters`."""
        raise NotImplementedError

    def _parameters(self) -> tuple[float, float]:
        return 0.0, 0.0

    def _draw(self, signal: Floats, rng: np.random.Generator) -> Any:
        raise NotImplementedError

    def _checked(self, image: Any) -> Floats:
        return images.pixels("image", image, missing=True)

    def _callback(self) -> Callback:
        return _callback(self._kernel)

    def _log_density(self, values: Floats, signal: Floats) -> Floats:
        out, flat = np.empty(values.shape), np.require(signal, float, ["C", "W"]).ravel()
        self._callback().call(_evaluate, values.ravel(), flat, *self._parameters(), out.ravel())
        return out

    def _set_levels(self, *, above: float = -math.inf) -> None:
        levels = validate.finite("levels", self.levels)
        if levels.ndim != 1 or len(np.unique(levels)) < max(len(levels), 2):
            raise ValueError(f"levels must be two or more distinct numbers, but is {self.levels}.")
        if levels.min() <= above:
            raise ValueError(f"levels must be above {above:g}, but is {self.levels}.")
        object.__setattr__(self, "levels", tuple(levels.tolist()))

    def _refuse(self, bad: Any, values: Floats, wanted: str) -> Floats:
        if (bad := bad & ~np.isnan(values)).any():
            row, column = np.argwhere(bad)[0]
            raise ValueError(
                f"With {type(self).__name__}, image must hold {wanted}, but has "
                f"{values[row, column]:g} at row {row}, column {column}."
            )
        return values


@dataclass(frozen=True)
class GaussianNoise(Noise):
    """Each pixel is its level plus a normal error with the standard deviation `sd`.

    Examples
    --------
    >>> lk.imaging.GaussianNoise((0, 1), 1).log_densities([[1.0]]).values.ravel().round(2)
    array([-1.42, -0.92])
    """

    levels: tuple[float, ...]
    sd: float

    def __post_init__(self) -> None:
        self._set_levels()
        object.__setattr__(self, "sd", validate.positive("sd", self.sd))

    @staticmethod
    def _kernel(value: float, signal: float, first: float, second: float) -> float:
        return second - ((value - signal) * first) ** 2 / 2

    def _parameters(self) -> tuple[float, float]:
        return 1 / self.sd, -math.log(self.sd * math.sqrt(2 * math.pi))

    def _draw(self, signal: Floats, rng: np.random.Generator) -> Any:
        return rng.normal(signal, self.sd)


@dataclass(frozen=True)
class FlipNoise(Noise):
    """With probability `rate`, a pixel shows one of the other `colors`, each equally likely.

    If `one_sided`, only color 0 flips: the picture contains the whole foreground, and specks.
    """

    rate: float
    _: KW_ONLY
    one_sided: bool = False
    colors: int = 2

    def __post_init__(self) -> None:
        object.__setattr__(self, "rate", validate.fraction("rate", self.rate))
        colors = validate.size("colors", self.colors, minimum=2)
        if self.one_sided and colors > 2:
            raise ValueError("one_sided noise is for two colors.")
        object.__setattr__(self, "levels", tuple(map(float, range(colors))))

    def signal(self, scene: Any, *, blur: Any = None) -> xr.DataArray:
        """The picture without its noise; blurred, it is the chance of color 1."""
        if blur is not None and self.colors > 2:
            raise ValueError("blur cannot mix more than two colors of FlipNoise.")
        return super().signal(scene, blur=blur)

    @staticmethod
    def _kernel(value: float, signal: float, first: float, second: float) -> float:
        if value == 1:
            return math.log(signal * (1 - second) + (1 - signal) * first)
        return math.log(signal * second + (1 - signal) * (1 - first))

    def _parameters(self) -> tuple[float, float]:
        return self.rate, 0.0 if self.one_sided else self.rate

    def _log_density(self, values: Floats, signal: Floats) -> Floats:
        if self.colors == 2:
            return super()._log_density(values, signal)
        chances = np.where(values == signal, 1 - self.rate, self.rate / (self.colors - 1))
        return np.where(np.isnan(values), 0, np.log(chances))

    def _draw(self, signal: Floats, rng: np.random.Generator) -> Any:
        if self.colors == 2:
            up, down = self._parameters()
            return (rng.random(signal.shape) < signal * (1 - down) + (1 - signal) * up).astype(int)
        shifts = rng.integers(1, self.colors, signal.shape) * (rng.random(signal.shape) < self.rate)
        return (signal.astype(int) + shifts) % self.colors

    def _checked(self, image: Any) -> Floats:
        values = super()._checked(image)
        if self.colors == 2 and not (values == 0).any():
            values[values == -1] = 0
        return self._refuse(~np.isin(values, self.levels), values, f"0 to {self.colors - 1}")


@dataclass(frozen=True)
class PoissonNoise(Noise):
    """Each pixel is a Poisson count whose mean is its level, as of photons."""

    levels: tuple[float, ...]

    def __post_init__(self) -> None:
        self._set_levels(above=0)

    @staticmethod
    def _kernel(value: float, signal: float, first: float, second: float) -> float:
        return value * math.log(signal) - signal - math.lgamma(value + 1)

    def _draw(self, signal: Floats, rng: np.random.Generator) -> Any:
        if signal.max() > 1e18:
            raise ValueError(f"levels reaches {signal.max():g}, too many photons to count.")
        return rng.poisson(signal)

    def _checked(self, image: Any) -> Floats:
        values = super()._checked(image)
        return self._refuse((values < 0) | (values != np.floor(values)), values, "counts")


@dataclass(frozen=True)
class MultiplicativeNoise(Noise):
    """Each pixel is its level times a gamma variable with mean 1 and this `sd`, as in speckle."""

    levels: tuple[float, ...]
    sd: float

    def __post_init__(self) -> None:
        self._set_levels(above=0)
        object.__setattr__(self, "sd", validate.positive("sd", self.sd))

    @staticmethod
    def _kernel(value: float, signal: float, first: float, second: float) -> float:
        ratio = value / signal
        return second + first * (math.log(ratio) - ratio) - math.log(value)

    def _parameters(self) -> tuple[float, float]:
        shape = self.sd**-2
        return shape, shape * math.log(shape) - math.lgamma(shape)

    def _draw(self, signal: Floats, rng: np.random.Generator) -> Any:
        return np.maximum(signal * rng.gamma(self.sd**-2, self.sd**2, signal.shape), 1e-300)

    def _checked(self, image: Any) -> Floats:
        values = super()._checked(image)
        return self._refuse(values <= 0, values, "values above zero")


@lru_cache
def _callback(function: Callable[..., float]) -> Callback:
    return Callback("The noise", function, FLOAT(FLOAT, FLOAT, FLOAT, FLOAT))


@tight
def _evaluate(
    density: Callable[..., float],
    values: Floats,
    signal: Floats,
    first: float,
    second: float,
    out: Floats,
) -> None:
    for i in range(len(values)):
        out[i] = 0.0 if math.isnan(values[i]) else density(values[i], signal[i], first, second)
