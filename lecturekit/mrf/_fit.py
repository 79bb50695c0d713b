"""From an image to the parameters of a field."""

from collections.abc import Collection
from typing import Any

import numpy as np

from lecturekit import imaging, mcmc
from lecturekit.core import validate
from lecturekit.core.fit import Fit
from lecturekit.core.types import Floats, Seed
from lecturekit.mrf import _fit_autonormal, _fit_components, _posterior, _pseudolikelihood
from lecturekit.mrf._autonormal import Autonormal
from lecturekit.mrf._component_field import Components
from lecturekit.mrf._discrete import DiscreteField
from lecturekit.mrf._lattice import Labels, Lattice, as_image


def fit(
    image: Any,
    model: DiscreteField | Autonormal | Components,
    *,
    method: str = "pseudolikelihood",
    noise: imaging.Noise | None = None,
    fixed: Collection[str] = (),
    draws: int = 2000,
    rng: Seed = None,
    progress: bool = True,
) -> Fit:
    """Estimate the parameters of a Markov random field from one image.

    Parameters
    ----------
    image : array_like
        For two colors, any of 0 and 1, boolean, or -1 and +1. Otherwise the model's values.
    model : DiscreteField, Autonormal or a component field
        It gives the form, the neighborhood and the boundary. Real images are not tori: give them
        ``boundary="free"``.
    method : {"pseudolikelihood", "mcmc", "exact"}
        ``"pseudolikelihood"`` maximizes the product of the local conditionals (Besag, 1974); its
        standard errors allow for the dependence among them. ``"mcmc"`` is maximum likelihood, by
        :func:`lecturekit.mcmc.maximum_likelihood`; a model of your own must be linear in its
        parameters for it, and a component field starts from its own values, so give it plausible
        ones, and about a minute for 20,000 pixels.
        ``"exact"`` is maximum likelihood for :class:`Autonormal` on a torus.
    noise : Noise, optional
        `image` is a picture with this noise, and may have NaN where it is missing. The colors are
        then missing data, and the method must be ``"mcmc"``. It starts from the model's values.
    fixed : list of str
        Parameters that keep the model's values, such as ``["field"]``. Of an :class:`Autonormal`
        only ``"mean"`` can be held; to drop a weight, leave its offset out.
    draws, rng, progress
        For ``"mcmc"``: the length of the final run, the source of randomness, and whether to show
        a bar.

    Returns
    -------
    Fit
        If it did not converge, it warns and says why.

    Raises
    ------
    ValueError
        If the estimate does not exist, as for an image of one color.

    Examples
    --------
    >>> heather = lk.datasets.heather()
    >>> lk.mrf.fit(heather, lk.mrf.Ising(0, boundary="free")).estimate.round(2).to_dict()
    {'beta': 0.94, 'field': 0.04}
    """
    _check_model(model)
    method = validate.choice("method", method, ("pseudolikelihood", "mcmc", "exact"))
    free = validate.not_fixed(fixed, model._names())
    options: dict[str, Any] = {"draws": draws, "rng": rng, "progress": progress}
    if noise is not None:
        if method != "mcmc":
            raise ValueError("With noise, the colors are unseen, so method must be 'mcmc'.")
        return _through_noise(image, model, noise, fixed, options)
    pixels = as_image("image", image)
    if np.ptp(pixels) == 0:
        raise ValueError(
            f"The estimate does not exist: every pixel of image is {pixels[0, 0]:g}, so the "
            "likelihood keeps rising as the parameters go to their limits."
        )
    if isinstance(model, Autonormal):
        if not free[1:].all():
            raise ValueError("fixed can hold only 'mean' of an Autonormal model.")
        if method == "mcmc":
            return _fit_autonormal.by_monte_carlo(pixels, model, free[0], **options)
        if method == "exact":
            return _fit_autonormal.by_exact_likelihood(pixels, model, free[0])
        return _fit_autonormal.by_pseudolikelihood(pixels, model, free[0])

    if method == "exact":
        raise ValueError("method 'exact' is for Autonormal models; use 'mcmc' for the likelihood.")
    if isinstance(model, Components):
        if method == "pseudolikelihood":
            return _fit_components.by_pseudolikelihood(model._labels("image", pixels), model, free)
        start, laws = model._parameters(), _fit_components.family(model, pixels.shape, pixels)
    elif method == "pseudolikelihood":
        return _pseudolikelihood.fit_discrete(model._labels("image", pixels), model, free)
    else:  # Independence is a safe start. Pseudolikelihood often lands where nothing moves.
        start, laws = model._parameters() * ~free, family(model, pixels.shape)
    observed = laws.chain(start, pixels, np.random.default_rng(0)).statistics()
    return mcmc.maximum_likelihood(laws, observed, start, fixed=fixed, **options)


def family(
    model: DiscreteField | Autonormal | Components, shape: tuple[int, int]
) -> mcmc.ExponentialFamily:
    """All models of this form on a lattice, for the likelihood tools of :mod:`lecturekit.mcmc`.

    Use it for what :func:`fit` does not offer: a prior, another search, or a likelihood curve.
    Its chains use the sampler that mixes best.

    Examples
    --------
    >>> lk.mrf.family(lk.mrf.Ising(0), (16, 16)).statistics
    {'beta': 'agreement', 'field': 'total'}
    """
    _check_model(model)
    if isinstance(model, Components):
        return _fit_components.family(model, validate.shape("shape", shape))
    lattice = model._lattice(shape)
    if isinstance(model, Autonormal):
        return _fit_autonormal.family(model, lattice.shape)
    own = model._SUFFICIENT
    if own is None:
        _check_exponential(model)

    def chain(theta: Floats, start: Any, rng: np.random.Generator) -> Any:
        labels = None if start is None else model._labels("start", start, lattice.shape)
        sampler = model._with(theta)._chain(lattice, None, labels, rng)
        return sampler if own else _WithSufficientStatistics(sampler, lattice)

    statistics = dict(zip(model._names(), own or model._names(), strict=True))
    return mcmc.ExponentialFamily(statistics, chain, model=model._with)


def _through_noise(image: Any, model: Any, noise: Any, fixed: Any, options: dict[str, Any]) -> Fit:
    external = _posterior.evidence(image, model, noise)
    shape = len(external), external.shape[1]

    def given_picture(theta: Floats, start: Any, rng: np.random.Generator) -> Any:
        chain = _posterior.sampler(model._with(theta), external, start, rng)
        if isinstance(model, Components):
            return _fit_components.WithSufficientStatistics(chain)
        return chain if model._SUFFICIENT else _WithSufficientStatistics(chain, chain._lattice)

    laws = family(model, shape)
    return mcmc.maximum_likelihood(laws, given_picture, model._parameters(), fixed=fixed, **options)


class _WithSufficientStatistics:
    """A user's chain, reporting what each parameter multiplies in the joint log density."""

    def __init__(self, chain: Any, lattice: Lattice) -> None:
        self._chain, self._lattice, self.advance = chain, lattice, chain.advance

    @property
    def state(self) -> Any:
        return self._chain.state

    def statistics(self) -> dict[str, float]:
        model = self._chain.model
        values = _sufficient(model, self._chain._labels, self._lattice)[1]
        return dict(zip(model._names(), values.round(8).tolist(), strict=True))


def _sufficient(model: DiscreteField, labels: Labels, lattice: Lattice) -> tuple[float, Floats]:
    size = len(model._names())
    totals = model._conditional().log_density(labels, lattice, np.eye(size + 1, size, -1))
    return totals[0], totals[1:] - totals[0]


def _check_exponential(model: DiscreteField) -> None:
    rng, lattice = np.random.default_rng(0), model._lattice((6, 6))
    labels = rng.integers(len(model.values), size=(6, 6), dtype=np.uint16)
    theta = rng.uniform(0.2, 0.8, len(model._names()))
    with np.errstate(invalid="ignore"):
        offset, slopes = _sufficient(model, labels, lattice)
    actual = model._conditional().log_density(labels, lattice, theta[None])[0]
    if not np.isfinite(actual) or not np.isclose(actual, offset + slopes @ theta):
        raise ValueError(
            f"Monte Carlo likelihood needs a log_weight that is finite and linear in the "
            f"parameters, and that of {type(model).__name__} is not. Use pseudolikelihood."
        )
    if not model._with(theta)._has_joint_law():
        raise ValueError(
            f"No joint law has the conditionals of {type(model).__name__}, so it has no likelihood."
        )


def _check_model(model: Any) -> None:
    if not isinstance(model, DiscreteField | Autonormal | Components):
        raise TypeError(
            "model must be an Ising, Potts, Autonormal, DiscreteField or component field, such as "
            f"lk.mrf.Ising(0), but is {model!r}."
        )
