"""Variograms, covariance models, and values at places."""

from functools import partial
from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.axes import Axes

from lecturekit.core import validate
from lecturekit.core.fit import Fit
from lecturekit.plotting._maps import add_colorbar, draw_image, show_ticks
from lecturekit.plotting._style import COLORS, GRAY, INK, label_of, plain


def draw_variogram(
    variogram: xr.Dataset,
    ax: Axes,
    *,
    model: Any = None,
    label: str | None = None,
    color: Any = None,
) -> None:
    """A dot's area grows with its number of pairs."""
    several, markers = "direction" in variogram.dims, cycle("o^sDvP")
    for part in (
        [variogram.isel(direction=k) for k in range(len(variogram.direction))]
        if several
        else [variogram]
    ):
        angle = float(part.direction) if "direction" in part.coords else None
        name = f"{angle:g}°" if several else label and plain(label)
        size = 8 + 40 * part.pairs / variogram.pairs.max()
        dots = ax.scatter(
            part.distance,
            part.semivariance,
            size,
            color=color,
            marker=next(markers),
            label=name,
            zorder=3,
        )
        if model is not None:
            h = np.linspace(0, float(variogram.upper.max()), 300)[1:]
            lag = (
                [h]
                if angle is None
                else np.outer([np.cos(np.radians(angle)), np.sin(np.radians(angle))], h)
            )
            ax.plot(h, model.semivariance(*lag), color=dots.get_facecolor()[0] if several else INK)
    _from_origin(ax, "semivariance", several or label is not None)


def draw_variogram_fit(fit: Fit, ax: Axes) -> None:
    draw_variogram(fit._details, ax, model=fit.model)


def draw_cloud(cloud: xr.Dataset, ax: Axes) -> None:
    ax.scatter(cloud.distance, cloud.semivariance, 3, alpha=0.3, linewidths=0, rasterized=True)
    _from_origin(ax, "half the squared difference", False)


def draw_model(
    model: Any,
    ax: Axes,
    *,
    to: float | None = None,
    covariance: bool = False,
    label: str | None = None,
    color: Any = None,
) -> None:
    if to is None:
        to = ax.get_xlim()[1] if ax.has_data() else 1.3 * min(model.practical_range, 1e12)
    h = np.linspace(0, to, 400)[1:]
    values = model(h) if covariance else model.semivariance(h)
    ax.plot(h, values, color=color, label=label and plain(label))
    _from_origin(ax, "covariance" if covariance else "semivariance", label is not None)


def draw_cross_validation(check: xr.Dataset, ax: Axes) -> None:
    ax.scatter(check.prediction, check.observed, 14, color=COLORS[0], linewidths=0)
    ax.axline((float(check.observed.mean()),) * 2, slope=1, color=GRAY, ls="--", lw=1)
    ax.set(xlabel="predicted from the other samples", ylabel="observed")


def is_placed(values: xr.DataArray) -> bool:
    """Whether it holds one value at each of some points, and is no history of changes at them."""
    in_time = values.dims in (("step",), ("draw",))
    return values.ndim == 1 and not in_time and _coordinates(values) is not None


def draw_map(
    result: xr.Dataset,
    ax: Axes,
    *,
    cmap: Any = None,
    limits: tuple[float, float] | None = None,
    colorbar: bool = True,
    ticks: bool = True,
    size: float | None = None,
) -> None:
    first = result[next(iter(result))]
    draw = partial(draw_values, size=size) if first.ndim == 1 else draw_image
    draw(first, ax, cmap=cmap, limits=limits, colorbar=colorbar, ticks=ticks)


def draw_values(
    values: xr.DataArray,
    ax: Axes,
    *,
    cmap: Any = None,
    limits: tuple[float, float] | None = None,
    colorbar: bool = True,
    ticks: bool = True,
    size: float | None = None,
) -> None:
    """As colored dots or, without a size, as cells if the points fill much of a grid."""
    x, y = _coordinates(values)
    if size is None and (image := _as_image(x, y, values)) is not None:
        draw_image(image, ax, cmap=cmap or "viridis", limits=limits, colorbar=colorbar, ticks=ticks)
    else:
        low, high = limits or (None, None)
        size = size or float(np.clip(4000 / max(len(x), 1), 0.5, 40))
        dots = ax.scatter(
            x, y, size, values, cmap=cmap, vmin=low, vmax=high, linewidths=0, zorder=4
        )
        ax.set(aspect="equal", xlabel="x", ylabel="y")
        if colorbar:
            add_colorbar(ax, dots, label_of(values))
        show_ticks(ax, ticks)
    if ticks and np.abs(x).max(initial=0) >= 1e4:  # long numbers would run together
        ax.locator_params(axis="x", nbins=3)


def draw_table(
    table: pd.DataFrame,
    ax: Axes,
    *,
    mark: Any = None,
    cmap: Any = None,
    limits: tuple[float, float] | None = None,
    colorbar: bool = True,
    ticks: bool = True,
    size: float | None = None,
) -> None:
    others = [name for name in table.columns if name not in ("x", "y")]
    if len(others) != table.shape[1] - 2 or not others:
        raise ValueError(f"A table needs columns x, y and one more, but has {list(table.columns)}.")
    mark = others[0] if mark is None else validate.choice("mark", mark, others)
    coords = {axis: ("place", table[axis].to_numpy()) for axis in "xy"}
    values = xr.DataArray(validate.floats("mark", table[mark]), coords, "place", mark)
    draw_values(values, ax, cmap=cmap, limits=limits, colorbar=colorbar, ticks=ticks, size=size)


def _coordinates(values: xr.DataArray) -> Any:
    for prefix in ("", "sample_"):
        axes = [values.coords.get(prefix + axis) for axis in "xy"]
        if all(axis is not None and axis.dims == values.dims for axis in axes):
            return [np.asarray(axis) for axis in axes]
    return None


def _as_image(x: Any, y: Any, values: xr.DataArray) -> xr.DataArray | None:
    (xs, column), (ys, row) = np.unique(x, return_inverse=True), np.unique(y, return_inverse=True)
    if min(len(xs), len(ys)) < 8 or len(xs) * len(ys) > 5 * len(x):
        return None
    if not all(np.allclose(np.diff(axis), axis[1] - axis[0], 1e-3, 0) for axis in (xs, ys)):
        return None
    image = np.full((len(ys), len(xs)), np.nan)
    image[row, column] = values
    return xr.DataArray(image, {"y": ys, "x": xs}, name=values.name, attrs=values.attrs)


def _from_origin(ax: Axes, name: str, legend: bool) -> None:
    ax.update_datalim([(0, 0)])
    for artist in [*ax.lines, *ax.collections]:
        artist.sticky_edges.x[:], artist.sticky_edges.y[:] = [0], [0]
    ax.autoscale_view()
    ax.set(xlabel="distance", ylabel=name)
    if legend:
        ax.legend()
