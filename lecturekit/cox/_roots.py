"""Square roots of a covariance on a grid: linear maps from white noise to the Gaussian field."""

import math
from functools import lru_cache
from typing import Any

import numpy as np
from scipy import fft

from lecturekit.core.types import Floats

_TOLERANCE = 1e-4  # of the variance; far below what the grid itself changes
_LOW_RANK, _MOST_RANK, _MOST_ENTRIES = 100, 1500, 2**26
_MOST_TORUS = 2**22


class Circulant:
    """The noise is the real and imaginary parts of the field's Fourier coefficients on a torus.

    In the first and last column the inverse transform uses half of them, and elsewhere all of
    them twice; hence the factors of the root of 2.
    """

    def __init__(self, shape: tuple[int, int], torus: tuple[int, int], root: Floats) -> None:
        self.shape, self.torus, self.size = shape, torus, 2 * root.size
        twice = np.full(root.shape[1], math.sqrt(2))
        twice[0], twice[-1] = 1, twice[-1] if torus[1] % 2 and len(twice) > 1 else 1
        self._forward, self._backward = (np.repeat(a, 2) for a in (root / twice, root * twice))
        self._eigenvalues = np.repeat(root**2, 2)

    def field(self, noise: Floats) -> Floats:
        spectrum = (noise * self._forward).view(complex).reshape(self.torus[0], -1)
        rows = fft.ifft(spectrum, axis=0, norm="ortho", overwrite_x=True)[: self.shape[0]]
        return fft.irfft(rows, self.torus[1], norm="ortho")[:, : self.shape[1]]

    def transposed(self, image: Floats) -> Floats:
        rows = fft.rfft(image, self.torus[1], norm="ortho")
        spectrum = fft.fft(rows, self.torus[0], axis=0, norm="ortho", overwrite_x=True)
        noise = np.ascontiguousarray(spectrum).view(float).ravel()
        noise *= self._backward
        return noise

    def information(self, weights: Floats) -> Floats:
        """The diagonal of ``transposed(weights * field(.))``, near enough."""
        return self._eigenvalues * (weights.sum() / math.prod(self.torus))


class Dense:
    """The field is a combination of the `factor`'s rows."""

    def __init__(self, shape: tuple[int, int], factor: Floats) -> None:
        self.shape, self.size, self._factor = shape, len(factor), factor

    def field(self, noise: Floats) -> Floats:
        return (noise @ self._factor).reshape(self.shape)

    def transposed(self, image: Floats) -> Floats:
        return self._factor @ image.ravel()

    def information(self, weights: Floats) -> Floats:
        return np.einsum("kc,kc,c->k", self._factor, self._factor, weights.ravel())


Root = Circulant | Dense


@lru_cache(maxsize=4)
def root_of(covariance: Any, shape: tuple[int, int], steps: tuple[float, float]) -> Root:
    """Circulant embedding. A far-reaching model takes a few rows if smooth, or else a cut-off."""
    try:
        torus, root = covariance._embed(shape, steps, _TOLERANCE, max(64 * math.prod(shape), 2**18))
    except ValueError:
        found = (
            _pivoted_cholesky(covariance, shape, steps, _LOW_RANK)
            or _cut_off(covariance, shape, steps)
            or _pivoted_cholesky(covariance, shape, steps, _MOST_RANK)
        )
    else:
        return Circulant(shape, torus, root)
    if found is None:
        raise ValueError(
            f"{covariance!r} has no circulant embedding near a grid of {shape[0]} x {shape[1]} "
            "cells, as its correlation dies out too slowly. Use another model, or shape=(32, 32)."
        )
    return found


def _cut_off(covariance: Any, shape: tuple[int, int], steps: tuple[float, float]) -> Root | None:
    """Beyond the grid's longest lag the covariance is ours to choose: let it level off smoothly.

    Then it has no kink halfway round the torus, which is what makes eigenvalues negative.
    """
    height, width = np.multiply(shape, steps)
    corners = np.array([width, width]), np.array([height, -height])
    longest = [np.hypot(*part._stretched(*corners)).max() for part in covariance._parts]
    reach = max(part.scale * u for part, u in zip(covariance._parts, longest, strict=True))
    for room in (1.5, 2, 3):
        rows, columns = (fft.next_fast_len(math.ceil(2 * room * reach / s), True) for s in steps)
        if rows * columns > _MOST_TORUS:
            break
        dy, dx = fft.fftfreq(rows) * rows * steps[0], fft.fftfreq(columns) * columns * steps[1]
        first_row = np.zeros((rows, columns))
        for part, last in zip(covariance._parts, longest, strict=True):
            u = np.hypot(*part._stretched(dx[None], dy[:, None]))
            beyond = ((u / last - 1) / (room - 1)).clip(0, 1)
            first_row += part._at(
                np.minimum(u, last) + last * (room - 1) * (beyond - beyond**2 / 2)
            )
        eigenvalues = fft.rfft2(first_row).real
        if -eigenvalues.clip(max=0).mean() <= _TOLERANCE * covariance.sill:
            return Circulant(shape, (rows, columns), np.sqrt(eigenvalues.clip(min=0)))
    return None


def _pivoted_cholesky(
    covariance: Any, shape: tuple[int, int], steps: tuple[float, float], most_rank: int
) -> Root | None:
    """Explain the cell with the most variance left, again and again, until none has any."""
    (rows, columns), cells = shape, math.prod(shape)
    dy, dx = (np.arange(1 - side, side) * step for side, step in zip(shape, steps, strict=True))
    by_lag = covariance(*np.broadcast_arrays(dx, dy[:, None]))
    factor = np.empty((min(most_rank, cells, _MOST_ENTRIES // cells), cells))
    left = np.full(cells, covariance.sill)
    for k in range(len(factor)):
        cell = int(left.argmax())
        top, side = rows - 1 - cell // columns, columns - 1 - cell % columns
        links = by_lag[top : top + rows, side : side + columns].ravel()
        factor[k] = (links - factor[:k, cell] @ factor[:k]) / math.sqrt(left[cell])
        left -= factor[k] ** 2
        if left.min() < -_TOLERANCE * covariance.sill:
            raise ValueError(f"{covariance!r} is not positive definite on this grid.")
        if left.max() < _TOLERANCE * covariance.sill:
            return Dense(shape, factor[: k + 1].copy())
    return None
