"""Colors, labels and the common look."""

from typing import Any

import matplotlib as mpl
import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.rcsetup import cycler

from lecturekit.core import validate
from lecturekit.core.types import Floats

#: The palette of Okabe and Ito, which stays distinct under color blindness.
COLORS = ("#0072B2", "#D55E00", "#009E73", "#E69F00", "#CC79A7", "#56B4E9", "#000000", "#F0E442")
INK, GRAY, BAND = "#222222", "#666666", "#D5DCE3"
_LIGHT, _DARK = "#F3EEE2", "#173F5F"

_STYLE: dict[Any, Any] = {
    "axes.prop_cycle": cycler(color=COLORS),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlesize": 11,
    "figure.constrained_layout.use": True,
    "figure.dpi": 110,
    "figure.facecolor": "white",
    "figure.figsize": (6.0, 3.6),
    "font.size": 10,
    "legend.frameon": False,
    "legend.fontsize": 9,
}


def use_style() -> None:
    """Give all later matplotlib figures the look of the book. :func:`plot` does not need it."""
    mpl.rcParams.update(_STYLE)


def level_colors(levels: int) -> Floats:
    """The RGB color, from 0 to 1, of each level of a discrete image.

    Two levels are light and dark, up to eight are :data:`COLORS`, and more are grays.
    """
    levels = validate.size("levels", levels, minimum=1)
    if levels > len(COLORS):
        return np.linspace(0, 1, levels)[:, None].repeat(3, axis=1)
    names = (_LIGHT, _DARK) if levels == 2 else COLORS[:levels]
    return mpl.colors.to_rgba_array(names)[:, :3]


def plain(text: object) -> str:
    """A user's text, which matplotlib must not read as mathematics."""
    return str(text).replace("$", r"\$")


def label_of(array: xr.DataArray, name: str | None = None) -> str:
    """'distance r (m)'."""
    name = name or array.attrs.get("long_name") or str(array.name or "").replace("_", " ")
    return with_unit(name, array.attrs.get("units"))


def with_unit(name: str, unit: str | None) -> str:
    return plain(f"{name} ({unit})" if unit else name)


def legend_beside(ax: Axes, *entries: Any, **options: Any) -> None:
    ax.legend(*entries, loc="upper left", bbox_to_anchor=(1, 1), handletextpad=0.2, **options)
