"""Potentials that make a filter field's histograms match a texture's."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr

from lecturekit.core import images, streams, validate
from lecturekit.core.feedback import Progress
from lecturekit.core.types import Floats, Seed
from lecturekit.mrf._filter_field import FilterField, Potential, checked_filters
from lecturekit.mrf._lattice import checked_shape


def quantize(image: Any, levels: int = 8) -> xr.DataArray:
    """A photograph in a few gray levels from 0, equally spaced between its 1st and 99th percentile.

    Examples
    --------
    >>> lk.mrf.quantize([[10, 20, 30, 40]], 2).values
    array([[0, 0, 1, 1]])
    """
    pixels, levels = images.pixels("image", image), validate.size("levels", levels, minimum=2)
    low, high = np.percentile(pixels, [1, 99])
    cuts = np.linspace(low, high, levels + 1)[1:-1]
    return images.like(image, np.searchsorted(cuts, pixels))


def filter_bank(scales: Sequence[int] = (1, 2)) -> list[Floats]:
    """Small filters with whole weights: the pixel itself and the Laplacian; and at each of the
    `scales`, differences across, down and along both diagonals, and second differences across and
    down."""
    bank = [np.ones((1, 1)), np.array([[0.0, 1, 0], [1, -4, 1], [0, 1, 0]])]
    for each in validate.items("scales", scales, "whole numbers"):
        scale = validate.count("Each of scales", each, minimum=1)
        validate.fits_in_memory(f"The filters of scale {scale:,}", 16 * scale**2, "Lower it.")
        first, second = np.zeros((1, scale + 1)), np.zeros((1, 2 * scale + 1))
        first[0, ::scale], second[0, ::scale] = (-1, 1), (1, -2, 1)
        diagonal = np.diag(first[0])
        bank += [first, first.T.copy(), diagonal, diagonal[::-1].copy(), second, second.T.copy()]
    return bank


def learn_texture(
    image: Any,
    filters: Sequence[Any] | None = None,
    *,
    knots: int = 11,
    shape: tuple[int, int] = (64, 64),
    sweeps: int = 400,
    history: bool = False,
    rng: Seed = None,
    progress: bool = True,
) -> Any:
    """The :class:`FilterField` whose filters' histograms match those of a texture.

    That is maximum likelihood, by stochastic approximation: after each sweep of a chain, a
    potential is raised where the chain's histogram is above the texture's. The second half of
    these potentials is averaged.

    Parameters
    ----------
    image : array_like
        Whole gray levels from 0, as :func:`quantize` gives.
    filters : list of 2-D arrays, optional
        By default :func:`filter_bank`.
    knots : int
        The most knots that each :class:`Potential` has.
    shape : (int, int)
        The chain's torus.
    sweeps : int
        The number of updates.
    history : bool
        Also return, over ``sweep``, the ``mismatch``: the total variation distance between the two
        histograms, averaged over the filters.
    rng : int, numpy.random.Generator or None
        The source of randomness.
    progress : bool
        Show a bar if the call takes over a second.

    Returns
    -------
    FilterField
        On a torus. With `history`, a pair of it and the mismatch.
    """
    pixels = images.pixels("image", image)
    if (
        (pixels != np.rint(pixels)).any()
        or pixels.min() < 0
        or not 0 < np.ptp(pixels) <= pixels.max() < 64
    ):
        raise ValueError("image must hold a few whole gray levels from 0: see lk.mrf.quantize.")
    filters = checked_filters(filter_bank() if filters is None else filters)
    knots = validate.count("knots", knots, minimum=2)
    sweeps, levels = validate.count("sweeps", sweeps, minimum=2), int(pixels.max()) + 1
    flat = FilterField(filters, [Potential(0, 1, (0, 0))] * len(filters), levels, boundary="free")
    responses = flat.responses(pixels)
    potentials = [_blank(each, knots) for each in responses]
    targets = [p.histogram(each) for p, each in zip(potentials, responses, strict=True)]
    model, random = FilterField(filters, potentials, levels), streams.generator(rng)
    rows, columns = checked_shape(shape, 200)
    chain: Any = model.chain(shape, start=random.choice(pixels.ravel(), shape), rng=random)
    # A pixel feels every tap of every filter, so more taps need smaller steps.
    pace, floor = 3 / sum(map(np.count_nonzero, filters)), 10 / (rows * columns)
    sums, mismatch = [np.zeros(len(target)) for target in targets], np.zeros(sweeps)
    with Progress(sweeps, "sweeps", progress) as bar:
        for sweep in range(sweeps):
            chain._sweep(1)
            for k, (potential, target) in enumerate(zip(potentials, targets, strict=True)):
                found = potential.histogram(chain._responses[k])
                mismatch[sweep] += np.abs(found - target).sum() / 2 / len(filters)
                step = min(pace, 0.5) * min(1, 2 * (1 - sweep / sweeps) + 0.1)
                values = potential.values + step * (found - target) / (found + target + floor)
                potentials[k] = replace(potential, values=tuple(values - values.min()))
                sums[k] += (values - values.min()) * (sweep >= sweeps // 2) / (sweeps - sweeps // 2)
            chain.model = replace(model, potentials=potentials)
            bar.update()
    model = replace(
        model,
        potentials=[replace(p, values=tuple(s)) for p, s in zip(potentials, sums, strict=True)],
    )
    trace = xr.DataArray(mismatch, {"sweep": np.arange(1, sweeps + 1)}, name="mismatch")
    return (model, trace) if history else model


def _blank(responses: Floats, knots: int) -> Potential:
    """Over all but the rarest responses. Knots finer than whole responses would never be seen."""
    low, high = np.quantile(responses, [0.002, 0.998], method="nearest")
    if low == high:
        low, high = low - 1, high + 1
    if (responses == np.rint(responses)).all():
        knots = min(knots, int(high - low) + 1)
    return Potential(low, high, (0.0,) * knots)
