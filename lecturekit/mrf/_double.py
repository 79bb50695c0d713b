"""The double Markov random field: a Potts field of labels, each with its own Gaussian texture."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from lecturekit.core import images, loops, streams, validate
from lecturekit.core.choice import choose
from lecturekit.core.feedback import Progress
from lecturekit.core.jit import kernel
from lecturekit.core.streams import bits, uniform
from lecturekit.core.types import Floats, Integers, Seed
from lecturekit.mcmc import Chain
from lecturekit.mrf._autonormal import Autonormal
from lecturekit.mrf._lattice import checked_shape
from lecturekit.mrf._sweep_chain import SweepChain, state_after


class Textures(NamedTuple):
    """By label: ``weights`` at the ``offsets``, which hold both of each opposite pair."""

    means: Floats
    sds: Floats
    costs: Floats
    offsets: Integers
    weights: Floats


@dataclass(frozen=True)
class DoubleField:
    r"""Labels x and gray values y with the joint density :math:`\exp(-U(x) - V_x(y))`.

    With :math:`z_s = (y_s - \mu_{x_s}) / \sigma_{x_s}`,

    .. math:: U(x) = -\beta \sum_{s \sim t} 1\{x_s = x_t\} + \sum_s c_{x_s}, \qquad
              V_x(y) = \frac12 \sum_s z_s^2 - \sum_{\{s, t\}:\,x_s = x_t} w_{x_s}(t - s)\, z_s z_t.

    The first sum is over the eight nearest neighbors, and the boundary is free. So given the
    labels, each region is its texture's autonormal field. :math:`c_k` is the log normalizing
    constant a pixel of texture k on the infinite lattice, which makes the textures compete fairly.
    The constant of y given x is *not* divided out: the labels alone are no Potts field, but no
    update needs a determinant (Waagepetersen, 1997, after Melas and Wilson).

    Parameters
    ----------
    beta : float
        How much neighboring labels tend to match.
    textures : list of Autonormal
        One for each label, such as :func:`fit` gives for a sample of it.
    """

    beta: float
    textures: Sequence[Autonormal]

    def __post_init__(self) -> None:
        if not isinstance(self.textures, Sequence) or len(self.textures) < 2:
            raise ValueError("textures must be a list of two Autonormal models or more.")
        for texture in self.textures:
            validate.instance("Each of textures", texture, Autonormal, "Pass the model of a fit.")
        self.__dict__.update(beta=validate.number("beta", self.beta), textures=tuple(self.textures))

    def chain(self, shape: tuple[int, int], *, start: Any = None, rng: Seed = None) -> Chain:
        """A Gibbs sampler of both. Its state and `start` are Datasets of ``image`` and ``labels``.

        A step is a sweep, which draws each pixel's label and value together. The chain also has
        ``model`` and ``steps``.
        """
        (rows, columns), random = checked_shape(shape, 40), streams.generator(rng)
        labels: Integers
        if start is None:
            labels = random.integers(len(self.textures), size=(rows, columns))
            image = self._arrays.means[labels]
        else:
            validate.instance("start", start, xr.Dataset, "Pass another chain's state.")
            if not {"image", "labels"} <= set(start):
                raise ValueError("start needs an image and labels: pass another chain's state.")
            labels = images.labels("start.labels", start["labels"], len(self.textures))
            image = images.pixels("start.image", start["image"])
        images.same_shape(shape=np.broadcast_to(0, (rows, columns)), labels=labels, image=image)
        return DoubleChain(self, labels, image, False, streams.new_key(random))

    def simulate(
        self, shape: tuple[int, int], *, sweeps: int = 200, rng: Seed = None, progress: bool = True
    ) -> xr.Dataset:
        """The ``image`` and the ``labels`` after some sweeps of :meth:`chain`."""
        return state_after(self.chain(shape, rng=rng), sweeps, progress)

    def posterior(
        self, image: Any, *, patch: int = 11, start: Any = None, rng: Seed = None
    ) -> Chain:
        """A Gibbs sampler of the labels, given the image; its state is the labels.

        By default each pixel starts with the texture that best predicts the pixels in a square
        `patch` around it, each from its neighbors; or give the labels as `start`. A whole region
        seldom changes after that.
        """
        from scipy.ndimage import uniform_filter

        pixels, arrays = images.pixels("image", image), self._arrays
        size = validate.size("patch", patch, minimum=1)
        if start is None:
            reach, scores = int(np.abs(arrays.offsets).max(initial=0)), []
            for mean, sd, weights in zip(arrays.means, arrays.sds, arrays.weights, strict=True):
                z = np.pad((pixels - mean) / sd, reach, mode="reflect")
                errors = z - sum(
                    w * np.roll(z, -b, (0, 1)) for w, b in zip(weights, arrays.offsets, strict=True)
                )
                errors = errors[reach : -reach or None, reach : -reach or None]
                scores.append(uniform_filter(errors**2 / 2, size) + math.log(sd))
            start = np.argmin(scores, axis=0)
        labels = images.labels("start", start, len(self.textures))
        images.same_shape(image=pixels, start=labels)
        return DoubleChain(self, labels, pixels, True, streams.new_key(rng))

    def segment(
        self,
        image: Any,
        *,
        sweeps: int = 100,
        patch: int = 11,
        rng: Seed = None,
        progress: bool = True,
    ) -> xr.DataArray:
        """Each pixel's most frequent label, in the later half of a run of :meth:`posterior`."""
        chain: Any = self.posterior(image, patch=patch, rng=rng)
        sweeps, colors = validate.count("sweeps", sweeps, minimum=1), np.arange(len(self.textures))
        counts = np.zeros((len(colors), *chain._labels.shape), np.int32)
        with Progress(sweeps, "sweeps", progress) as bar:
            loops.advance_in_chunks(chain._sweep, sweeps // 2, bar)
            for _ in range(sweeps - sweeps // 2):
                chain._sweep(1)
                counts += chain._labels == colors[:, None, None]
                bar.update()
        return images.like(image, counts.argmax(axis=0), "labels", levels=colors)

    @cached_property
    def _arrays(self) -> Textures:
        halves = sorted({offset for texture in self.textures for offset in texture.weights})
        weights = np.array(
            [[texture.weights.get(b, 0.0) for b in halves] for texture in self.textures]
        )
        offsets = np.array(halves, dtype=np.int64).reshape(-1, 2)
        angles = 2 * np.pi * (np.arange(256) + 0.5) / 256
        waves = np.cos(
            np.multiply.outer(offsets[:, 0], angles)[..., None]
            + np.multiply.outer(offsets[:, 1], angles)[:, None]
        )
        spectra = 1 - 2 * np.einsum("kb,byx->kyx", weights, waves)
        means, sds = np.array([(t.mean, t.sd) for t in self.textures]).T.copy()
        costs = np.log(sds) - np.log(spectra).mean(axis=(1, 2)) / 2
        return Textures(
            means, sds, costs, np.vstack([offsets, -offsets]), np.hstack([weights, weights])
        )


class DoubleChain(SweepChain):
    """If the image is `observed`, only the labels change."""

    def __init__(
        self, model: DoubleField, labels: Integers, image: Floats, observed: bool, key: np.uint64
    ) -> None:
        super().__init__(model, labels.shape, key)
        self._labels, self._image, self._observed = labels, image, observed

    @property
    def state(self) -> Any:
        """A copy of the labels, or of the image and the labels."""
        labels = images.like(
            None, self._labels.copy(), "labels", levels=np.arange(len(self.model.textures))
        )
        if self._observed:
            return labels
        return xr.Dataset(
            {"image": (("y", "x"), self._image.copy()), "labels": labels}, attrs={"result": "map"}
        )

    def statistics(self) -> dict[str, float]:
        """The ``matches`` among neighboring labels, and the pixels of each: ``area_0``, ..."""
        x = self._labels
        pairs = (
            (x[1:], x[:-1]),
            (x[:, 1:], x[:, :-1]),
            (x[1:, 1:], x[:-1, :-1]),
            (x[1:, :-1], x[:-1, 1:]),
        )
        areas = np.bincount(x.ravel(), minlength=len(self.model.textures))
        return {"matches": float(sum((a == b).sum() for a, b in pairs))} | {
            f"area_{k}": float(area) for k, area in enumerate(areas)
        }

    def _given(self) -> object:
        """The data, by which a checkpoint knows its run."""
        return self._image if self._observed else None

    def _sweep(self, sweeps: int) -> None:
        rest = self.model.beta, self.model._arrays, self._key, self._done, sweeps
        _sweep(self._labels, self._image, self._observed, *rest)


@kernel
def _sweep(
    labels: Integers,
    image: Floats,
    observed: bool,
    beta: float,
    textures: Textures,
    key: np.uint64,
    done: Integers,
    sweeps: int,
) -> None:
    (rows, columns), (means, sds, costs, offsets, weights) = labels.shape, textures
    logs, pulls = np.empty(len(means)), np.empty(len(means))
    for _ in range(sweeps):
        for i in range(rows):
            for j in range(columns):
                stream = bits(bits(key, done[0]), i * columns + j)
                for k in range(len(means)):
                    logs[k], pulls[k] = 0.0, 0.0
                for y in range(max(i - 1, 0), min(i + 2, rows)):
                    for x in range(max(j - 1, 0), min(j + 2, columns)):
                        logs[labels[y, x]] += beta * (y != i or x != j)
                for b in range(len(offsets)):
                    y, x = i + offsets[b, 0], j + offsets[b, 1]
                    if 0 <= y < rows and 0 <= x < columns:
                        k = labels[y, x]
                        pulls[k] += weights[k, b] * (image[y, x] - means[k]) / sds[k]
                for k in range(len(means)):
                    z = (image[i, j] - means[k]) / sds[k]
                    # Unless it is observed, the pixel's own value is integrated out.
                    own = (
                        z * (pulls[k] - z / 2) if observed else pulls[k] ** 2 / 2 + math.log(sds[k])
                    )
                    logs[k] += own - costs[k]
                labels[i, j] = k = choose(logs, labels[i, j], 1.0, uniform(stream, 0))
                if not observed:
                    image[i, j] = means[k] + sds[k] * (pulls[k] + streams.normal(stream, 1))
        done[0] += 1
