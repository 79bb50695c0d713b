"""Maps of the intensity by kernel smoothing, their bandwidth, and what is built on them."""

from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from lecturekit.core import validate
from lecturekit.core.feedback import Progress, quiet, warn
from lecturekit.core.intensity import intensity_at
from lecturekit.core.pattern import PointPattern, as_pattern
from lecturekit.core.quadrature import even_edges, nodes
from lecturekit.core.types import Floats
from lecturekit.points import _smoothing
from lecturekit.points._k_function import k_function
from lecturekit.points._marks import cases_and_controls
from lecturekit.points._nearest import nearest_distances
from lecturekit.points._poisson import Poisson

_METHODS = ("likelihood", "diggle")


def kernel_intensity(
    pattern: PointPattern,
    bandwidth: float | str | None = None,
    *,
    at: str = "grid",
    shape: tuple[int, int] = (128, 128),
    correction: str = "uniform",
    progress: bool = True,
) -> xr.DataArray:
    r"""Estimate the intensity by a Gaussian kernel on each point (Diggle, 1985).

    Parameters
    ----------
    pattern : PointPattern
        The data.
    bandwidth : float, {"likelihood", "diggle"} or None
        The kernel's standard deviation, or a method of :func:`choose_bandwidth`. The default, an
        eighth of the window's shorter side, shows only the broadest trend.
    at : {"grid", "points"}
        At the centers of a grid's cells, or at each point from the *other* points.
    shape : (int, int)
        The grid's rows and columns.
    correction : {"uniform", "diggle", "none"}
        Let e(u) be the share of a kernel at u that lies in the window. ``"uniform"`` divides the
        sum by e at the place, and is unbiased for a constant intensity. ``"diggle"`` divides each
        kernel by e at its point, so that the map's integral is the number of points.
    progress : bool
        Show a bar if the call takes over a second.

    Returns
    -------
    xarray.DataArray
        Points per unit area, over ``y`` and ``x`` (NaN outside the window) or over ``point``. The
        bandwidth is in its ``attrs``. A map can serve as the intensity of :class:`Poisson`.

    Examples
    --------
    >>> trees = lk.points.kernel_intensity(lk.datasets.bei(), 50, correction="diggle")
    >>> round(float(trees.mean()) * 1000 * 500)
    3604
    """
    window, xy = as_pattern(pattern).window, pattern.xy
    correction = validate.choice("correction", correction, ("uniform", "diggle", "none"))
    at, sd = validate.choice("at", at, ("grid", "points")), _bandwidth(pattern, bandwidth, progress)
    weights = (
        1 / _smoothing.share_inside(window, xy[:, 0], xy[:, 1], sd)
        if correction == "diggle"
        else None
    )
    attrs = {"bandwidth": sd, **({"units": f"1/{window.unit}²"} if window.unit else {})}
    if at == "grid":
        return _map(pattern, xy, weights, sd, shape, correction == "uniform").assign_attrs(attrs)
    values: Floats = np.zeros(len(xy))
    if len(xy):
        values = _smoothing.at_points(
            xy, np.ones(len(xy)) if weights is None else weights, sd, window, progress
        )
    if correction == "uniform":
        values /= _smoothing.share_inside(window, xy[:, 0], xy[:, 1], sd)
    return xr.DataArray(
        values, {"x": ("point", xy[:, 0]), "y": ("point", xy[:, 1])}, "point", "intensity", attrs
    )


def choose_bandwidth(
    pattern: PointPattern,
    *,
    method: str = "likelihood",
    candidates: ArrayLike | None = None,
    progress: bool = True,
) -> xr.Dataset:
    r"""Choose the bandwidth of :func:`kernel_intensity` from the data.

    Parameters
    ----------
    pattern : PointPattern
        The data.
    method : {"likelihood", "diggle"}
        ``"likelihood"`` maximizes the Poisson likelihood of each point given the others, and suits
        a smooth trend. ``"diggle"`` takes the pattern for a stationary Cox process and minimizes
        the mean square error, which K determines (Diggle, 1985); its kernels are often narrower. It
        is computed here for the Gaussian kernel itself, not for a disc.
    candidates : array_like, optional
        The bandwidths to try. By default 32 in geometric steps, from a tenth of the typical spacing
        to half of the window's shorter side, or for ``"diggle"`` to a twelfth.
    progress : bool
        Show a bar if the call takes over a second.

    Returns
    -------
    xarray.Dataset
        The best ``bandwidth``, and the ``loss`` of each ``candidate``. If the best is the first or
        the last, a warning says so.
    """
    window = as_pattern(pattern, at_least=2).window
    method = validate.choice("method", method, _METHODS)
    if candidates is None:
        widest = min(window.sides) / (2 if method == "likelihood" else 12)
        candidates = np.geomspace(min(0.1 / pattern.intensity**0.5, widest / 8), widest, 32)
    tried = np.unique(validate.finite("candidates", candidates))
    if len(tried) < 2 or tried[0] <= 0:
        raise ValueError("candidates must hold two or more bandwidths above zero.")
    criterion = _cross_validation if method == "likelihood" else _square_error
    loss = criterion(pattern, tried, progress)
    best = int(np.argmin(loss))
    if best in (0, len(tried) - 1):
        meaning = "the pattern shows little variation" if best else "do locations repeat?"
        warn(f"The best bandwidth, {tried[best]:.3g}, is at the end of those tried: {meaning}")
    return xr.Dataset(
        {"bandwidth": tried[best], "loss": ("candidate", loss)},
        coords={
            "candidate": (
                "candidate",
                tried,
                {"long_name": "bandwidth", **({"units": window.unit} if window.unit else {})},
            )
        },
        attrs={"result": "bandwidth", "method": method},
    )


def relative_risk(
    pattern: PointPattern,
    case: Any,
    control: Any,
    bandwidth: float | None = None,
    *,
    mark: Any = None,
    shape: tuple[int, int] = (128, 128),
) -> xr.Dataset:
    """Map where one type is common against another, by kernel estimates of one bandwidth.

    `case` and `control` are values of the column `mark`, by default the first. `bandwidth` and
    `shape` are as for :func:`kernel_intensity`; the edge correction cancels.

    Returns
    -------
    xarray.Dataset
        The ``probability`` that a point there is a case, and the ``relative_risk``: its odds over
        the odds in the whole window. Both are NaN where no point is within about five bandwidths.
    """
    rows = cases_and_controls(pattern, mark, case, control)
    sd = _bandwidth(pattern, bandwidth, True)
    cases, controls = (_map(pattern, pattern.xy[each], None, sd, shape, False) for each in rows)
    total = (cases + controls).where(lambda both: both * 2 * np.pi * sd**2 > 4e-6)
    risk = (cases / controls * len(rows[1]) / len(rows[0])).where(total.notnull())
    return xr.Dataset(
        {"probability": cases / total, "relative_risk": risk},
        attrs={"result": "map", "bandwidth": sd},
    )


def residuals(
    pattern: PointPattern,
    model: Poisson,
    bandwidth: float | None = None,
    *,
    shape: tuple[int, int] = (128, 128),
) -> xr.DataArray:
    """The kernel intensity of the pattern, less the intensity of a Poisson `model` smoothed alike.

    It is positive where the model expects too few points. `bandwidth` and `shape` are as for
    :func:`kernel_intensity`.
    """
    validate.instance("model", model, Poisson, "Pass the model of a fit_poisson.")
    window, sd = as_pattern(pattern).window, _bandwidth(pattern, bandwidth, True)
    cells = np.clip(np.array(window.sides[::-1]) * 2 / sd, 200, 1000).astype(int)
    places, areas = nodes(window, *even_edges(window, (cells[0], cells[1])))
    weights = np.r_[np.ones(len(pattern)), -areas * intensity_at(model.intensity, places, window)]
    excess = _map(pattern, np.vstack([pattern.xy, places]), weights, sd, shape, True)
    return excess.rename("residual").assign_attrs(bandwidth=sd, diverging=1)


def _bandwidth(pattern: PointPattern, bandwidth: Any, progress: bool) -> float:
    if isinstance(bandwidth, str):
        method = validate.choice("bandwidth", bandwidth, _METHODS)
        return float(choose_bandwidth(pattern, method=method, progress=progress).bandwidth)
    if bandwidth is None:
        return min(pattern.window.sides) / 8
    sd, side = validate.positive("bandwidth", bandwidth), max(pattern.window.sides)
    if not 1e-12 < sd / side < 1e6:  # beyond these, the kernel's mass is lost to rounding
        raise ValueError(
            f"bandwidth is {sd:g}, out of all proportion to a window {side:g} across. "
            "Give it in the unit of the coordinates."
        )
    return sd


def _map(
    pattern: PointPattern,
    xy: Floats,
    weights: Floats | None,
    sd: float,
    shape: tuple[int, int],
    uniform: bool,
) -> xr.DataArray:
    window, grid = pattern.window, pattern.window.grid(shape)
    x, y, inside = grid.x.values.copy(), grid.y.values.copy(), grid.values
    values = _smoothing.on_grid(xy, weights, sd, x, y)
    if uniform and window.is_rectangle:
        values /= _smoothing.share_inside(window, x, y[:, None], sd)
    elif uniform:
        row, column = np.nonzero(inside)
        values[inside] /= _smoothing.share_inside(window, x[column], y[row], sd)
    return grid.copy(data=np.where(inside, values, np.nan)).rename("intensity")


def _cross_validation(pattern: PointPattern, tried: Floats, progress: bool) -> Floats:
    """With Diggle's correction the map's integral is n, so only the points' own terms vary."""
    nearest, loss = nearest_distances(xy := pattern.xy, xy, 2), np.empty(len(tried))
    with Progress(len(tried), "bandwidths", progress) as bar:
        for k, sd in enumerate(tried):
            values = kernel_intensity(pattern, sd, at="points", correction="diggle").values
            # A lone point, beyond the sum's reach, still gets its nearest neighbor's term.
            lone = -((nearest / sd) ** 2) / 2 - np.log(2 * np.pi * sd**2)
            loss[k] = len(xy) - np.where(values > 0, np.log(values.clip(min=1e-300)), lone).sum()
            bar.update()
    return loss


def _square_error(pattern: PointPattern, tried: Floats, progress: bool) -> Floats:
    """Over the squared intensity, and less a constant."""
    r = np.linspace(0, min(6 * tried[-1], min(pattern.window.sides) / 2), 8193)
    with quiet():
        k = k_function(pattern, r, progress=progress).estimate.values
    excess = np.nan_to_num(np.diff(k - np.pi * r**2, prepend=0))
    squared, variance = (r - r[1] / 2).clip(min=0) ** 2, tried[:, None] ** 2
    twice, once = (np.exp(-squared / (2 * v)) / (2 * np.pi * v) for v in (2 * variance, variance))
    return 1 / (4 * np.pi * pattern.intensity * tried**2) + (twice - 2 * once) @ excess
