"""What kriging predicts at a place, and what it finds."""

from dataclasses import dataclass
from typing import Any, NamedTuple, Self

import numpy as np

from lecturekit.core import validate
from lecturekit.core.feedback import warn
from lecturekit.core.types import Floats
from lecturekit.geostat._covariance import Model
from lecturekit.geostat._samples import Samples

LEAST_PIVOT = 1e-11  # of the sill; below it, rounding decides the weights
_ILL_CONDITIONED = 0.05


@dataclass(frozen=True)
class Support:
    """The noise-free field, averaged with `weights` over `offsets` around the place."""

    offsets: Floats
    weights: Floats

    @classmethod
    def of(cls, block: Any = None, points: int = 4) -> Self:
        """A point, or a block by Gauss-Legendre quadrature."""
        if block is None:
            return cls(np.zeros((1, 2)), np.ones(1))
        sides = validate.finite("block", block)
        if sides.shape not in ((), (2,)) or (sides <= 0).any():
            raise ValueError(f"block must be (width, height), both above zero, but is {block!r}.")
        points = validate.count("block_points", points, minimum=1)
        validate.fits_in_memory(f"block_points = {points:,}", 24 * points**4, "Lower it.")
        nodes, weights = np.polynomial.legendre.leggauss(points)
        offsets = np.stack(np.meshgrid(nodes, nodes), axis=-1).reshape(-1, 2) * sides / 2
        return cls(offsets, np.outer(weights, weights).ravel() / 4)

    def variance(self, model: Model) -> float:
        return float(self.weights @ model._between(self.offsets, self.offsets) @ self.weights)

    def __iter__(self) -> Any:
        return zip(self.offsets, self.weights, strict=True)


class Solution(NamedTuple):
    """Predictions of the centered, noise-free field.

    `least_pivot` is the least variance, over the sill, that a sample had left given others.
    """

    prediction: Floats
    variance: Floats
    weights: Floats | None
    least_pivot: float


def singular(model: Model) -> ValueError:
    return ValueError(
        f"The covariance matrix of {model!r} is singular at these samples: some lie so close that "
        f"this model lets them hardly differ. Add a nugget, such as {1e-4 * model.sill:.1g}, "
        "or use a rougher model. (A function of your own may also not be positive definite.)"
    )


def check_sound(solution: Solution, samples: Samples, model: Model) -> None:
    """Refuse a negative variance, and warn of a map that swings far beyond the data."""
    if (solution.variance < -1e-6 * model.sill).any():
        raise singular(model)
    known = np.append(samples.centered, 0)
    low, high = known.min(), known.max()
    slack = (high - low) * (0.5 if samples.design.shape[1] <= 1 else 2)
    wild = (solution.prediction < low - slack) | (solution.prediction > high + slack)
    if wild.any() and solution.least_pivot < _ILL_CONDITIONED:
        worst = solution.prediction[np.nanargmax(np.abs(solution.prediction))] + samples.offset
        warn(
            f"Predictions reach {worst:.3g}, far outside the data ({samples.values.min():.3g} to "
            f"{samples.values.max():.3g}). Close samples differ more than so smooth a model "
            "allows: add a nugget, or use a rougher model."
        )
