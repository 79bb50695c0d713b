"""The posterior of the white noise behind a log Gaussian Cox process."""

from typing import NamedTuple

import numpy as np

from lecturekit.core.jit import tight
from lecturekit.core.types import Floats
from lecturekit.cox._roots import Root


class Point(NamedTuple):
    """White noise, with its field, its log likelihood and that one's gradient."""

    noise: Floats
    field: Floats
    log_likelihood: float
    pull: Floats


class Target(NamedTuple):
    """``areas`` is what was observed of each cell. The rest of the torus has none."""

    root: Root
    mean: Floats
    counts: Floats
    areas: Floats

    def at(self, noise: Floats, ceiling: float = np.inf, gradient: bool = True) -> Point:
        """In the gradient, the intensity is cut off at the `ceiling`."""
        field = self.mean + self.root.field(noise)
        residual = np.exp(np.minimum(field, 300))
        value = _residuals(
            field.ravel(), residual.ravel(), self.counts.ravel(), self.areas.ravel(), ceiling
        )
        return Point(noise, field, value, self.root.transposed(residual) if gradient else noise[:0])

    def expected(self, field: Floats) -> Floats:
        return self.areas * np.exp(np.minimum(field, 300))

    def mode(self) -> Point:
        """Newton's method, with conjugate gradients. The log posterior is strictly concave."""
        from scipy.sparse.linalg import LinearOperator, cg

        here, size = self.at(np.zeros(self.root.size)), (self.root.size,) * 2
        for _ in range(500):
            weights, gradient = self.expected(here.field), here.pull - here.noise
            diagonal = 1 + self.root.information(weights)
            curvature = LinearOperator(
                size,
                lambda v, w=weights: v + self.root.transposed(w * self.root.field(v)),
                dtype=float,
            )
            inverse = LinearOperator(size, lambda v, d=diagonal: v / d, dtype=float)
            step = cg(curvature, gradient, rtol=1e-2, maxiter=200, M=inverse)[0]
            if gradient @ step < 1e-10:
                return here
            for _ in range(60):
                if log_posterior(new := self.at(here.noise + step)) > log_posterior(here):
                    break
                step = step / 2
            else:
                return here
            here = new
        raise ValueError("The posterior mode was not found. Is the model's mean a log intensity?")


def log_posterior(point: Point) -> float:
    return point.log_likelihood - squared_length(point.noise) / 2


@tight
def squared_length(values: Floats) -> float:
    total = 0.0
    for value in values:
        total += value * value
    return total


@tight
def _residuals(
    field: Floats, rates: Floats, counts: Floats, areas: Floats, ceiling: float
) -> float:
    """The log likelihood; `rates` becomes its gradient with respect to the field."""
    total = 0.0
    for i in range(len(field)):
        total += counts[i] * field[i] - areas[i] * rates[i]
        rates[i] = counts[i] - areas[i] * min(rates[i], ceiling)
    return total
