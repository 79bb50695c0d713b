"""Which drawing an object gets."""

import inspect
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.axes import Axes

from lecturekit.core import validate
from lecturekit.core.fit import Fit
from lecturekit.core.pattern import PointPattern
from lecturekit.core.window import Window
from lecturekit.plotting import _curves, _geostat, _maps
from lecturekit.plotting._style import COLORS, plain

Drawing = Callable[..., None]

_BY_CLASS: dict[type, Drawing] = {
    pd.DataFrame: _geostat.draw_table,
    Window: _maps.draw_window,
    PointPattern: _maps.draw_pattern,
    Fit: _curves.draw_fit,
}
# A Dataset says what it is in attrs["result"].
_BY_RESULT: dict[str, Drawing] = {
    "summary": _curves.draw_summary,
    "envelope": _curves.draw_envelope,
    "variogram": _geostat.draw_variogram,
    "triangulation": _maps.draw_triangulation,
    "cloud": _geostat.draw_cloud,
    "map": _geostat.draw_map,
    "cross-validation": _geostat.draw_cross_validation,
    "simulated test": _curves.draw_simulated_test,
    "profile": _curves.draw_profile,
    "pair potential": _curves.draw_pair_potential,
    "bandwidth": _curves.draw_bandwidth,
    "likelihood": _curves.draw_likelihood,
    "chi-squared test": _curves.draw_test,
}
_MOST_TRACES = 8


def plot(
    result: Any,
    ax: Axes | None = None,
    *,
    title: str | None = None,
    legend: bool = True,
    **options: Any,
) -> Axes:
    """Draw any object or result of the library.

    Parameters
    ----------
    result
        What to draw. A chain is drawn as its current state. A trace or a history gets a panel for
        each of its first eight variables, unless `ax` is given.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default in a new figure. A pattern drawn over an image lands on it.
    title : str, optional
        Shown as it is, never read as mathematics.
    legend : bool
        False leaves the legend out.
    **options
        ================== ==================================================================
        Window             ``ticks=False`` leaves out the axes' ticks and labels.
        PointPattern       ``mark``, the column to show (the first by default, None for
                           none); ``color``; ``size``; ``ticks``; ``radius``, a column or
                           numbers, to draw discs of their true size.
        image or raster    ``cmap``; ``limits=(low, high)``; ``colorbar``; ``ticks``. An image
                           without coordinates has row 0 on top.
        summary            ``centered=True`` subtracts the Poisson value; ``label``; ``color``.
        Fit                Estimates with error bars; of minimum contrast, the two curves.
        envelope           ``centered=True`` subtracts the mean simulation.
        variogram          ``model``, a covariance to draw through it; ``label``; ``color``.
                           The Fit of a variogram is drawn as both.
        covariance model   Its semivariance: ``to`` a distance; ``covariance=True``; ``label``;
                           ``color``.
        kriged map         Its first variable; pass ``result.variance`` for another. Values at
                           points take ``cmap``, ``limits``, ``colorbar``, ``ticks``, ``size``.
        table with x and y ``mark``, the column to show, and the options of values at points.
        pair potential     ``band=False``; ``label``; ``color``.
        pairwise model     Its interaction function; ``label``; ``color``.
        triangulation      ``ticks``. Over an image, only its sides are drawn.
        any other curve    ``label``; ``color``.
        ================== ==================================================================

    Returns
    -------
    matplotlib.axes.Axes
        The Axes drawn on; of several panels, the first.

    Examples
    --------
    >>> lk.plot(lk.points.l_function(lk.datasets.finpines()), centered=True).get_xlabel()
    'distance r (m)'
    """
    if hasattr(result, "advance") and hasattr(result, "state"):
        result = result.state
    draw = _drawing_for(result)
    for name in options:
        if name not in (known := list(inspect.signature(draw).parameters)[2:]):
            raise TypeError(f"plot has no option {name!r} for this result; it has {known}.")
    for name in ("limits", "color"):  # the drawings ask for their truth, which an array refuses
        if isinstance(options.get(name), np.ndarray):
            options[name] = tuple(options[name].tolist())
    if ax is not None:
        validate.instance("ax", ax, Axes, "Take one of those that plt.subplots returns.")
        draw(result, ax, **options)
    else:
        ax = _in_new_figure(result, draw, options)
    if not legend and (box := ax.get_legend()):
        box.remove()
    if title is not None:
        ax.set_title(plain(title))
    return ax


def _in_new_figure(result: Any, draw: Drawing, options: dict[str, Any]) -> Axes:
    import matplotlib.pyplot as plt

    is_trace = draw is _curves.draw_curves and (
        "draw" in result.dims or result.attrs.get("result") == "history"
    )
    names = _curves.curve_names(result)[:_MOST_TRACES] if is_trace else [None]
    size = (7, 0.8 + 1.5 * len(names)) if is_trace else None
    _, axes = plt.subplots(
        len(names), sharex=True, squeeze=False, figsize=size, layout="constrained"
    )
    for name, ax in zip(names, axes[:, 0], strict=True):
        ax.set_prop_cycle(color=COLORS)
        if is_trace:
            _curves.draw_curve(result[name], ax)
            ax.label_outer()
        else:
            draw(result, ax, **options)
    return axes[0, 0]


def _drawing_for(result: Any) -> Drawing:
    if isinstance(result, Fit) and isinstance(result._details, xr.Dataset):
        return _curves.draw_contrast if "fitted" in result._details else _geostat.draw_variogram_fit
    if hasattr(result, "semivariance") and hasattr(result, "sill"):
        return _geostat.draw_model
    if hasattr(result, "interaction") and hasattr(result, "simulate"):
        return _curves.draw_interaction
    for kind, draw in _BY_CLASS.items():
        if isinstance(result, kind):
            return draw
    if isinstance(result, xr.Dataset):
        if result.attrs.get("result") in _BY_RESULT:
            return _BY_RESULT[result.attrs["result"]]
        if _curves.curve_names(result):
            return _curves.draw_curves
    elif isinstance(result, xr.DataArray):
        if set(result.dims) == {"y", "x"}:
            return _maps.draw_image
        if _geostat.is_placed(result):
            return _geostat.draw_values
        if len(set(result.dims) - {"chain"}) == 1:
            return _curves.draw_curve
    elif isinstance(result, np.ndarray) and result.ndim == 2:
        return _maps.draw_image
    elif hasattr(result, "dobrushin"):  # a FiniteChain, known without importing its package
        return _curves.draw_matrix
    hint = "Draw one of its realizations: lk.plot(model.simulate(...))."
    if not hasattr(result, "simulate"):
        hint = "It draws windows, patterns, images, chains, curves and the library's results."
    raise TypeError(f"plot cannot draw this {type(result).__name__}. {hint}")
