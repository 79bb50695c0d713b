"""Checked samples, and the trend that their mean is assumed to follow."""

from functools import cached_property
from typing import Any

import numpy as np
import xarray as xr

from lecturekit.core import geometry, validate
from lecturekit.core.raster import Raster
from lecturekit.core.types import Floats


class Samples:
    """Locations and values, with a mean that is known, or a combination of some terms."""

    def __init__(
        self,
        xy: Any,
        values: Any,
        *,
        mean: Any = None,
        trend: Any = 0,
        drift: Any = None,
        at_least: int = 1,
    ) -> None:
        self.xy, self.values = validate.coordinates("xy", xy), validate.finite("values", values)
        if self.values.shape[1:] == (1,):
            self.values = self.values[:, 0]
        if self.values.shape != (len(self.xy),):
            raise ValueError(
                f"values must hold one number for each of the {len(self.xy)} rows of xy, "
                f"but has shape {self.values.shape}."
            )
        if len(self.xy) < at_least:
            needed = validate.plural(at_least, "sample")
            raise ValueError(f"This needs at least {needed}, but xy has {len(self.xy)}.")
        self.degree = validate.count("trend", trend)
        if self.degree > len(self.xy):  # before its terms are listed, which could take forever
            raise ValueError(
                f"trend is {self.degree:,}, a degree that {len(self.xy):,} samples cannot "
                "determine. The usual ones are 0, 1 and 2."
            )
        self.mean = None if mean is None else validate.number("mean", mean)
        if mean is not None and (self.degree or drift is not None):
            raise ValueError("A known mean leaves no trend or drift to estimate: give only one.")
        self.powers = [(k - j, j) for k in range(self.degree + 1) for j in range(k + 1)]
        if mean is not None:
            self.powers = []
        self.drift = drift_at(drift, self.xy, "samples")
        self.center = self.xy.mean(axis=0)
        self.extent = float(np.hypot(*np.ptp(self.xy, axis=0))) or 1.0
        self.rounding = geometry.rounding((*self.xy.min(axis=0), *self.xy.max(axis=0)))
        # Taking out a typical value keeps a large offset from swamping the differences.
        self.offset = float(np.median(self.values)) if self.mean is None else self.mean
        self.centered = self.values - self.offset
        self._drift_center, spread = self.drift.mean(axis=0), np.ptp(self.drift, axis=0)
        self._drift_unit = np.where(spread > 0, spread, 1)
        self._check_terms()

    def __len__(self) -> int:
        return len(self.xy)

    @cached_property
    def design(self) -> Floats:
        """The trend's terms at the samples, one column each, in well-scaled units."""
        return self.terms(self.xy, self.drift)

    def terms(self, xy: Floats, drift: Floats) -> Floats:
        x, y = ((xy - self.center) / self.extent).T
        return np.column_stack([*(x**i * y**j for i, j in self.powers), self.scaled(drift)])

    def scaled(self, drift: Floats) -> Floats:
        return (drift - self._drift_center) / self._drift_unit

    def term_names_and_units(self) -> tuple[list[str], Floats]:
        """A coefficient over its unit is per unit of the coordinates, or of the drift."""
        names = [
            "*".join(a if p == 1 else f"{a}**{p}" for a, p in zip("xy", powers, strict=True) if p)
            or "mean"
            for powers in self.powers
        ]
        count = self.drift.shape[1]
        names += ["drift"] if count == 1 else [f"drift_{k + 1}" for k in range(count)]
        return names, np.r_[[self.extent ** sum(p) for p in self.powers], self._drift_unit]

    def residuals(self) -> Floats:
        """From the least-squares trend."""
        if self.design.shape[1] <= 1:
            return self.centered
        return self.centered - self.design @ np.linalg.lstsq(self.design, self.centered)[0]

    def why_constant(self) -> str:
        """Why there is no variation to describe, or nothing."""
        if np.ptp(self.values) == 0:
            return f"values are constant: every one is {self.values[0]:g}."
        if np.ptp(self.residuals()) <= 1e-12 * np.ptp(self.values):
            return "values follow the trend exactly, so their residuals are constant."
        return ""

    def refuse_repeats(self) -> None:
        """Without a nugget, two samples in one place make the covariance matrix singular."""
        order = np.lexsort(self.xy.T)
        same = np.flatnonzero(
            (np.abs(np.diff(self.xy[order], axis=0)) <= self.rounding).all(axis=1)
        )
        if len(same):
            pairs = sorted(sorted(order[k : k + 2].tolist()) for k in same)
            listed = "; ".join(f"rows {a} and {b}" for a, b in pairs[:5])
            raise ValueError(
                f"xy has {validate.plural(len(pairs), 'repeated location')} ({listed}"
                f"{'; ...' if len(pairs) > 5 else ''}), but with no nugget one place can have only "
                "one value. Give the covariance a nugget, or average the repeated samples."
            )

    def _check_terms(self) -> None:
        count = len(self.powers) + self.drift.shape[1]
        if count > len(self):
            raise ValueError(
                f"The trend is singular: it has {count} terms, but there are only {len(self)} "
                "samples. Lower trend, or drop a drift."
            )
        if count <= 1:
            return
        triangle = np.linalg.qr(self.design, mode="r")
        sizes = np.linalg.norm(triangle, axis=0).clip(min=1e-6 ** max(self.degree, 1))
        if len(lost := np.flatnonzero(np.abs(np.diag(triangle)) <= 1e-7 * sizes)):
            cause = "the samples lie on a line or a curve: lower trend"
            if lost[0] >= len(self.powers):
                cause = "it is constant, or repeats the other terms: drop it"
            name = self.term_names_and_units()[0][lost[0]]
            raise ValueError(f"The trend is singular in its term {name!r}, as {cause}.")


def is_everywhere(drift: Any) -> bool:
    """Whether a drift can be read at any point."""
    return callable(drift) or (isinstance(drift, xr.DataArray) and set(drift.dims) == {"y", "x"})


def drift_at(drift: Any, xy: Floats, what: str) -> Floats:
    """One row a point and one column a variable."""
    if drift is None:
        return np.empty((len(xy), 0))
    if callable(drift):
        drift = drift(xy[:, 0].copy(), xy[:, 1].copy())
    elif is_everywhere(drift):
        raster = Raster.of("drift", drift)
        drift = np.where(raster.covers(xy), raster.at(xy), np.nan)
    values = validate.finite(f"drift at the {what}", drift)
    if values.ndim not in (1, 2) or len(values) != len(xy):
        raise ValueError(
            f"drift must have one row for each of the {len(xy)} {what}, "
            f"but has shape {values.shape}."
        )
    return values if values.ndim == 2 else values[:, None]
