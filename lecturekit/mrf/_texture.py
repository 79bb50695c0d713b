"""What the texture priors share: fields whose samplers keep running counts or responses."""

from abc import ABC, abstractmethod
from typing import Any

import numpy as np
import xarray as xr

from lecturekit.core import images, loops, streams, validate
from lecturekit.core.types import Floats, Integers, Seed
from lecturekit.mcmc import Chain


class TextureField(ABC):
    @property
    @abstractmethod
    def values(self) -> tuple[int, ...]:
        """What a pixel can be."""

    def chain(self, shape: tuple[int, int], *, start: Any = None, rng: Seed = None) -> Chain:
        """A Gibbs sampler on ``(rows, columns)``, by default from noise. A step is a sweep."""
        (rows, columns), random = validate.shape("shape", shape), streams.generator(rng)
        validate.fits_in_memory(f"A lattice of {rows:,} x {columns:,} sites", 200 * rows * columns)
        key = streams.new_key(random)
        if start is None:
            start = random.integers(len(self.values), size=(rows, columns))
        return self._sampler(self._labels("start", start, (rows, columns)), key, None)

    def simulate(
        self, shape: tuple[int, int], *, sweeps: int = 200, rng: Seed = None, progress: bool = True
    ) -> xr.DataArray:
        """The image after some sweeps of :meth:`chain`; a strong prior may need many more."""
        chain: Any = self.chain(shape, rng=rng)
        chain.advance(validate.count("sweeps", sweeps), progress=progress)
        return chain.state

    def statistics(self, image: Any) -> dict[str, float]:
        """What a chain records of an image."""
        return self._sampler(self._labels("image", image), np.uint64(0), None).statistics()

    def log_density(self, image: Any) -> float:
        """Without its normalizing constant."""
        return self.statistics(image)["log_density"]

    @abstractmethod
    def _sampler(
        self, labels: Integers, key: np.uint64, external: Floats | None
    ) -> "TextureChain": ...

    def _labels(self, name: str, image: Any, shape: tuple[int, int] | None = None) -> Integers:
        labels = images.labels(name, image, len(self.values))
        if shape is not None and labels.shape != shape:
            raise ValueError(f"{name} must have the shape {shape}, but has {labels.shape}.")
        return labels


class TextureChain(ABC):
    """A :class:`lecturekit.mcmc.Chain`. `external` holds log likelihoods over y, x and color."""

    def __init__(
        self, model: Any, labels: Integers, key: np.uint64, external: Floats | None
    ) -> None:
        self.model, self._labels, self._key = model, np.array(labels, np.int64, order="C"), key
        self._external = np.empty((0, 0, 0)) if external is None else external
        self._temperature, self._done = 1.0, np.zeros(1, np.int64)
        self._prepare()

    def advance(self, steps: int = 1, *, progress: bool = True) -> None:
        """Run some sweeps."""
        loops.in_chunks(self._sweep, steps, progress=progress)

    @property
    def steps(self) -> int:
        """The number of sweeps so far."""
        return int(self._done[0])

    @property
    def state(self) -> xr.DataArray:
        """A copy of the current image."""
        attrs = {"levels": np.arange(2)} if len(self.model.values) == 2 else {}
        return xr.DataArray(self._labels.copy(), dims=("y", "x"), attrs=attrs)

    @abstractmethod
    def statistics(self) -> dict[str, float]: ...

    def __repr__(self) -> str:
        (rows, columns), sweeps = self._labels.shape, validate.plural(self.steps, "sweep")
        return f"<chain of a {type(self.model).__name__} on {rows} x {columns}, after {sweeps}>"

    @abstractmethod
    def _prepare(self) -> None: ...

    @abstractmethod
    def _sweep(self, sweeps: int) -> int:
        """Counts the changes."""
