"""Bands and p-values from curves that are exchangeable under the null hypothesis.

`curves` holds one curve a row, with the observed curve in row 0.
"""

import math

import numpy as np
import xarray as xr

from lecturekit.core import validate
from lecturekit.core.feedback import warn
from lecturekit.core.types import Booleans, Floats

_ROUNDING = 1e-10


def check_options(simulations: int, kind: str, level: float) -> None:
    validate.choice("kind", kind, ("global", "pointwise"))
    needed = (
        math.ceil((1 if kind == "global" else 2) / validate.fraction("level", level) - 1e-9) - 1
    )
    if validate.size("simulations", simulations, minimum=1, each=1000) < needed:
        raise ValueError(
            f"A {kind} envelope at level {level:g} needs simulations of at least {needed}, not "
            f"{simulations}. Simulate more, or raise the level."
        )


def envelope(observed: xr.DataArray, simulated: Floats, kind: str, level: float) -> xr.Dataset:
    """The observed curve, its band, and the p-value of the global test."""
    curves = np.vstack([observed.values, simulated])
    usable = _usable_columns(curves)
    curves = curves[:, usable]
    p_values, bands = rank_length_p_values(curves), np.full((3, len(observed)), np.nan)
    if kind == "global":
        bands[:2, usable] = global_band(curves, p_values, level)
    else:
        bands[:2, usable] = pointwise_band(curves, level)
    bands[2, usable] = curves[1:].mean(axis=0)
    named = zip(("lower", "upper", "central"), bands, strict=True)
    return xr.Dataset(
        {
            "observed": observed,
            **{name: observed.copy(data=band) for name, band in named},
            "p_value": p_values[0],
        },
        attrs={"result": "envelope", "kind": kind, "level": level, "simulations": len(simulated)},
    )


def rank_length_p_values(curves: Floats) -> Floats:
    """For each curve, the share of curves that are at least as extreme.

    At each r a curve is ranked from the nearer end. Curves are ordered by their most extreme rank,
    then by the next, and so on: the extreme rank length of Myllymäki et al. (2017). Curves that
    tie throughout count against each other, which keeps the level.
    """
    ranks, small = _mid_ranks(curves), np.min_scalar_type(len(curves) + 1)  # these sort fastest
    extremeness = np.sort((2 * np.minimum(ranks, len(curves) + 1 - ranks)).astype(small), axis=1)
    order = np.lexsort(extremeness.T[::-1])
    in_order = extremeness[order]
    group = np.concatenate([[0], np.cumsum((in_order[1:] != in_order[:-1]).any(axis=1))])
    p_values = np.empty(len(curves))
    p_values[order] = np.searchsorted(group, group, side="right") / len(curves)
    return p_values


def global_band(curves: Floats, p_values: Floats, level: float) -> tuple[Floats, Floats]:
    """The hull of the curves that the test would not reject."""
    accepted = curves[p_values > level]
    return accepted.min(axis=0), accepted.max(axis=0)


def pointwise_band(curves: Floats, level: float) -> tuple[Floats, Floats]:
    """The k-th lowest and highest simulation at each r, with k / curves at most level / 2."""
    k = int(level / 2 * len(curves) + 1e-9)
    simulated = np.sort(curves[1:], axis=0)
    return simulated[k - 1], simulated[-k]


def _usable_columns(curves: Floats) -> Booleans:
    usable = np.asarray(np.isfinite(curves).all(axis=0))
    if not usable.any():
        raise ValueError("statistic is undefined, for the pattern or a simulation, at every r.")
    if not usable.all() and np.isfinite(curves[0]).all():  # otherwise the statistic has warned
        warn(
            f"The test leaves out {np.count_nonzero(~usable)} of {len(usable)} distances, at which "
            "the statistic of some simulation is undefined. Use a shorter range of r."
        )
    return usable


def _mid_ranks(curves: Floats) -> Floats:
    """Ranks in each column; values equal up to rounding share the mean of theirs."""
    columns = np.ascontiguousarray(curves.T)
    order = np.argsort(columns, axis=1)
    in_order = np.take_along_axis(columns, order, axis=1)
    starts = np.ones(columns.shape, bool)
    starts[:, 1:] = np.diff(in_order, axis=1) > _ROUNDING * np.abs(in_order[:, 1:])
    first = np.flatnonzero(starts)
    sizes = np.diff(first, append=starts.size)
    shared = np.repeat(first % len(curves) + (sizes + 1) / 2, sizes).reshape(columns.shape)
    ranks = np.empty(columns.shape)
    np.put_along_axis(ranks, order, shared, axis=1)
    return ranks.T
