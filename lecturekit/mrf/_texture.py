"""What the texture priors share: fields whose samplers keep running counts or responses."""

from abc import ABC, abstractmethod
from typing import Any

import numpy as np
import xarray as xr

from lecturekit.core import streams
from lecturekit.core.types import Floats, Integers, Seed
from lecturekit.mcmc import Chain
from lecturekit.mrf._lattice import as_labels, checked_shape
from lecturekit.mrf._sweep_chain import SweepChain, state_after


class TextureField(ABC):
    @property
    @abstractmethod
    def values(self) -> tuple[int, ...]:
        """What a pixel can be."""

    def chain(self, shape: tuple[int, int], *, start: Any = None, rng: Seed = None) -> Chain:
        """A Gibbs sampler on ``(rows, columns)``, by default from noise. A step is a sweep.

        The chain also has ``model`` and ``steps``.
        """
        (rows, columns), random = checked_shape(shape, 200), streams.generator(rng)
        key = streams.new_key(random)
        if start is None:
            start = random.integers(len(self.values), size=(rows, columns))
        return self._sampler(self._labels("start", start, (rows, columns)), key, None)

    def simulate(
        self, shape: tuple[int, int], *, sweeps: int = 200, rng: Seed = None, progress: bool = True
    ) -> xr.DataArray:
        """The image after some sweeps of :meth:`chain`; a strong prior may need many more."""
        return state_after(self.chain(shape, rng=rng), sweeps, progress)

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
        return as_labels(name, image, len(self.values), shape)


class TextureChain(SweepChain):
    """For a posterior, `external` holds log likelihoods over y, x and color."""

    def __init__(
        self, model: Any, labels: Integers, key: np.uint64, external: Floats | None
    ) -> None:
        super().__init__(model, labels.shape, key)
        self._labels, self._temperature = np.array(labels, np.int64, order="C"), 1.0
        self._external = np.empty((0, 0, 0)) if external is None else external
        self._prepare()

    @property
    def state(self) -> xr.DataArray:
        """A copy of the current image."""
        attrs = {"levels": np.arange(2)} if len(self.model.values) == 2 else {}
        return xr.DataArray(self._labels.copy(), dims=("y", "x"), attrs=attrs)

    @abstractmethod
    def _prepare(self) -> None: ...

    @abstractmethod
    def _sweep(self, sweeps: int) -> int:
        """Counts the changes."""
