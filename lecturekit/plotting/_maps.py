"""Windows, patterns and images."""

from typing import Any

import numpy as np
import pandas as pd
import shapely
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.collections import EllipseCollection, PolyCollection
from matplotlib.colors import BoundaryNorm, ListedColormap, to_rgb
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.patheffects import withStroke

from lecturekit.core import geometry, validate
from lecturekit.core.pattern import PointPattern
from lecturekit.core.raster import Raster
from lecturekit.core.types import Floats
from lecturekit.core.window import Window
from lecturekit.plotting._style import (
    COLORS,
    GRAY,
    label_of,
    legend_beside,
    level_colors,
    plain,
    with_unit,
)

_MARKERS = "o^sDvP*X"
_DISTINCT_LOOKS = 56  # of seven colors and eight markers


def draw_window(window: Window, ax: Axes, *, ticks: bool = True) -> None:
    rings = geometry.rings(shapely.orient_polygons(window.geometry))
    outline = Path.make_compound_path(*(Path(ring, closed=True) for ring in rings))
    over_image = bool(ax.images or ax.collections)
    fill = "none" if over_image else "#F6F6F4"
    ax.add_patch(PathPatch(outline, facecolor=fill, edgecolor=GRAY, zorder=3 if over_image else -1))
    if not over_image:  # otherwise keep the limits, and with them the direction of y
        ax.margins(0.02)
        ax.autoscale_view()
        ax.set(
            aspect="equal", xlabel=with_unit("x", window.unit), ylabel=with_unit("y", window.unit)
        )
        ax.spines[:].set_visible(False)
    show_ticks(ax, ticks)


def draw_pattern(
    pattern: PointPattern,
    ax: Axes,
    *,
    mark: Any = True,
    color: Any = None,
    size: float | None = None,
    radius: Any = None,
    ticks: bool = True,
) -> None:
    over_image = bool(ax.images)
    columns = list(pattern.marks.columns)
    if mark is True:
        mark = columns[0] if columns and color is None else None
    elif mark is not None and mark is not False:
        validate.choice("mark", mark, columns)
    draw_window(pattern.window, ax, ticks=ticks)
    x, y = pattern.xy.T
    if radius is not None:
        if isinstance(radius, str):
            radius = pattern.marks[validate.choice("radius", radius, columns)]
        _draw_discs(pattern.xy, validate.finite("radius", radius), ax, color)
        return
    size = float(np.clip(2500 / max(len(pattern), 1), 0.2, 18)) if size is None else size
    look: dict[str, Any] = {"s": size, "linewidths": 0, "zorder": 4, "rasterized": len(x) > 10**4}
    if mark is None or mark is False or len(pattern) == 0:
        ax.scatter(x, y, color=color or COLORS[over_image], **look)
        return
    values = pattern.marks[mark]
    if pd.api.types.is_numeric_dtype(values) and values.nunique() > 2:
        numbers = values.to_numpy(float, na_value=np.nan)
        dots = ax.scatter(x, y, c=numbers, cmap="viridis", plotnonfinite=True, **look)
        dots.set_cmap(dots.get_cmap().with_extremes(bad=GRAY))
        add_colorbar(ax, dots, plain(mark))
        return
    codes, kinds = pd.factorize(values, use_na_sentinel=False)
    layers = []
    for k in range(min(len(kinds), _DISTINCT_LOOKS)):
        chosen, marker = codes % _DISTINCT_LOOKS == k, _MARKERS[k % 8]
        look["zorder"] = 5 - chosen.mean()  # the rarer types on top
        layers.append(ax.scatter(x[chosen], y[chosen], color=COLORS[k % 7], marker=marker, **look))
    if len(kinds) <= 16:
        scale = (24 / size) ** 0.5
        legend_beside(ax, layers, [plain(k) for k in kinds], title=plain(mark), markerscale=scale)


def _draw_discs(xy: Floats, radius: Floats, ax: Axes, color: Any) -> None:
    if radius.shape not in ((), (1,), (len(xy),)) or (radius < 0).any():
        raise ValueError(f"radius must be one number or {len(xy):,}, and none negative.")
    radius = np.broadcast_to(radius, len(xy))
    discs = EllipseCollection(
        2 * radius, 2 * radius, 0, units="xy", offsets=xy, offset_transform=ax.transData, zorder=4
    )
    if ax.images:  # a contrasting rim shows the outline on dark and light pixels alike
        color = color or COLORS[1]
        rim = "black" if np.dot(to_rgb(color), (0.3, 0.6, 0.1)) > 0.55 else "white"
        discs.set(facecolor="none", edgecolor=color, linewidth=1.2)
        discs.set_path_effects([withStroke(linewidth=2.1, foreground=rim)])
    else:
        discs.set(facecolor=(color or COLORS[0], 0.6), edgecolor=color or COLORS[0], linewidth=0.5)
    ax.add_collection(discs, autolim=False)
    ax.spines[:].set_visible(False)  # the window's outline is the frame

    # Make room for the discs that overhang the view, unless the user has chosen the view.
    bounds = np.array([ax.get_xbound(), ax.get_ybound()])
    seen = ((bounds[:, 0] <= xy) & (xy <= bounds[:, 1])).all(axis=1)
    reach = radius[seen] + 0.01 * np.ptp(bounds, axis=1).max()
    for k, name in enumerate("xy"):
        if getattr(ax, f"get_autoscale{name}_on")():
            low = (xy[seen, k] - reach).min(initial=bounds[k, 0])
            high = (xy[seen, k] + reach).max(initial=bounds[k, 1])
            inverted = getattr(ax, f"{name}axis_inverted")()
            getattr(ax, f"set_{name}lim")((high, low) if inverted else (low, high), auto=None)
            ax.update_datalim([(low, low), (high, high)], updatex=k == 0, updatey=k == 1)


def draw_image(
    image: Any,
    ax: Axes,
    *,
    ticks: bool = True,
    colorbar: bool = True,
    cmap: Any = None,
    limits: tuple[float, float] | None = None,
) -> None:
    raster = Raster.of("result", image)
    values, x, y = raster.values, raster.x_edges, raster.y_edges
    labeled = isinstance(image, xr.DataArray)
    is_map = labeled and "y" in image.coords
    look: dict[str, Any] = {"cmap": cmap or ("viridis" if is_map else "gray")}
    if labeled and image.attrs.get("diverging"):  # zero gets the neutral color
        top = float(np.nanmax(np.abs(values)))
        look["cmap"], limits = cmap or "RdBu_r", limits or (-top, top)
    levels = None if cmap or limits else _levels(values, image.attrs if labeled else {})
    if levels is not None:
        borders = np.r_[levels[0] - 1, (levels[1:] + levels[:-1]) / 2, levels[-1] + 1]
        look["cmap"] = ListedColormap(level_colors(len(levels)))
        look["norm"] = BoundaryNorm(borders, len(levels))
    elif limits is not None:
        look["vmin"], look["vmax"] = limits

    upward = is_map and image.attrs.get("origin") != "upper"
    if not (
        np.allclose(np.diff(x), x[1] - x[0], atol=0)
        and np.allclose(np.diff(y), y[1] - y[0], atol=0)
    ):
        picture: Any = ax.pcolormesh(x, y, values, **look)
    else:
        picture = ax.imshow(
            values,
            origin="lower" if upward else "upper",
            extent=(x[0], x[-1], *((y[0], y[-1]) if upward else (y[-1], y[0]))),
            interpolation_stage="rgba",
            **look,
        )
    ax.set_aspect("equal")
    ax.spines[:].set(visible=True, color=GRAY)
    if is_map:
        ax.set(xlabel=label_of(image.x), ylabel=label_of(image.y))
    else:
        ax.set(xlabel="x (column)", ylabel="y (row)")
        ax.locator_params(integer=True)
    if colorbar and levels is None:
        add_colorbar(ax, picture, label_of(image) if labeled else "")
    show_ticks(ax, ticks)


def draw_triangulation(mesh: xr.Dataset, ax: Axes, *, ticks: bool = True) -> None:
    faces = PolyCollection(mesh.corners.values, facecolor="none", edgecolor=COLORS[1], lw=0.4)
    if not ax.images:
        faces.set_facecolor(np.array(level_colors(max(mesh.colors, 2)))[mesh.color.values].tolist())
        right, bottom = mesh.corners.max(("face", "corner")).values
        ax.set(xlim=(-0.5, right), ylim=(bottom, -0.5), xlabel="x (column)", ylabel="y (row)")
        ax.set_aspect("equal")
    ax.add_collection(faces, autolim=False)
    show_ticks(ax, ticks)


def _levels(values: Any, attrs: dict[str, Any]) -> Any:
    """The values of a discrete image, whether or not all of them occur in it."""
    for levels in (attrs.get("levels"), (0, 1), (-1, 1)):
        if levels is not None and (np.isin(values, levels) | np.isnan(values)).all():
            return np.sort(levels).astype(float)
    return None


def add_colorbar(ax: Axes, mappable: Any, label: str) -> None:
    ax.figure.colorbar(mappable, cax=ax.inset_axes((1.04, 0, 0.04, 1)), label=label)


def show_ticks(ax: Axes, ticks: bool) -> None:
    if not ticks:
        ax.set(xticks=[], yticks=[], xlabel="", ylabel="")
