"""A field given a noisy picture of it: the same field, with a weight of its own at each pixel."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import xarray as xr

from lecturekit import imaging
from lecturekit.core import images, loops, streams, validate
from lecturekit.core.types import Floats, Integers, Seed
from lecturekit.mrf._chains import LabelChain
from lecturekit.mrf._component_chain import ComponentChain
from lecturekit.mrf._component_field import Components
from lecturekit.mrf._discrete import DiscreteField
from lecturekit.mrf._posterior_sweeps import gibbs_sweep, gibbs_sweep_two
from lecturekit.mrf._single_site import scratch_table
from lecturekit.mrf._texture import TextureField

Prior = DiscreteField | Components | TextureField


def evidence(image: Any, prior: Any, noise: Any) -> Floats:
    """Check the three, and give each color's log likelihood, over y, x and color."""
    if not isinstance(prior, Prior):
        raise TypeError(
            "prior must be a field of colors, such as lk.mrf.Ising(0.5, boundary='free'), not a "
            f"{type(prior).__name__}. For gray levels, see restore_gray."
        )
    validate.instance("noise", noise, imaging.Noise, "Try lk.imaging.GaussianNoise((0, 1), sd).")
    if len(noise.levels) != len(prior.values):
        raise ValueError(
            f"noise needs one level for each of the prior's {len(prior.values)} colors, but has "
            f"{len(noise.levels)}."
        )
    layers = noise.log_densities(image).values
    if not np.isfinite(layers.max(axis=0)).all():
        raise ValueError("image has a pixel too far from the noise's levels to be computed with.")
    return np.stack(list(layers), axis=-1)


def _first_labels(prior: Prior, external: Floats, start: Any) -> Integers:
    """By default each pixel's likeliest color; a missing pixel copies the nearest that is known."""
    from scipy.ndimage import distance_transform_edt

    if start is not None:
        return prior._labels("start", start, (len(external), external.shape[1]))
    # Color by color, as NumPy is slow along so short an axis.
    best, *others = np.moveaxis(external, 2, 0)
    labels, missing = np.zeros(best.shape, np.int64), best == 0
    for color, layer in enumerate(others, 1):
        np.putmask(labels, layer > best, color)
        best, missing = np.maximum(best, layer), missing & (layer == 0)
    if missing.any() and not missing.all():
        return labels[
            tuple(distance_transform_edt(missing, return_distances=False, return_indices=True))
        ]
    return labels


def sampler(prior: Prior, external: Floats, start: Any, rng: Seed) -> Any:
    """Each kind has a ``_temperature``, ``_labels``, and a ``_sweep`` that counts its changes."""
    labels, key = _first_labels(prior, external, start), streams.new_key(rng)
    if isinstance(prior, TextureField):
        return prior._sampler(labels, key, external)
    if isinstance(prior, Components):
        return ComponentChain(prior, labels, key, True, external)
    return FieldPosterior(prior, labels, key, external)


class FieldPosterior(LabelChain):
    _UNSAVED = ("_arguments", "_kernel")  # the table can be far larger than the image

    def __init__(
        self, model: DiscreteField, start: Integers, key: np.uint64, external: Floats
    ) -> None:
        self._external, self._temperature = external, 1.0
        super().__init__(model, model._lattice(start.shape), "gibbs", key, start.astype(np.uint16))

    def _prepare(self) -> None:
        conditional, parameters = self.model._conditional(), self.model._parameters()
        table = conditional.table(self._lattice, parameters)
        rows, _, base = table or scratch_table(conditional.levels)
        values = conditional.values
        self._arguments: Any = self._lattice, rows, base, values, parameters, self._external
        self._kernel: Any = partial(gibbs_sweep, None)
        if table is None:
            self._kernel = conditional.callback.bind(gibbs_sweep)
        elif conditional.levels == 2 and np.isfinite(rows).all():
            odds = (each[..., 1] - each[..., 0] for each in (rows, self._external))
            self._kernel, self._arguments = gibbs_sweep_two, (self._lattice, base, *odds)

    def _sweep(self, sweeps: int) -> Any:
        temperature = float(self._temperature)
        return self._kernel(
            self._padded, *self._arguments, temperature, self._key, self._done, sweeps
        )


class Posterior:
    """The :class:`lecturekit.mcmc.Chain` that :func:`posterior` returns."""

    def __init__(self, inner: Any, image: Any, statistics: Callable[..., Any] | None) -> None:
        self._inner, self._statistics, self.model = inner, statistics, inner.model
        self._template = images.like(image, np.broadcast_to(False, inner._labels.shape))

    def advance(self, steps: int = 1, *, progress: bool = True) -> None:
        """Run some sweeps."""
        loops.in_chunks(self._inner._sweep, steps, progress=progress)

    @property
    def steps(self) -> int:
        """The number of sweeps so far."""
        return self._inner.steps

    @property
    def temperature(self) -> float:
        """The chain samples the posterior to the power 1 / temperature. It can be set."""
        return self._inner._temperature

    @temperature.setter
    def temperature(self, value: float) -> None:
        self._inner._temperature = validate.number("temperature", value, minimum=0)

    @property
    def state(self) -> xr.DataArray:
        """A copy of the current image, in the prior's values."""
        state = self._inner.state
        return images.like(self._template, state.values, **state.attrs)

    def statistics(self) -> dict[str, float]:
        """The prior's, and those that were asked for."""
        own = {} if self._statistics is None else self._statistics(self.state)
        if not hasattr(own, "items"):
            raise TypeError(f"statistics must return a dict of numbers, but gave {own!r}.")
        return self._inner.statistics() | {name: float(value) for name, value in own.items()}

    def __repr__(self) -> str:
        return f"<posterior {repr(self._inner)[1:]}"

    def _given(self) -> object:
        """The data, by which a checkpoint knows its run."""
        return self._inner._external

    def _tables(self) -> list[Any]:
        """What else a worker need be sent only once."""
        return [self._template, getattr(self._inner, "_arguments", None)]
