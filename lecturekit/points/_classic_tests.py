"""Two classic tests of complete spatial randomness, each from one number."""

from concurrent.futures import Executor
from functools import partial

import numpy as np
import xarray as xr

from lecturekit.core import geometry, loops, streams, validate
from lecturekit.core.feedback import warn
from lecturekit.core.pattern import PointPattern, as_pattern
from lecturekit.core.quadrature import clipped_cells, even_edges
from lecturekit.core.types import Floats, Integers, Seed
from lecturekit.core.window import Window
from lecturekit.points._nearest import nearest_distances

_ALTERNATIVES = ("two-sided", "clustered", "regular")


def quadrat_test(
    pattern: PointPattern,
    shape: tuple[int, int] = (5, 5),
    *,
    alternative: str = "two-sided",
    simulations: int | None = None,
    rng: Seed = None,
) -> xr.Dataset:
    """Pearson's test that the counts in a grid of cells are proportional to their areas.

    Parameters
    ----------
    pattern : PointPattern
        The data. On a polygon, cells are clipped to it. A point on a border counts for the cell to
        its left or below.
    shape : (int, int)
        Rows and columns of cells.
    alternative : {"two-sided", "clustered", "regular"}
        Counts that vary too much speak for clusters, and too little for regularity.
    simulations : int, optional
        Take the p-value from this many simulations. The default, the chi-squared law, needs about
        five points a cell, and warns if over a fifth of the cells expect fewer.
    rng : int, numpy.random.Generator or None
        The source of randomness.

    Returns
    -------
    xarray.Dataset
        ``statistic``, ``degrees_of_freedom`` and ``p_value``; ``count`` and ``expected`` by cell.

    Examples
    --------
    >>> bool(lk.points.quadrat_test(lk.datasets.bei()).p_value < 0.001)
    True
    """
    from scipy.special import chdtr, chdtrc

    window, shape = as_pattern(pattern, at_least=2).window, validate.shape("shape", shape)
    alternative = validate.choice("alternative", alternative, _ALTERNATIVES)
    grid, (x, y) = window.grid(shape), even_edges(window, shape)
    areas = clipped_cells(window, x, y)[1]
    used = areas > 1e-9 * areas.max()
    if used.sum() < 2:
        raise ValueError(f"shape {shape} leaves one cell in the window; the test needs two.")
    counts, slack = np.zeros(shape, int), geometry.rounding(window.bounds)
    column, row = (
        np.searchsorted(e[1:-1] + slack, v) for e, v in zip((x, y), pattern.xy.T, strict=True)
    )
    for k in np.flatnonzero(~used[row, column]):  # on the boundary, at the side of an outer cell
        gaps = np.hypot(grid.x.values - pattern.xy[k, 0], grid.y.values[:, None] - pattern.xy[k, 1])
        row[k], column[k] = np.unravel_index(np.where(used, gaps, np.inf).argmin(), shape)
    np.add.at(counts, (row, column), 1)
    expected = len(pattern) * areas[used] / areas[used].sum()

    def pearson(observed: Integers) -> Floats:
        return ((observed - expected) ** 2 / expected).sum(axis=-1)

    statistic, freedom = float(pearson(counts[used])), int(used.sum()) - 1
    if simulations is None:
        tails = chdtrc(freedom, statistic), chdtr(freedom, statistic)
        if (expected < 5 - 1e-9).mean() > 0.2:
            warn(
                f"{(expected < 5).sum()} of {len(expected)} cells expect fewer than 5 points, so "
                "the p-value is rough. Use fewer cells, or simulations=999."
            )
    else:
        size = validate.size("simulations", simulations, minimum=1, each=32 * len(expected))
        tables = streams.generator(rng).multinomial(len(pattern), expected / expected.sum(), size)
        tails = _simulated_tails(statistic, pearson(tables))
    return xr.Dataset(
        {
            "statistic": statistic,
            "degrees_of_freedom": freedom,
            "p_value": _p_value(*tails, alternative),
            "count": grid.copy(data=counts),
            "expected": grid.copy(data=len(pattern) * areas / areas.sum()),
        },
        attrs={"result": "chi-squared test", "alternative": alternative},
    )


def clark_evans(
    pattern: PointPattern,
    *,
    alternative: str = "two-sided",
    simulations: int = 199,
    rng: Seed = None,
    executor: Executor | None = None,
    progress: bool = True,
) -> xr.Dataset:
    r"""The mean distance to the nearest neighbor, against that of a Poisson process.

    The plain ratio, to :math:`1/(2\sqrt\lambda)`, is below 1 for clusters and above 1 for
    regularity, but edges make it too high. So it is compared with the same ratio of uniform
    patterns in the same window. `alternative` is as for :func:`quadrat_test`, and the other
    arguments as for :func:`envelope`.

    Returns
    -------
    xarray.Dataset
        The plain ratio as ``statistic``; ``corrected``, which is that over its mean in the
        ``simulated`` patterns; and the ``p_value``.

    Examples
    --------
    >>> round(float(lk.points.clark_evans(lk.datasets.redwood(), rng=1).statistic), 4)
    0.6187
    """
    window = as_pattern(pattern, at_least=2).window
    alternative = validate.choice("alternative", alternative, _ALTERNATIVES)
    times = validate.size("simulations", simulations, minimum=1, each=200)
    task, ratio = partial(_uniform_ratio, window, len(pattern)), _ratio(pattern.xy, window)
    simulated = np.array(
        loops.repeat(task, times, rng=rng, executor=executor, unit="simulations", progress=progress)
    )
    high, low = _simulated_tails(ratio, simulated)
    return xr.Dataset(
        {
            "statistic": ratio,
            "corrected": ratio / simulated.mean(),
            "p_value": _p_value(low, high, alternative),
            "simulated": ("simulation", simulated),
        },
        attrs={"result": "simulated test", "alternative": alternative},
    )


def _ratio(xy: Floats, window: Window) -> float:
    return float(2 * nearest_distances(xy, xy, 2).mean() * np.sqrt(len(xy) / window.area))


def _uniform_ratio(window: Window, n: int, rng: np.random.Generator) -> float:
    return _ratio(window.sample(n, rng=rng), window)


def _simulated_tails(observed: float, simulated: Floats) -> tuple[float, float]:
    slack, total = 1e-10 * observed, len(simulated) + 1
    above, below = np.sum(simulated >= observed - slack), np.sum(simulated <= observed + slack)
    return (1 + above) / total, (1 + below) / total


def _p_value(clustered: float, regular: float, alternative: str) -> float:
    both = min(2 * min(clustered, regular), 1.0)
    return float({"clustered": clustered, "regular": regular}.get(alternative, both))
