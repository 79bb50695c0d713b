"""Maps of a random intensity, accumulated as a chain runs."""

from collections.abc import Callable
from itertools import chain, islice
from typing import Any

import numpy as np
import xarray as xr

from lecturekit.core import validate
from lecturekit.core.feedback import Progress, warn
from lecturekit.core.types import Floats

BATCHES = 25
_FEWEST_EFFECTIVE = 100


def checked_thresholds(thresholds: Any) -> Floats:
    levels = validate.finite("thresholds", [] if thresholds is None else thresholds)
    if levels.ndim > 1 or (levels <= 0).any():
        raise ValueError(f"thresholds must be intensities above zero, but is {thresholds!r}.")
    return levels


def average_fields(
    next_field: Callable[[], Floats], grid: xr.DataArray, draws: int, levels: Floats, bar: Progress
) -> xr.Dataset:
    """Of the log intensities on a window's grid. The effective sample size is by batch means, and
    nine cells in ten have more; it cannot tell values below `BATCHES` apart."""
    origin, inside = next_field().copy(), grid.values  # deviations from it keep their digits
    fields = chain([origin], (next_field() for _ in range(draws - 1)))
    total, squares, rates, between = np.zeros((4, *grid.shape))
    logs, above = np.log(levels).reshape(-1, 1, 1), np.zeros((levels.size, *grid.shape))
    for size in np.diff(np.linspace(0, draws, BATCHES + 1).astype(int)):
        batch = np.zeros(grid.shape)
        for field in islice(fields, size):
            batch += (deviation := field - origin)
            squares += deviation**2
            rates += np.exp(field)
            above += field > logs
            bar.update()
        total += batch
        between += batch**2 / size
    variance = np.maximum(squares - total**2 / draws, 0) / (draws - 1)
    sizes = draws * variance / np.maximum((between - total**2 / draws) / (BATCHES - 1), 1e-300)

    def label(values: Floats) -> xr.DataArray:
        return grid.copy(data=np.where(inside, values, np.nan))

    maps = {
        "intensity": rates / draws,
        "field_mean": origin + total / draws,
        "field_variance": variance,
    }
    result = xr.Dataset({name: label(values) for name, values in maps.items()})
    if unit := grid.x.attrs.get("units"):
        result.intensity.attrs["units"] = f"per {unit}²"
    if levels.size:
        chances = xr.concat([label(each / draws) for each in above], "threshold")
        chances = chances.assign_coords(threshold=levels.ravel())
        result["exceedance"] = chances if levels.ndim else chances.isel(threshold=0)
    effective = max(float(np.quantile(sizes[inside] if inside.any() else sizes, 0.1)), 1.0)
    return result.assign(effective_sample_size=effective).assign_attrs(result="map", draws=draws)


def warn_if_noisy(result: xr.Dataset, stuck: bool = False, remark: str = "") -> None:
    if stuck or float(result.effective_sample_size) < _FEWEST_EFFECTIVE:
        warn(
            f"These maps are too noisy to trust: {remark}the {result.draws:,} draws are worth "
            f"at most {float(result.effective_sample_size):.0f} independent ones. "
            "Raise draws or thin."
        )
