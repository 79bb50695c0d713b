"""Three checks that what a restoration left over looks like noise (Waagepetersen, 1997).

Even a good estimate follows the noise a little along its edges, so a large image rejects it. Read
the statistics as a comparison between estimates, not only as a verdict.
"""

import math
from concurrent.futures import Executor
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from lecturekit import imaging, mcmc
from lecturekit.core import images, loops, ranks, streams, validate
from lecturekit.core.types import Booleans, Floats, Seed
from lecturekit.mrf._fit import fit
from lecturekit.mrf._ising import Ising

_RATIOS = np.linspace(0.25, 3.75, 15)


def residuals(image: Any, estimate: Any, noise: imaging.Noise) -> xr.DataArray:
    """True where a pixel alone points to another color than the estimate's.

    If the estimate is the truth, and the noise is symmetric, these are independent with one rate.
    A missing pixel is False, so crop a large gap away before a test: it would look like a pattern.

    Examples
    --------
    >>> lk.mrf.residuals([[0.2, 0.9]], [[-1, -1]], lk.imaging.GaussianNoise((0, 1), 1)).values
    array([[False,  True]])
    """
    validate.instance("noise", noise, imaging.Noise, "Try lk.imaging.FlipNoise(rate).")
    logs = noise.log_densities(image).values
    labels = images.labels("estimate", estimate, len(noise.levels))
    images.same_shape(image=logs[0], estimate=labels)
    own = np.take_along_axis(logs, labels[None], 0)[0]
    return images.like(image, own < logs.max(axis=0), "residual")


def interaction_test(
    residuals: Any, *, draws: int = 500, rng: Seed = None, progress: bool = True
) -> xr.Dataset:
    """Fit an Ising model with a field to binary residuals, and test that its beta is 0.

    The result is that of :func:`lecturekit.mcmc.likelihood_ratio_test`, and the fitted ``beta``.
    `draws` is the length of each run, in the fit and in the test.
    """
    ones, random = _checked(residuals), streams.generator(rng)
    options: dict[str, Any] = {"draws": draws, "rng": random, "progress": progress}
    field = math.atanh(2 * ones.mean() - 1)
    full = fit(ones, Ising(0, boundary="free"), method="mcmc", **options)
    test = mcmc.likelihood_ratio_test(
        full, {"beta": 0, "field": field}, degrees_of_freedom=1, **options
    )
    return test.assign(beta=full.estimate["beta"])


def neighbor_test(
    residuals: Any,
    *,
    rate: float | None = None,
    simulations: int = 199,
    rng: Seed = None,
    executor: Executor | None = None,
    progress: bool = True,
) -> xr.Dataset:
    """Compare U_0 to U_8 with noise: the shares of the 1s that have k of 8 neighbors that are 0.

    The statistic is the Mahalanobis distance of U from its mean, and the p-value its rank among
    simulations. These shuffle the residuals, or with a `rate` draw independent pixels. Pixels on
    the image's edge serve only as neighbors.

    Returns
    -------
    xarray.Dataset
        ``statistic``, ``p_value`` and the ``simulated`` statistics; and over ``k``, the
        ``observed`` U with the ``expected`` value and its ``sd``.
    """
    ones, simulations = _checked(residuals), validate.size("simulations", simulations, minimum=19)
    if min(ones.shape) < 3:
        raise ValueError(f"residuals needs at least 3 x 3 pixels, but has {ones.shape}.")
    task = _Noise(ones, None if rate is None else validate.fraction("rate", rate), 0)
    rows = loops.repeat(
        task, simulations, rng=rng, executor=executor, unit="simulations", progress=progress
    )
    shares = np.array([_neighbor_shares(ones), *rows])
    centered = shares - shares.mean(axis=0)  # of all alike, so that the ranks are exact
    # One pixel's worth of variance keeps a class that is nearly always empty from deciding.
    covariance = np.cov(centered.T) + np.eye(9) / max(ones.sum(), 1) ** 2
    distances = np.einsum("sk,ks->s", centered, np.linalg.solve(covariance, centered.T))
    return xr.Dataset(
        {
            "statistic": distances[0],
            "p_value": np.mean(distances >= distances[0] * (1 - 1e-12)),
            "simulated": ("simulation", distances[1:]),
            "observed": ("k", shares[0]),
            "expected": ("k", shares[1:].mean(axis=0)),
            "sd": ("k", shares[1:].std(axis=0, ddof=1)),
        },
        {"k": np.arange(9)},
        {"result": "simulated test"},
    )


def boundary_envelope(
    residuals: Any,
    *,
    rate: float | None = None,
    neighbors: int = 4,
    simulations: int = 199,
    kind: str = "global",
    level: float = 0.05,
    rng: Seed = None,
    executor: Executor | None = None,
    progress: bool = True,
) -> xr.Dataset:
    """The distribution of perimeter over area among the components of 1s, against that of noise.

    A lone pixel has the ratio 4; a patch that was smoothed away leaves a compact component, with a
    low one. `rate` is as for :func:`neighbor_test`, `neighbors` as for :func:`components`, and the
    rest as for :func:`lecturekit.points.envelope`.
    """
    ones, neighbors = _checked(residuals), validate.choice("neighbors", neighbors, (4, 8))
    ranks.check_options(simulations, kind, level)
    task = _Noise(ones, None if rate is None else validate.fraction("rate", rate), neighbors)
    rows = loops.repeat(
        task, simulations, rng=rng, executor=executor, unit="simulations", progress=progress
    )
    ratio = xr.Variable("ratio", _RATIOS, {"long_name": "perimeter / area"})
    names = {"long_name": "cumulative share"}
    observed = xr.DataArray(_ratio_shares(ones, neighbors), {"ratio": ratio}, attrs=names)
    return ranks.envelope(observed, np.array(rows), kind, level)


@dataclass(frozen=True)
class _Noise:
    """The ratios of one image of noise, or without `neighbors` its U."""

    ones: Booleans
    rate: float | None
    neighbors: int

    def __call__(self, rng: np.random.Generator) -> Floats:
        if self.rate is None:
            noise = rng.permutation(self.ones.ravel()).reshape(self.ones.shape)
        else:
            noise = rng.random(self.ones.shape) < self.rate
        return _ratio_shares(noise, self.neighbors) if self.neighbors else _neighbor_shares(noise)


def _neighbor_shares(ones: Booleans) -> Floats:
    rows = ones[:-2].astype(np.int8) + ones[1:-1] + ones[2:]
    zeros = 9 - (rows[:, :-2] + rows[:, 1:-1] + rows[:, 2:])[ones[1:-1, 1:-1]]
    return np.bincount(zeros, minlength=9) / max(len(zeros), 1)


def _ratio_shares(ones: Booleans, neighbors: int) -> Floats:
    from scipy import ndimage

    ids, count = ndimage.label(ones, ndimage.generate_binary_structure(2, neighbors // 4))
    wide = np.pad(ones, 1).astype(np.int8)
    sides = 4 - wide[:-2, 1:-1] - wide[2:, 1:-1] - wide[1:-1, :-2] - wide[1:-1, 2:]
    ratios = np.bincount(ids[ones] - 1, sides[ones]) / np.bincount(ids[ones] - 1)
    return np.searchsorted(np.sort(ratios), _RATIOS, side="right") / max(count, 1)


def _checked(residuals: Any) -> Booleans:
    ones = images.binary("residuals", residuals)
    if ones.all() or not ones.any():
        raise ValueError("residuals has only one value, so there is no noise to test.")
    return ones
