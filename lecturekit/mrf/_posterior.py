"""A field given a noisy picture of it: the same field, with a weight of its own at each pixel."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import xarray as xr

from lecturekit import imaging
from lecturekit.core import images, loops, validate
from lecturekit.core.jit import kernel, tight
from lecturekit.core.streams import bits, uniform
from lecturekit.core.types import Floats, Integers
from lecturekit.mrf._chains import LabelChain
from lecturekit.mrf._component_chain import ComponentChain
from lecturekit.mrf._component_field import Components
from lecturekit.mrf._discrete import DiscreteField
from lecturekit.mrf._lattice import Labels, Lattice
from lecturekit.mrf._single_site import LogWeight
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
    logs = np.ascontiguousarray(np.moveaxis(noise.log_densities(image).values, 0, -1))
    if not np.isfinite(logs.max(axis=2)).all():
        raise ValueError("image has a pixel too far from the noise's levels to be computed with.")
    return logs


def first_labels(prior: Prior, external: Floats, start: Any) -> Integers:
    """By default each pixel's likeliest color; a missing pixel copies the nearest that is known."""
    from scipy.ndimage import distance_transform_edt

    if start is not None:
        return prior._labels("start", start, (len(external), external.shape[1]))
    labels, missing = external.argmax(axis=2), ~external.any(axis=2)
    if missing.any() and not missing.all():
        return labels[
            tuple(distance_transform_edt(missing, return_distances=False, return_indices=True))
        ]
    return labels


def sampler(prior: Prior, external: Floats, labels: Integers, key: np.uint64) -> Any:
    """Either kind has a ``_temperature``, ``_labels``, and a ``_sweep`` that counts its changes."""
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

    @property
    def _labels(self) -> Labels:
        return self.labels[:-1, :-1]

    def _prepare(self) -> None:
        conditional, parameters = self.model._conditional(), self.model._parameters()
        table = conditional.table(self._lattice, parameters)
        rows, base = (
            (table.log_weights, table.base) if table else (np.empty((1, conditional.levels)), 0)
        )
        values = conditional.values
        self._arguments: Any = self._lattice, rows, base, values, parameters, self._external
        self._kernel: Any = partial(_sweep, None)
        if table is None:
            self._kernel = conditional.callback.bind(_sweep)
        elif conditional.levels == 2 and np.isfinite(rows).all():
            odds = (np.diff(each)[..., 0] for each in (rows, self._external))
            self._kernel, self._arguments = _sweep_two, (self._lattice, base, *odds)

    def _sweep(self, sweeps: int) -> Any:
        temperature = float(self._temperature)
        return self._kernel(
            self.labels, *self._arguments, temperature, self._key, self._done, sweeps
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


@kernel
def _sweep(
    log_weight: LogWeight | None,
    labels: Labels,
    lattice: Lattice,
    log_weights: Floats,
    base: int,
    values: Floats,
    parameters: Floats,
    external: Floats,
    temperature: float,
    key: np.uint64,
    done: Integers,
    sweeps: int,
) -> int:
    """Gibbs sweeps, or at temperature 0 sweeps of ICM. Counts the changes."""
    (near_rows, near_columns), (rows, columns, levels) = lattice, external.shape
    around, weights, changes = np.empty(near_rows.shape[1]), np.empty(levels), 0
    for _ in range(sweeps):
        stream = bits(key, done[0])
        for i in range(rows):
            for j in range(columns):
                row, old = 0, labels[i, j]
                if log_weight is None:
                    for k in range(len(around)):
                        row = row * base + labels[near_rows[i, k], near_columns[j, k]]
                else:
                    for k in range(len(around)):
                        around[k] = values[labels[near_rows[i, k], near_columns[j, k]]]
                    for label in range(levels):
                        log_weights[0, label] = log_weight(values[label], around, parameters)
                new, top = old, log_weights[row, old] + external[i, j, old] + 1e-12
                for label in range(levels):
                    weights[label] = log_weights[row, label] + external[i, j, label]
                    new, top = (label, weights[label]) if weights[label] > top else (new, top)
                if not abs(top) < math.inf:
                    raise ValueError("At some pixel, the prior and the picture allow no color.")
                if temperature > 0:
                    total = 0.0
                    for label in range(levels):
                        gap = (weights[label] - top) / temperature
                        total += 1.0 if label == new else math.exp(gap) if gap > -37 else 0.0
                        weights[label] = total
                    u, new = total * uniform(stream, i * columns + j), 0
                    for label in range(levels - 1):
                        new += u >= weights[label]
                labels[i, j] = new
                changes += new != old
        done[0] += 1
    return changes


@tight
def _sweep_two(
    labels: Labels,
    lattice: Lattice,
    base: int,
    prior_odds: Floats,
    odds: Floats,
    temperature: float,
    key: np.uint64,
    done: Integers,
    sweeps: int,
) -> int:
    """The same for two colors, from log odds. Most pixels need no exponential."""
    (near_rows, near_columns), (rows, columns) = lattice, odds.shape
    radix, coldness, changes = np.uint64(base), 1 / temperature, 0
    for _ in range(sweeps):
        stream = bits(key, done[0])
        for i in range(rows):
            for j in range(columns):
                row, old = np.uint64(0), labels[i, j]
                for k in range(near_rows.shape[1]):
                    row = row * radix + labels[near_rows[i, k], near_columns[j, k]]
                gap = prior_odds[row] + odds[i, j]
                new = gap > (-1e-12 if old else 1e-12)
                if temperature > 0:
                    u, t = uniform(stream, i * columns + j), abs(gap) * coldness
                    u = u if new else 1 - u
                    # The worse color has the chance 1 / (1 + exp(t)); the series is below exp(t).
                    if u * (2 + t * (1 + t * (0.5 + t * 0.166))) < 1 and u * (1 + math.exp(t)) < 1:
                        new = not new
                labels[i, j] = new
                changes += new != old
        done[0] += 1
    return changes
