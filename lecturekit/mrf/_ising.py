"""The Ising model."""

import math
from dataclasses import KW_ONLY, dataclass
from typing import Any, ClassVar

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from lecturekit.core import streams, validate
from lecturekit.core.types import Floats, Seed
from lecturekit.mrf import _equilibrium, _single_site
from lecturekit.mrf._chains import FastGibbsChain
from lecturekit.mrf._clusters import Coupling
from lecturekit.mrf._coupled import CoupledField
from lecturekit.mrf._lattice import Labels, Lattice


@dataclass(frozen=True)
class Ising(CoupledField):
    r"""Spins of -1 and +1 that tend to agree with their neighbors.

    .. math:: p(x) \propto \exp\Big(\beta \sum_{s \sim t} x_s x_t + h \sum_s x_s\Big)

    The first sum counts each pair of neighbors once, and is the statistic ``agreement``; the
    second is ``total``. In other texts, the Potts parameter is :math:`2\beta` (critical at 0.881)
    and the temperature is :math:`1/\beta` (critical at 2.269). See Kindermann and Snell (1980).
    The methods are those of :class:`DiscreteField`.

    Parameters
    ----------
    beta : float
        Positive makes neighbors agree, negative makes them differ.
    field : float
        :math:`h`; positive favors +1.
    neighbors : {4, 8}
        Eight includes the diagonals.
    boundary : {"periodic", "free"}
        A torus, or fewer neighbors along the sides.

    Attributes
    ----------
    CRITICAL_BETA : float
        :math:`\log(1 + \sqrt2)/2 = 0.4407`, for four neighbors and no field (Onsager, 1944).

    Examples
    --------
    >>> chain = lk.mrf.Ising(0.6).chain((4, 4), start=np.ones((4, 4)), rng=1)
    >>> chain.statistics()
    {'agreement': 32.0, 'total': 16.0}
    >>> chain.advance(100)
    >>> chain.state.shape
    (4, 4)
    """

    beta: float
    field: float = 0.0
    _: KW_ONLY
    neighbors: int = 4
    boundary: str = "periodic"

    values = (-1, 1)
    _SUFFICIENT = ("agreement", "total")
    CRITICAL_BETA: ClassVar[float] = math.log(1 + math.sqrt(2)) / 2
    _CHAINS: ClassVar[dict[str, Any]] = {**CoupledField._CHAINS, "gibbs": FastGibbsChain}

    @staticmethod
    def log_weight(value: float, neighbors: Floats, parameters: Floats) -> float:
        """``value * (beta * sum of neighbors + field)``."""
        beta, field = parameters[0], parameters[1]
        return value * (beta * np.nansum(neighbors) + field)

    def simulate(
        self,
        shape: tuple[int, int],
        *,
        method: str | None = None,
        sweeps: int | None = None,
        rng: Seed = None,
        progress: bool = True,
    ) -> xr.DataArray:
        """One image from the model; see :meth:`DiscreteField.simulate`.

        ``method="perfect"`` gives an exact draw for beta >= 0, by monotone coupling from the past
        (see Häggström, 2001). Well past the critical point, without a field, that takes too
        long, and it stops with a ``RuntimeError``.
        """
        if not isinstance(method, str) or method != "perfect":
            return super().simulate(shape, method=method, sweeps=sweeps, rng=rng, progress=progress)
        if self.beta < 0:
            raise ValueError(
                "method 'perfect' needs sweeps that keep the order of images, so beta >= 0, but "
                f"beta is {self.beta}. Use the default method."
            )
        if sweeps is not None:
            raise ValueError("method 'perfect' finds its own number of sweeps: leave sweeps out.")
        lattice, key = self._lattice(shape), streams.new_key(rng)
        return self._image(
            _equilibrium.couple_from_the_past(self.beta, self.field, lattice, key, progress)
        )

    def _coupling(self) -> Coupling:
        return Coupling(2 * self.beta, 2 * self.field, 2)

    def _statistics(self, labels: Labels, lattice: Lattice) -> dict[str, float]:
        agreement = 2 * _single_site.count_matches(labels, lattice) - lattice.count_pairs()
        spins = labels[:-1, :-1]
        return {"agreement": float(agreement), "total": 2.0 * int(spins.sum()) - spins.size}


def onsager(beta: ArrayLike) -> xr.Dataset:
    r"""Exact averages of the infinite Ising model with four neighbors and no field.

    Returns
    -------
    xarray.Dataset
        Over ``beta``: the ``correlation`` :math:`E\,x_s x_t` of two neighbors, which is
        ``agreement`` a pair (Onsager, 1944), and the ``magnetization`` :math:`|E\,x_s|`, which is
        :math:`(1 - \sinh^{-4} 2\beta)^{1/8}` above the critical beta and 0 below.

    Examples
    --------
    >>> round(float(lk.mrf.onsager(lk.mrf.Ising.CRITICAL_BETA).correlation), 4)
    0.7071
    """
    from scipy.special import ellipkm1

    given = validate.finite("beta", beta)
    if given.ndim > 1:
        raise ValueError(f"beta must be a number or a list, but has shape {given.shape}.")
    b = np.abs(given).clip(1e-4, 20)
    gap = 2 * np.tanh(2 * b) ** 2 - 1  # zero at the critical point, where the integral diverges
    size = (1 + 2 / np.pi * gap * ellipkm1(np.maximum(gap**2, 1e-300))) / (2 * np.tanh(2 * b))
    correlation = np.where(np.abs(given) < 1e-4, given, np.sign(given) * size)
    order = np.maximum(1 - np.sinh(2 * b) ** -4.0, 0) ** (1 / 8)
    dims = ("beta",)[: given.ndim]
    return xr.Dataset(
        {
            "correlation": (dims, correlation),
            "magnetization": (dims, np.where(given > Ising.CRITICAL_BETA, order, 0.0)),
        },
        coords={"beta": given},
    )
