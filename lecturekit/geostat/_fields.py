"""Gaussian fields: on grids by circulant embedding, and anywhere by a Cholesky factor."""

from typing import TYPE_CHECKING

import numpy as np
import xarray as xr

from lecturekit.core import streams, validate
from lecturekit.core.types import Floats, Seed
from lecturekit.geostat._places import Places

if TYPE_CHECKING:
    from lecturekit.geostat._covariance import Model

_TOLERANCE = 1e-7
_MOST_CELLS = 2**24


def simulate(
    model: "Model", places: Places, draws: int | None, method: str | None, rng: Seed
) -> xr.DataArray:
    size = 1 if draws is None else validate.count("draws", draws, minimum=1)
    if method is None:
        method = "cholesky" if places.grid is None else "circulant"
    random = streams.generator(rng)
    if validate.choice("method", method, ("circulant", "cholesky")) == "cholesky":
        xy = places.xy
        must_fit(len(xy), "Use a grid, with method='circulant'.")
        validate.fits_in_memory(f"{size:,} such fields", 24 * size * len(xy))
        fields = correlated(model._between(xy, xy), model.sill, size, random)
    elif places.grid is None:
        raise ValueError("method 'circulant' needs a grid, such as window.grid((64, 64)).")
    else:
        validate.fits_in_memory(
            f"{size:,} such fields", 24 * size * places.inside.size + 200 * places.inside.size
        )
        steps = _step("y", places.y), _step("x", places.x)
        torus, root = embed(model, places.inside.shape, steps)
        fields = np.empty((places.inside.sum(), size))
        for k in range(size):
            field = _on_torus(torus, root, len(places.y), random)
            fields[:, k] = field[:, : len(places.x)][places.inside]
    if model.nugget:
        fields += np.sqrt(model.nugget) * random.standard_normal(fields.shape)
    return places.label_draws(fields, draws)


def embed(
    model: "Model",
    shape: tuple[int, ...],
    steps: tuple[float, float],
    tolerance: float = _TOLERANCE,
    most_cells: int | None = None,
) -> tuple[tuple[int, int], Floats]:
    """A torus around the grid with a valid covariance, and the roots of its eigenvalues.

    Wrapped around a torus, the covariance matrix is circulant, so its eigenvalues are the FFT of
    one row. Some are negative unless the covariance has died out halfway round. One that dies
    out within the grid needs only that much room around it.
    """
    from scipy import fft

    cells, length = np.abs(steps), 0.0
    lags = np.linspace(0, np.hypot(*(cells * shape)), 4 * max(shape))
    alive = sum(np.abs(part(lags)) for part in model._parts) > tolerance / 2 * model._signal
    room = np.ceil((lags[alive].max(initial=0) + lags[1]) / cells).astype(int)
    sides = np.minimum(np.maximum(shape + room, 2 * room), 2 * np.array(shape) - 1)
    torus = [fft.next_fast_len(int(side), real=True) for side in sides]
    while True:
        dy, dx = (
            np.fft.fftfreq(side, 1 / side) * step for side, step in zip(torus, steps, strict=True)
        )
        eigenvalues = fft.rfft2(_first_row(model, dy, dx)).real
        # To drop the negative eigenvalues changes no covariance by more than their mean.
        error = -eigenvalues.clip(max=0).mean()
        if error <= tolerance * model._signal:
            return (torus[0], torus[1]), np.sqrt(eigenvalues.clip(min=0))
        tried, long = torus, [side > 1 for side in shape]
        length = 1.5 * max(length, (np.array(torus) * cells)[long].min())
        wanted = np.where(long, np.maximum(torus, np.ceil(length / cells)), 1)
        if wanted.prod() > (most_cells or max(_MOST_CELLS, 16 * np.prod(shape))):
            raise ValueError(
                f"Circulant embedding fails: on a torus of {tried[0]} x {tried[1]} cells, "
                f"{model!r} has negative eigenvalues ({error / model._signal:.1g} of its sill). "
                "Its correlation reaches too far beyond the grid, or is not positive definite. "
                "Use method='cholesky' on a coarser grid, or a shorter scale."
            )
        torus = [fft.next_fast_len(int(side), real=True) for side in wanted]


def _first_row(model: "Model", dy: Floats, dx: Floats) -> Floats:
    if any(part.ratio != 1 for part in model._parts):
        return model._at_lags(dx[None], dy[:, None])
    # One quadrant holds every value.
    (ys, rows), (xs, columns) = (np.unique(np.abs(lags), return_inverse=True) for lags in (dy, dx))
    return model._at_lags(xs[None], ys[:, None])[rows][:, columns]


def _on_torus(torus: tuple[int, int], root: Floats, rows: int, rng: np.random.Generator) -> Floats:
    """The first rows of a field: white noise, with each frequency scaled by its root."""
    from scipy import fft

    spectrum = fft.rfft2(rng.standard_normal(torus))
    spectrum *= root
    return fft.irfft(fft.ifft(spectrum, axis=0, overwrite_x=True)[:rows], torus[1])


def _step(name: str, centers: Floats) -> float:
    if len(centers) == 1:
        return 1.0
    step = (centers[-1] - centers[0]) / (len(centers) - 1)
    if step == 0 or not np.allclose(np.diff(centers), step, rtol=1e-4, atol=0):
        raise ValueError(f"at is unevenly spaced along {name}: use method='cholesky'.")
    return float(step)


def must_fit(size: int, remedy: str) -> None:
    validate.fits_in_memory(f"A covariance matrix of {size:,} places", 32 * size**2, remedy)


def correlated(covariance: Floats, sill: float, draws: int, rng: np.random.Generator) -> Floats:
    """Columns with this covariance matrix, which may be singular and is overwritten."""
    from scipy.linalg import cholesky

    size = len(covariance)
    # Smooth models and repeated places are singular; noise far below rounding of the data is not.
    covariance.flat[:: size + 1] += 1e-10 * sill + np.finfo(float).tiny
    try:
        upper = cholesky(covariance.T, overwrite_a=True, check_finite=False)
    except np.linalg.LinAlgError:
        raise ValueError(
            "The covariance function is not positive definite at these places: some combination "
            "of their values would have a negative variance. See its least_variance method."
        ) from None
    return upper.T @ rng.standard_normal((size, draws))
