"""Several types of points that respond to the same unseen fields."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from lecturekit.core import streams, validate
from lecturekit.core.pattern import PointPattern
from lecturekit.core.types import Floats, Seed
from lecturekit.core.window import Window, as_window
from lecturekit.cox._cells import simulation_cells
from lecturekit.cox._log_gaussian import around, checked_covariance, checked_mean, integrated


@dataclass(frozen=True)
class MultitypeLogGaussian:
    r"""Type i has the log intensity :math:`\mu_i + \sum_k a_{ik} Z_k`, for independent fields Z.

    Two types with loadings of the same sign are found together; with opposite signs, apart.

    Parameters
    ----------
    means : dict
        For each type, its mean, as for :class:`LogGaussian`.
    loadings : dict
        For each type, one weight a field.
    covariances : list of Covariance
        One for each field.

    Examples
    --------
    >>> soil = lk.geostat.Gaussian(1.0, 0.1)
    >>> model = lk.cox.MultitypeLogGaussian({"oak": 5, "ash": 5}, {"oak": [1], "ash": [-1]}, [soil])
    >>> model.cross_pair_correlation([0, 1], "oak", "ash").round(2)
    array([0.37, 1.  ])
    """

    means: Mapping[Any, Any]
    loadings: Mapping[Any, Any]
    covariances: Sequence[Any]

    def __post_init__(self) -> None:
        if not isinstance(self.covariances, Sequence) or not self.covariances:
            raise TypeError("covariances must be a list of one model or more.")
        if not (isinstance(self.means, Mapping) and isinstance(self.loadings, Mapping)):
            raise TypeError("means and loadings must be dicts, with one entry a type.")
        if not self.means or set(self.means) != set(self.loadings):
            raise ValueError(
                f"means and loadings need the same types, but have {list(self.means)} and "
                f"{list(self.loadings)}."
            )
        for k, covariance in enumerate(self.covariances):
            checked_covariance(f"covariances[{k}]", covariance)
        means, loadings, size = {}, {}, len(self.covariances)
        for kind, mean in self.means.items():
            weights = np.atleast_1d(validate.finite(f"loadings[{kind!r}]", self.loadings[kind]))
            if weights.shape != (size,):
                raise ValueError(f"loadings[{kind!r}] needs one weight for each of {size} fields.")
            means[kind] = checked_mean(f"means[{kind!r}]", mean)
            loadings[kind] = tuple(weights.tolist())
        self.__dict__.update(means=means, loadings=loadings, covariances=tuple(self.covariances))

    def simulate(
        self,
        window: Window,
        *,
        shape: tuple[int, int] | None = None,
        return_field: bool = False,
        rng: Seed = None,
    ) -> Any:
        """One pattern, with the mark ``type``; see :meth:`LogGaussian.simulate`.

        The field, if asked for, is over ``type`` too.
        """
        window, random = as_window(window), streams.generator(rng)
        cells, kinds = simulation_cells(window, shape, list(self.covariances)), list(self.means)
        shared = np.array([cells.draw(covariance, random) for covariance in self.covariances])
        fields = [
            cells.mean(self.means[kind]) + np.einsum("k,kyx->yx", self.loadings[kind], shared)
            for kind in kinds
        ]
        parts = [cells.scatter(field, random) for field in fields]
        marks = [kind for kind, part in zip(kinds, parts, strict=True) for _ in part]
        pattern = PointPattern(np.concatenate(parts), window, {"type": marks})
        if not return_field:
            return pattern
        rasters = xr.concat([cells.label(field, "field") for field in fields], "type")
        return pattern, rasters.assign_coords(type=kinds)

    def cross_pair_correlation(self, r: ArrayLike, first: Any, second: Any) -> Floats:
        r""":math:`g_{ij}(r) = \exp \sum_k a_{ik} a_{jk} C_k(r)`; the two types may be the same."""
        for name, kind in (("first", first), ("second", second)):
            if not isinstance(kind, Hashable) or kind not in self.means:
                raise ValueError(f"{name} must be one of {list(self.means)}, but is {kind!r}.")
        weights = np.multiply(self.loadings[first], self.loadings[second])

        def covariance(*lags: Floats) -> Any:
            return sum(w * each(*lags) for w, each in zip(weights, self.covariances, strict=True))

        return around(covariance, r, list(self.covariances))

    def cross_k_function(self, r: ArrayLike, first: Any, second: Any) -> Floats:
        """The integral of :meth:`cross_pair_correlation` over the disc of radius r."""
        return integrated(lambda s: self.cross_pair_correlation(s, first, second), r)
