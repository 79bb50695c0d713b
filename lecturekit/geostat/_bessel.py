"""The Matérn correlation of any smoothness, from a table: a Bessel function is slow to compute.

log rho(u) + u is a very smooth function of t = log u, so polynomials on short pieces of t match
it to about 1e-13.
"""

import math
from functools import lru_cache

import numpy as np
from numpy.polynomial import chebyshev, polynomial

from lecturekit.core.jit import tight
from lecturekit.core.types import Floats

_LEAST, _MOST = 1e-8, 1e3  # beyond the second, the correlation is 0 in floating point
_PIECES, _TERMS = 128, 10
_WIDTH = math.log(_MOST / _LEAST) / _PIECES


def matern(u: Floats, nu: float) -> Floats:
    flat = np.asarray(u, float).ravel()
    within = flat.clip(_LEAST, _MOST)
    logs = np.log(within)
    _interpolate(_table(nu), logs, within)
    values = np.exp(logs, out=logs)
    if len(tiny := np.flatnonzero(flat < _LEAST)):
        values[tiny] = 1
        if nu < 1:  # a smoother correlation is 1 there, to 15 digits
            tiny = tiny[flat[tiny] > 0]
            near = flat[tiny].clip(min=1e-300)
            values[tiny] = np.exp(_exact(near, nu) - near).clip(max=1)
    return values.reshape(np.shape(u))


def _exact(u: Floats, nu: float) -> Floats:
    """log rho(u) + u."""
    from scipy.special import gammaln, kve

    return np.log(2 * np.exp(nu * np.log(u / 2) - gammaln(nu)) * kve(nu, u))


@lru_cache(maxsize=8)
def _table(nu: float) -> Floats:
    """For each piece, the coefficients in a variable that runs from -1 to 1."""
    nodes = chebyshev.chebpts1(_TERMS)
    values = _exact(_LEAST * np.exp(_WIDTH * (np.arange(_PIECES) + (nodes[:, None] + 1) / 2)), nu)
    return np.linalg.solve(polynomial.polyvander(nodes, _TERMS - 1), values).T.copy()


@tight
def _interpolate(table: Floats, logs: Floats, u: Floats) -> None:
    """Turn each log u into log rho(u)."""
    for i in range(len(logs)):
        place = (logs[i] - math.log(_LEAST)) * (1 / _WIDTH)
        piece = min(int(place), _PIECES - 1) if place > 0 else 0
        x, total = 2 * (place - piece) - 1, 0.0
        for k in range(_TERMS):
            total = total * x + table[piece, _TERMS - 1 - k]
        logs[i] = 0.0 if total > u[i] else total - u[i]
