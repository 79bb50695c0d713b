"""Kriging from all samples: one Cholesky factor, and triangular solves for blocks of places."""

from concurrent.futures import Executor

import numpy as np
from scipy.linalg import cholesky, lapack

from lecturekit.core import blas, loops, validate
from lecturekit.core.types import Floats
from lecturekit.geostat._covariance import Model
from lecturekit.geostat._samples import Samples
from lecturekit.geostat._targets import LEAST_PIVOT, Solution, Support, singular

_ENTRIES_A_BLOCK = 2**21


class System:
    """The samples, whitened: multiplied by the inverse of their covariance's Cholesky factor.

    In those terms kriging is ordinary least squares. `basis` spans the whitened trend.
    """

    def __init__(self, samples: Samples, model: Model, remedy: str) -> None:
        n = len(samples)
        validate.fits_in_memory(f"To use all {n:,} samples at once", 16 * n**2, remedy)
        self._samples, self._model = samples, model
        try:
            matrix = model.matrix(samples.xy).T  # in Fortran order, it is factored in place
            self.factor = cholesky(matrix, lower=True, overwrite_a=True, check_finite=False)
        except np.linalg.LinAlgError:
            raise singular(model) from None
        self.least_pivot = float(np.diag(self.factor).min() ** 2 / model.sill)
        if self.least_pivot < LEAST_PIVOT:
            raise singular(model)
        whitened = self._whiten(np.column_stack([samples.centered, samples.design]))
        self.values = whitened[:, 0]
        self.basis, self.triangle = np.linalg.qr(whitened[:, 1:])
        self.residuals = self.values - self.basis @ (self.basis.T @ self.values)

    def links(self, xy: Floats, drift: Floats, support: Support) -> tuple[Floats, Floats]:
        """For each place: its whitened covariances, and the trend that they fail to reproduce."""
        samples = self._samples
        if len(support.weights) == 1:
            covariances = self._model._between(xy, samples.xy)
        else:
            covariances = np.zeros((len(xy), len(samples)))
            for offset, weight in support:
                covariances += weight * self._model._between(xy + offset, samples.xy)
        terms = sum(w * samples.terms(xy + offset, drift) for offset, w in support)
        whitened = self._whiten(covariances.T)
        return whitened, (terms @ np.linalg.inv(self.triangle)).T - self.basis.T @ whitened

    def predict(self, whitened: Floats, missed: Floats) -> Floats:
        return self.values @ whitened + self.values @ self.basis @ missed

    def solve(
        self,
        xy: Floats,
        drift: Floats,
        support: Support,
        keep_weights: bool,
        progress: bool,
        executor: Executor | None,
    ) -> Solution:
        prediction, variance = np.empty(len(xy)), np.full(len(xy), support.variance(self._model))
        weights = np.empty((len(xy), len(self._samples))) if keep_weights else None
        pairs = 1 + len(xy) // (2 * max(_ENTRIES_A_BLOCK // len(self._samples), 64))
        size = max(-(-len(xy) // (2 * pairs)), 64)  # equal blocks keep the threads in step

        def one_block(part: slice) -> tuple[Floats, Floats, Floats | None]:
            whitened, missed = self.links(xy[part], drift[part], support)
            change = (missed**2).sum(axis=0) - np.vecdot(whitened.T, whitened.T)
            found = (
                self._whiten(whitened + self.basis @ missed, transposed=True)
                if keep_weights
                else None
            )
            return self.predict(whitened, missed), change, found

        parts = [slice(start, start + size) for start in range(0, len(xy), size)]
        with blas.one_thread():
            blocks = loops.on_threads(one_block, parts, progress=progress, executor=executor)
            for part, (values, change, found) in zip(parts, blocks, strict=True):
                prediction[part] = values
                variance[part] += change
                if weights is not None and found is not None:
                    weights[part] = found.T
        return Solution(prediction, variance, weights, self.least_pivot)

    def precision(self, *, allow_for_trend: bool) -> tuple[Floats, Floats]:
        """The inverse covariance P, less its part along the trend if asked; and P z."""
        inverse = lapack.dpotri(self.factor, lower=True)[0]
        inverse += np.tril(inverse, -1).T
        if allow_for_trend:
            along = self._whiten(self.basis.copy(), transposed=True)
            inverse -= along @ along.T
        return inverse, self._whiten(self.residuals.copy(), transposed=True)

    def leave_one_out(self) -> Solution:
        """With the precision P, sample i is missed by (P z)_i / P_ii, with variance 1 / P_ii."""
        precision, pulls = self.precision(allow_for_trend=True)
        diagonal = np.diag(precision)
        # A sample that alone determines a term of the trend cannot be predicted without itself.
        variance = 1 / np.where(diagonal * self._model.sill > 1e-10, diagonal, np.nan)
        prediction = self._samples.centered - pulls * variance
        return Solution(prediction, variance - self._model.nugget, None, self.least_pivot)

    def _whiten(self, columns: Floats, *, transposed: bool = False) -> Floats:
        return blas.solve_lower(self.factor, columns, transposed=transposed)
