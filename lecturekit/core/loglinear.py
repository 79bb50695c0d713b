"""Intensities whose logarithm is linear in the coordinates' powers and in covariates."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from lecturekit.core import validate
from lecturekit.core.quadrature import even_edges, nodes
from lecturekit.core.raster import Raster
from lecturekit.core.types import Floats
from lecturekit.core.window import Window


@dataclass(frozen=True, eq=False, repr=False)
class LogLinear:
    """The fitted intensity, as a function of x and y. Its terms are centered and scaled."""

    window: Window
    powers: list[tuple[int, int]]
    covariates: dict[str, Any]
    shift: Floats
    unit: Floats
    coefficients: Floats

    def __call__(self, x: Any, y: Any) -> Floats:
        xy = np.stack(np.broadcast_arrays(x, y), axis=-1).astype(float)
        return np.exp(self.terms(xy.reshape(-1, 2)) @ self.coefficients).reshape(xy.shape[:-1])

    def __repr__(self) -> str:
        return f"<log-linear in {validate.plural(len(self.coefficients), 'term')}>"

    def terms(self, xy: Floats) -> Floats:
        variables = np.column_stack(
            [xy, *(_covariate(n, c, xy) for n, c in self.covariates.items())]
        )
        x, y, *rest = ((variables - self.shift) / self.unit).T
        return np.column_stack([*(x**i * y**j for i, j in self.powers), *rest])

    def to_raw(self) -> Floats:
        """The matrix that turns coefficients into those of the plain coordinates and covariates."""
        count, slope, offset = len(self.powers), 1 / self.unit, -self.shift / self.unit
        matrix = np.diag(np.r_[np.zeros(count), slope[2:]])
        matrix[0, count:] = offset[2:]
        for column, scaled in enumerate(self.powers):
            for row, raw in enumerate(self.powers):
                factors = zip(scaled, raw, slope[:2], offset[:2], strict=True)
                matrix[row, column] = math.prod(
                    math.comb(n, k) * a**k * b ** max(n - k, 0) for n, k, a, b in factors
                )
        return matrix


class Terms(NamedTuple):
    """An intensity without its coefficients, and its terms at the nodes of an integral."""

    form: LogLinear
    names: list[str]
    design: Floats
    areas: Floats


def varies(trend: Any, covariates: Any) -> bool:
    """Whether the arguments ``trend`` and ``covariates`` ask for more than a constant."""
    constant = isinstance(trend, int | np.integer) and trend == 0
    none = covariates is None or (isinstance(covariates, Mapping) and not covariates)
    return not (constant and none)


def make_terms(window: Window, trend: Any, covariates: Any, shape: tuple[int, int]) -> Terms:
    """Check the arguments ``trend`` and ``covariates``."""
    powers = _powers(trend)
    layers = _layers({} if covariates is None else covariates, window)
    names = [
        "*".join(a if p == 1 else f"{a}**{p}" for a, p in zip("xy", pair, strict=True) if p)
        or "intercept"
        for pair in powers
    ]
    if taken := set(names) & set(layers):
        raise ValueError(f"covariates uses the name {taken.pop()!r}, which is a term of the trend.")
    rows, columns = validate.shape("shape", shape)
    validate.fits_in_memory("The integral", 128 * rows * columns, "Use a smaller shape.")
    x, y = even_edges(window, (rows, columns))
    for raster in (layer for layer in layers.values() if isinstance(layer, Raster)):
        x = np.union1d(x, raster.x_edges.clip(x[0], x[-1]))
        y = np.union1d(y, raster.y_edges.clip(y[0], y[-1]))
    validate.fits_in_memory(
        "The integral",
        32 * len(x) * len(y) * (4 + len(names) + len(layers)),
        "Coarsen the rasters.",
    )
    places, areas = nodes(window, x, y)
    variables = np.column_stack([places, *(_covariate(n, c, places) for n, c in layers.items())])
    spread = variables.std(axis=0) * (np.ptp(variables, axis=0) > 0)
    form = LogLinear(
        window,
        powers,
        layers,
        variables.mean(axis=0),
        np.where(spread > 0, spread, np.inf),
        np.empty(0),
    )
    design, names = form.terms(places), names + list(layers)
    triangle = np.abs(
        np.diag(np.linalg.qr(design * np.sqrt(areas / window.area)[:, None], mode="r"))
    )
    if len(triangle) < len(names) or triangle.min() < 1e-7:
        raise ValueError(
            f"The term {names[int(np.argmin(triangle))]!r} is constant in the window, or repeats "
            "other terms. Drop it."
        )
    return Terms(form, names, design, areas)


def maximize(observed: Floats, design: Floats, areas: Floats) -> tuple[Floats, Floats, float, bool]:
    """The top of a Poisson log likelihood whose first term is 1: where it is, the information
    and the height there, and whether it exists."""

    def height(theta: Floats) -> float:
        return float(observed @ theta - areas @ np.exp(np.minimum(design @ theta, 600)))

    theta = np.zeros(len(observed))
    theta[0] = np.log(observed[0] / areas.sum())
    for _ in range(60):
        expected = areas * np.exp(design @ theta)
        information = design.T * expected @ design
        step = np.linalg.lstsq(information, observed - expected @ design)[0]
        # Where there is no maximum the likelihood levels off, but the steps do not shrink.
        if np.abs(step).max() < 1e-8:
            return theta, information, height(theta), bool(np.linalg.cond(information) < 1e12)
        floor = height(theta) - 1e-11 * observed[0]
        theta = next(
            (t for t in (theta + step / 2**k for k in range(50)) if height(t) >= floor), theta
        )
    return theta, information, height(theta), False


def _powers(trend: Any) -> list[tuple[int, int]]:
    if isinstance(trend, tuple) and len(trend) == 2:
        in_x, in_y = (validate.count("trend", degree) for degree in trend)
    else:
        in_x = in_y = validate.count("trend", trend)
    total = in_x + in_y if isinstance(trend, tuple) else in_x
    if total > 12:
        raise ValueError(f"trend must have a total degree of at most 12, not {total}.")
    return [
        (k - j, j) for k in range(total + 1) for j in range(k + 1) if k - j <= in_x and j <= in_y
    ]


def _layers(covariates: Any, window: Window) -> dict[str, Any]:
    if not isinstance(covariates, Mapping):
        raise TypeError("covariates must be a dict, such as {'elevation': raster}.")
    return {
        name: layer
        if callable(layer)
        else Raster.of(f"covariate {name!r}", layer).over(f"covariate {name!r}", window)
        for name, layer in covariates.items()
    }


def _covariate(name: str, layer: Any, xy: Floats) -> Floats:
    values = layer.at(xy) if isinstance(layer, Raster) else layer(xy[:, 0].copy(), xy[:, 1].copy())
    return np.broadcast_to(validate.finite(f"covariate {name!r}", values), len(xy))
