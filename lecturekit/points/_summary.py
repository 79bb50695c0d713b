"""What all summaries over distance share: their r, and the Dataset that they return."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from lecturekit.core.feedback import warn
from lecturekit.core.pattern import PointPattern, as_pattern
from lecturekit.core.types import Floats
from lecturekit.core.window import Window
from lecturekit.points._theory import as_distances

_DEFAULT_STEPS = 128
_MANY_PAIRS = 2e10  # about half a minute

# A public summary's twin that takes (pattern, r) and returns the bare estimate. Envelopes call it
# for their simulations, where labeling each curve would cost as much as computing it.
BARE: dict[Callable[..., Any], Callable[..., Floats]] = {}


class Label(NamedTuple):
    """A summary's symbol, and the power of length that it is measured in."""

    symbol: str
    length_power: int


def distances(r: ArrayLike | None, window: Window) -> Floats:
    """Check ``r``. The default depends on the window alone, so subsets can be compared."""
    if r is None:
        return np.linspace(0, min(window.sides) / 4, _DEFAULT_STEPS + 1)
    values = np.atleast_1d(as_distances(r))
    if values.ndim != 1 or len(values) == 0:
        raise ValueError(f"r must be a list of distances, but has shape {values.shape}.")
    if len(falls := np.flatnonzero(values[1:] <= values[:-1])):
        before, after = values[falls[0] : falls[0] + 2]
        raise ValueError(f"r must increase, but {after:g} follows {before:g}. Try np.unique(r).")
    return values


def pair_distances(r: ArrayLike | None, pattern: PointPattern) -> Floats:
    """As `distances`, for a summary that visits every pair within them."""
    values = distances(r, as_pattern(pattern).window)
    pairs = len(pattern) * pattern.intensity * np.pi * values[-1] ** 2
    if r is None and pairs > _MANY_PAIRS:
        warn(
            f"The default r reaches {values[-1]:.3g}, which takes in some {pairs:.0e} pairs. For a "
            f"quick answer, pass r=np.linspace(0, {10 / pattern.intensity**0.5:.2g}, 101)."
        )
    return values


def summary(
    label: Label, r: Floats, estimate: Floats, poisson: Floats, window: Window, **attrs: str | float
) -> xr.Dataset:
    """An estimate beside its value for a Poisson process."""
    names = {"long_name": f"{label.symbol}(r)"}
    r_names = {"long_name": "distance r"}
    if window.unit:
        r_names["units"] = window.unit
        if label.length_power:
            names["units"] = window.unit + {1: "", 2: "²"}[label.length_power]
    return xr.Dataset(
        {"estimate": ("r", estimate, names), "poisson": ("r", poisson, dict(names))},
        coords={"r": ("r", r, r_names)},
        attrs={"result": "summary", "statistic": label.symbol, **attrs},
    )
