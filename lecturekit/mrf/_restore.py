"""From a noisy picture to the image of colors behind it."""

from collections.abc import Callable
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from lecturekit import imaging, mcmc
from lecturekit.core import images, loops, validate
from lecturekit.core.feedback import Progress, warn
from lecturekit.core.types import Floats, Integers, Seed
from lecturekit.mrf._coupled import CoupledField
from lecturekit.mrf._discrete import DiscreteField
from lecturekit.mrf._graph_cut import minimum_cut
from lecturekit.mrf._posterior import Posterior, Prior, evidence, sampler

_MOST_ICM_SWEEPS = 1000


def restore(
    image: Any,
    prior: Prior,
    noise: imaging.Noise,
    *,
    method: str = "icm",
    sweeps: int | None = None,
    schedule: ArrayLike | None = None,
    start: Any = None,
    rng: Seed = None,
    progress: bool = True,
) -> xr.DataArray:
    """Estimate the image behind a noisy picture, in the prior's values.

    Parameters
    ----------
    image : array_like
        The picture. NaN is missing.
    prior : Ising, Potts, DiscreteField, or a component, filter or morphological field
        A picture is no torus, so give ``boundary="free"`` to any prior that has the option.
    noise : Noise
        With one level for each of the prior's values, in their order.
    method : {"icm", "anneal", "graph-cut", "mpm"}
        The first three seek the posterior's mode. ``"icm"`` gives each pixel in turn its best
        color, until none changes (Besag, 1986): quick, but only a local mode. ``"anneal"`` samples
        ever colder and ends with ICM (Geman and Geman, 1984). ``"graph-cut"`` is exact, for Ising
        and two-color Potts priors with beta >= 0. ``"mpm"`` takes each pixel's most probable
        color from :func:`marginals`, which makes the fewest errors on average.
    sweeps : int, optional
        For ``"anneal"``, at each temperature (4 by default); for ``"mpm"``, in all (500).
    schedule : list of float, optional
        The temperatures; by default ``lk.mcmc.geometric_schedule(1.3, 0.94, 30)``.
    start : array_like, optional
        By default each pixel's likeliest color.
    rng : int, numpy.random.Generator or None
        The source of randomness.
    progress : bool
        Show a bar if the call takes over a second.

    Examples
    --------
    >>> prior, noise = lk.mrf.Ising(0.6, boundary="free"), lk.imaging.GaussianNoise((0, 1), 0.5)
    >>> lk.mrf.restore([[0.1, 0.7, 0.0, 0.9, 1.2]], prior, noise, method="graph-cut").values
    array([[-1, -1, -1,  1,  1]])
    """
    method = validate.choice("method", method, ("icm", "anneal", "graph-cut", "mpm"))
    if schedule is not None and method != "anneal":
        raise ValueError("schedule is for method 'anneal'.")
    if sweeps is not None and method not in ("anneal", "mpm"):
        raise ValueError("sweeps is for the methods 'anneal' and 'mpm'.")
    sweeps = None if sweeps is None else validate.count("sweeps", sweeps, minimum=1)
    external = evidence(image, prior, noise)
    if np.isnan(images.pixels("image", image, missing=True)).all():
        raise ValueError("Every pixel of image is missing (NaN), so there is nothing to restore.")
    labels: Integers
    if method == "mpm":
        shares = marginals(
            image, prior, noise, sweeps=sweeps or 500, start=start, rng=rng, progress=progress
        )
        labels = shares.values.argmax(axis=2)
    elif method == "graph-cut":
        labels = _by_cut(external, prior)
    else:
        chain = sampler(prior, external, start, rng)
        if schedule is None:
            schedule = mcmc.geometric_schedule(1.3, 0.94, 30) if method == "anneal" else []
        temperatures = validate.finite("schedule", schedule).ravel().tolist()
        with Progress(None, "sweeps", progress) as bar:
            for temperature in [validate.positive("Each of schedule", t) for t in temperatures]:
                chain._temperature = temperature
                loops.advance_in_chunks(chain._sweep, sweeps or 4, bar)
            _settle(chain, bar)
        labels = chain._labels
    values = np.array(prior.values)
    return images.like(image, values[labels], levels=values)


def posterior(
    image: Any,
    prior: Prior,
    noise: imaging.Noise,
    *,
    statistics: Callable[[xr.DataArray], dict[str, float]] | None = None,
    start: Any = None,
    rng: Seed = None,
) -> mcmc.Chain:
    """A sampler of the image, given the picture. A step is a sweep.

    The arguments are those of :func:`restore`. The chain records the prior's statistics, and those
    of your function `statistics`, which takes an image and returns a dict: their traces are draws
    from their posteriors. Its ``temperature`` can be set, down to 0, which is ICM. It also has
    ``steps``, and the prior as its ``model``.

    Examples
    --------
    >>> prior, noise = lk.mrf.Ising(0), lk.imaging.FlipNoise(0.2)
    >>> chain = lk.mrf.posterior([[1, 0]], prior, noise, statistics=lambda x: {"left": x[0, 0] > 0})
    >>> round(float(lk.mcmc.run(chain, 2000).left.mean()), 1)
    0.8
    """
    external = evidence(image, prior, noise)
    if statistics is not None:
        validate.function("statistics", statistics, "from an image to a dict")
    inner = sampler(prior, external, start, rng)
    return Posterior(inner, image, statistics)


def marginals(
    image: Any,
    prior: Prior,
    noise: imaging.Noise,
    *,
    sweeps: int = 500,
    burn: int | None = None,
    start: Any = None,
    rng: Seed = None,
    progress: bool = True,
) -> xr.DataArray:
    """The posterior probability of each ``value`` at each pixel.

    It is their share of `sweeps` states of the :func:`posterior`, after `burn` more: by default a
    fifth as many. The other arguments are those of :func:`restore`.
    ``lk.plot(result.sel(value=1))`` draws one value's probabilities.
    """
    sweeps = validate.count("sweeps", sweeps, minimum=1)
    burn = sweeps // 5 if burn is None else validate.count("burn", burn)
    external = evidence(image, prior, noise)
    chain = sampler(prior, external, start, rng)
    counts = np.zeros((len(prior.values), *external.shape[:2]), np.int32)
    with Progress(burn + sweeps, "sweeps", progress) as bar:
        loops.advance_in_chunks(chain._sweep, burn, bar)
        for _ in range(sweeps):
            chain._sweep(1)
            for label, count in enumerate(counts):
                count += chain._labels == label
            bar.update()
    layers = xr.concat(
        [images.like(image, count / sweeps, "probability") for count in counts], "value"
    )
    return layers.assign_coords(value=np.array(prior.values)).transpose("y", "x", "value")


def log_posterior(image: Any, estimate: Any, prior: Prior, noise: imaging.Noise) -> float:
    """The log likelihood of an estimate plus its log prior, to compare estimates of one picture.

    The prior's normalizing constant is left out. `estimate` is in the prior's values, and the
    other arguments are those of :func:`restore`.
    """
    external = evidence(image, prior, noise)
    labels = prior._labels("estimate", estimate, (len(external), external.shape[1]))
    fit = float(np.take_along_axis(external, labels[..., None].astype(np.int64), 2).sum())
    if not isinstance(prior, DiscreteField):
        return fit + prior.log_density(labels)
    if prior._SUFFICIENT:
        sums = prior.statistics(estimate)
        return fit + float(prior._parameters() @ [sums[name] for name in prior._SUFFICIENT])
    lattice, parameters = prior._lattice(labels.shape), prior._parameters()[None]
    return fit + float(
        prior._conditional().log_density(labels.astype(np.uint16), lattice, parameters)[0]
    )


def _settle(chain: Any, bar: Progress) -> None:
    chain._temperature = 0.0
    for _ in range(_MOST_ICM_SWEEPS):
        if chain._sweep(1) == 0:
            return
        bar.update()
    warn(f"ICM had not settled after {_MOST_ICM_SWEEPS:,} sweeps. Has the prior a joint law?")


def _by_cut(external: Floats, prior: Any) -> Integers:
    if not isinstance(prior, CoupledField) or len(prior.values) != 2 or prior._parameters()[0] < 0:
        raise ValueError(
            "method 'graph-cut' needs an Ising or a two-color Potts prior with beta >= 0, but "
            f"prior is {prior!r}. Use 'anneal'."
        )
    penalty, field = prior._coupling()[:2]
    validate.fits_in_memory("The graph", 150 * prior.neighbors * external.size, "Use 'anneal'.")
    odds = external[..., 1] - external[..., 0] + field
    return minimum_cut(odds, penalty, prior._lattice(odds.shape))
