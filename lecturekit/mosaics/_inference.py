"""Mosaics given data."""

from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from lecturekit import imaging
from lecturekit.core import averages, images, loops, streams, validate
from lecturekit.core.feedback import Progress
from lecturekit.core.pattern import PointPattern, as_pattern
from lecturekit.core.types import Floats, Seed
from lecturekit.mcmc import Chain
from lecturekit.mosaics._triangulation import TriangleChain, Triangulation
from lecturekit.mosaics._voronoi import Voronoi, VoronoiChain

_SEGMENT_DRAWS = 200


def posterior(
    data: Any,
    prior: Voronoi | Triangulation,
    noise: imaging.Noise | None = None,
    *,
    start: Any = None,
    rng: Seed = None,
) -> Chain:
    """A sampler of a mosaic given data, with the steps, state and statistics of the prior's chain.

    For a :class:`Voronoi` prior, `data` is a pattern of Poisson points. For a
    :class:`Triangulation` it is a picture, with this `noise`; NaN is missing.
    """
    random = streams.generator(rng)
    if isinstance(prior, Voronoi):
        if noise is not None:
            raise ValueError("noise is for a picture; a Voronoi prior takes a point pattern.")
        return VoronoiChain(prior, as_pattern(data).window, data, start, random)
    validate.instance("prior", prior, Triangulation, "Or pass a Voronoi.")
    noise = validate.instance(
        "noise", noise, imaging.Noise, "Try lk.imaging.GaussianNoise((0, 1), sd)."
    )
    if len(noise.levels) != prior.colors:
        raise ValueError(f"noise needs one level for each of the prior's {prior.colors} colors.")
    logs = noise.log_densities(data).values
    if not np.isfinite(logs.max(axis=0)).all():
        raise ValueError("data has a pixel too far from the noise's levels to be computed with.")
    return TriangleChain(prior, logs.shape[1:], logs, start, random)


def intensity(
    pattern: PointPattern,
    prior: Voronoi,
    *,
    shape: tuple[int, int] = (64, 64),
    draws: int = 600,
    thin: int | None = None,
    thresholds: ArrayLike | None = None,
    rng: Seed = None,
    progress: bool = True,
) -> xr.Dataset:
    """Maps of the intensity, as :func:`lecturekit.cox.intensity` gives, and the mean ``cells``.

    By default `thin` is ten steps for each cell of the start. A fifth as many draws again are
    burn-in. Each draw is a step function, but their mean is smooth.
    """
    draws = validate.count("draws", draws, minimum=2 * averages.BATCHES)
    levels = averages.checked_thresholds(thresholds)
    chain: Any = posterior(pattern, validate.instance("prior", prior, Voronoi, ""), rng=rng)
    thin = 10 * (len(chain.state) + 5) if thin is None else validate.count("thin", thin, minimum=1)
    grid, sizes = pattern.window.grid(shape), []
    centers = np.stack(np.meshgrid(grid.x, grid.y), axis=-1)

    def next_field() -> Floats:
        chain.advance(thin, progress=False)
        sizes.append(int(chain._mosaic.counts[0]))
        return chain._levels_at(centers)

    with Progress(draws, "draws", progress) as bar:
        chain.advance(thin * draws // 5, progress=False)
        result = averages.average_fields(next_field, grid, draws, levels, bar)
    averages.warn_if_noisy(result)
    return result.assign(cells=np.mean(sizes))


def segment(
    image: Any,
    prior: Triangulation,
    noise: imaging.Noise,
    *,
    steps: int | None = None,
    rng: Seed = None,
    progress: bool = True,
) -> xr.Dataset:
    """Each pixel's likeliest color, the ``estimate``, and each ``color``'s ``probability``.

    They come from the second half of a :func:`posterior` chain, by default 200 `steps` a pixel.
    """
    chain: Any = posterior(
        image, validate.instance("prior", prior, Triangulation, ""), noise, rng=rng
    )
    colors, counts = np.arange(prior.colors), np.zeros((prior.colors, *chain._shape))
    steps = 200 * counts[0].size if steps is None else validate.count("steps", steps, minimum=1)
    with Progress(steps, "steps", progress) as bar:
        size = loops.advance_in_chunks(chain._step, steps // 2, bar)
        for _ in range(_SEGMENT_DRAWS):
            size = loops.advance_in_chunks(
                chain._step, max(steps // (2 * _SEGMENT_DRAWS), 1), bar, size
            )
            counts += chain._labels() == colors[:, None, None]
    estimate = images.like(image, counts.argmax(axis=0), levels=colors)
    shares = (("color", "y", "x"), counts / _SEGMENT_DRAWS)
    return xr.Dataset(
        {"estimate": estimate, "probability": shares}, {"color": colors}, {"result": "map"}
    )
