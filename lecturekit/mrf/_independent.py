"""Images without any dependence."""

from collections.abc import Sequence
from dataclasses import dataclass

import xarray as xr

from lecturekit.core import streams, validate
from lecturekit.core.types import Seed
from lecturekit.mrf._lattice import checked_shape, labeled_image


@dataclass(frozen=True)
class IndependentPixels:
    """Each pixel takes one of the levels 0, 1, ..., k - 1, whatever the others do.

    Parameters
    ----------
    levels : int
        k, two or more.
    probabilities : list of float, optional
        Proportional to the chance of each level; equal by default.

    Examples
    --------
    >>> image = lk.mrf.IndependentPixels(2, [0.7, 0.3]).simulate((100, 100), rng=1)
    >>> round(float(image.mean()), 1)
    0.3
    """

    levels: int
    probabilities: Sequence[float] | None = None

    def __post_init__(self) -> None:
        validate.count("levels", self.levels, minimum=2)
        if self.probabilities is not None:
            chances = validate.probabilities("probabilities", self.probabilities, self.levels)
            object.__setattr__(self, "probabilities", chances)

    def simulate(self, shape: tuple[int, int], *, rng: Seed = None) -> xr.DataArray:
        """One image of ``(rows, columns)``."""
        shape = checked_shape(shape, 16)
        labels = streams.generator(rng).choice(self.levels, shape, p=self.probabilities)
        return labeled_image(range(self.levels), labels)
