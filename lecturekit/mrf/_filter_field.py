"""Filter-bank priors: an energy that is a sum of potentials of filter responses."""

from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from lecturekit.core import images, validate
from lecturekit.core.choice import choose
from lecturekit.core.jit import kernel
from lecturekit.core.streams import bits, uniform
from lecturekit.core.types import Floats, Integers
from lecturekit.mrf._lattice import BOUNDARIES
from lecturekit.mrf._texture import TextureChain, TextureField

_KNOTS = 4097


@dataclass(frozen=True)
class Potential:
    """A function that joins `values` at equal steps from `low` to `high`, and is level beyond.

    Examples
    --------
    >>> lk.mrf.Potential(-1, 1, [2, 0, 2])([-3, 0.5])
    array([2., 1.])
    """

    low: float
    high: float
    values: tuple[float, ...]

    def __post_init__(self) -> None:
        values = validate.finite("values", self.values)
        if values.ndim != 1 or len(values) < 2:
            raise ValueError(f"values must be two numbers or more, but has shape {values.shape}.")
        if not validate.number("low", self.low) < validate.number("high", self.high):
            raise ValueError(f"low must be below high, but they are {self.low} and {self.high}.")
        self.__dict__.update(
            low=float(self.low), high=float(self.high), values=tuple(values.tolist())
        )

    @property
    def knots(self) -> Floats:
        """The responses at which it has its `values`."""
        return np.linspace(self.low, self.high, len(self.values))

    def __call__(self, response: ArrayLike) -> Floats:
        return np.interp(validate.floats("response", response), self.knots, self.values)

    def histogram(self, responses: ArrayLike) -> Floats:
        """The share of the responses at each knot; one between two knots is divided among them."""
        last, values = len(self.values) - 1, validate.finite("responses", responses).ravel()
        places = np.clip((values - self.low) / (self.high - self.low) * last, 0, last)
        below = np.minimum(places.astype(int), last - 1)
        shares = np.bincount(below, below + 1 - places, last + 1)
        return (shares + np.bincount(below + 1, places - below, last + 1)) / max(len(values), 1)


class Bank(NamedTuple):
    """A row of ``taps`` is (filter, row, column); ``scales`` has (low, 1 / step, first, last)."""

    taps: Integers
    weights: Floats
    sizes: Integers
    scales: Floats
    table: Floats


@dataclass(frozen=True, eq=False, repr=False)
class FilterField(TextureField):
    r"""Gray levels 0, 1, ... with :math:`p(x) \propto \exp(-\sum_a \sum_s U_a((F_a * x)_s))`.

    This is the prior of Zhu and Mumford (1997). :func:`learn_texture` finds the potentials of a
    photograph, and :func:`restore` denoises with it.

    Parameters
    ----------
    filters : list of 2-D arrays
        The F. A response is the sum of a filter's weights times the pixels under it.
    potentials : list of callables
        One :math:`U` for each filter: a :class:`Potential`, or any function of an array of
        responses. A function is exact at whole responses if its filter's weights are whole
        numbers of ordinary size; otherwise it is interpolated between 4,097 knots.
    levels : int
        How many gray levels.
    boundary : {"periodic", "free"}
        A torus, or only the responses that lie wholly within the image.

    Examples
    --------
    >>> lk.mrf.FilterField([[[1, -1]]], [np.abs], 4, boundary="free").log_density([[0, 3, 1]])
    -5.0
    """

    filters: Sequence[Any]
    potentials: Sequence[Callable[[Floats], Any]]
    levels: int
    _: KW_ONLY
    boundary: str = "periodic"

    def __post_init__(self) -> None:
        validate.choice("boundary", self.boundary, BOUNDARIES)
        if validate.count("levels", self.levels, minimum=2) > 256:
            raise ValueError(f"levels must be at most 256, but is {self.levels}.")
        filters = checked_filters(self.filters)
        if not isinstance(self.potentials, Sequence) or len(self.potentials) != len(filters):
            raise ValueError(
                f"potentials must be a list with one for each of {len(filters)} filters."
            )
        potentials = tuple(map(self._tabulated, filters, self.potentials))
        self.__dict__.update(filters=filters, potentials=potentials)

    @property
    def values(self) -> tuple[int, ...]:
        """The gray levels."""
        return tuple(range(self.levels))

    def responses(self, image: Any) -> list[Floats]:
        """For each filter, its responses by the place of its top left corner."""
        labels = self._labels("image", image)
        return self._counted(all_responses(self.filters, labels))

    def __repr__(self) -> str:
        filters = validate.plural(len(self.filters), "filter")
        return f"<FilterField: {filters}, {self.levels} levels, {self.boundary} boundary>"

    def _counted(self, responses: Floats) -> list[Floats]:
        if self.boundary == "periodic":
            return list(responses)
        return [
            r[: 1 - f.shape[0] or None, : 1 - f.shape[1] or None]
            for r, f in zip(responses, self.filters, strict=True)
        ]

    def _tabulated(self, weights: Floats, function: Any) -> Potential:
        if isinstance(function, Potential):
            return function
        low, high = (
            (self.levels - 1) * side(weights, 0).sum() for side in (np.minimum, np.maximum)
        )
        whole = (weights == np.rint(weights)).all() and high - low < 2**16
        knots = np.linspace(low, high, int(high - low) + 1 if whole else _KNOTS)
        values = validate.function("Each of potentials", function, "of an array")(knots)
        values = validate.finite("A potential", values)
        if values.shape not in ((), knots.shape):
            raise ValueError("A potential must give one value for each of an array of responses.")
        return Potential(low, high, tuple(np.broadcast_to(values, knots.shape)))

    @cached_property
    def _bank(self) -> Bank:
        potentials: Any = self.potentials
        taps = np.concatenate(
            [np.insert(np.argwhere(f), 0, k, axis=1) for k, f in enumerate(self.filters)]
        )
        ends = np.cumsum([0] + [len(p.values) + 1 for p in potentials])
        scales = [
            (p.low, (len(p.values) - 1) / (p.high - p.low), first, len(p.values) - 1)
            for p, first in zip(potentials, ends, strict=False)
        ]
        return Bank(
            np.ascontiguousarray(taps),
            np.concatenate([f[f != 0] for f in self.filters]),
            np.array([f.shape if self.boundary == "free" else (1, 1) for f in self.filters]),
            np.array(scales, dtype=float),
            np.concatenate([(*p.values, p.values[-1]) for p in potentials]),
        )

    def _sampler(self, labels: Integers, key: np.uint64, external: Floats | None) -> "FilterChain":
        return FilterChain(self, labels, key, external)


class FilterChain(TextureChain):
    def statistics(self) -> dict[str, float]:
        """The ``total`` of the levels, the ``log_density``, and each filter's share of its
        negative, as ``energy_1``, ``energy_2``, ..."""
        pairs = zip(self.model.potentials, self.model._counted(self._responses), strict=True)
        energies = {f"energy_{k}": float(p(r).sum()) for k, (p, r) in enumerate(pairs, 1)}
        return {
            "total": float(self._labels.sum()),
            "log_density": -sum(energies.values()),
            **energies,
        }

    def _prepare(self) -> None:
        self._responses = all_responses(self.model.filters, self._labels)

    def _sweep(self, sweeps: int) -> int:
        return _sweep(
            *(self._labels, self._responses, self.model._bank, self.model.levels, self._external),
            *(float(self._temperature), self._key, self._done, sweeps),
        )


def checked_filters(filters: Any) -> tuple[Floats, ...]:
    if not isinstance(filters, Sequence | np.ndarray) or len(filters) == 0:
        raise TypeError("filters must be a list of 2-D arrays, such as [[[1, -1]], [[1], [-1]]].")
    checked = tuple(images.pixels(f"filters[{k}]", each) for k, each in enumerate(filters))
    if not all(each.any() for each in checked):
        raise ValueError("filters must each have a weight that is not zero.")
    return checked


def all_responses(filters: Sequence[Floats], labels: Integers) -> Floats:
    """On the torus."""
    if any(np.greater(each.shape, labels.shape).any() for each in filters):
        raise ValueError(f"The image, of shape {labels.shape}, is smaller than a filter.")
    return np.array(
        [
            sum(f[i, j] * np.roll(labels, (-i, -j), (0, 1)) for i, j in np.argwhere(f))
            for f in filters
        ]
    )


@kernel
def _sweep(
    labels: Integers,
    responses: Floats,
    bank: Bank,
    levels: int,
    external: Floats,
    temperature: float,
    key: np.uint64,
    done: Integers,
    sweeps: int,
) -> int:
    (rows, columns), logs, changes = labels.shape, np.empty(levels), 0
    taps, weights, sizes, scales, table = bank
    for _ in range(sweeps):
        stream = bits(key, done[0])
        for i in range(rows):
            for j in range(columns):
                old = labels[i, j]
                for level in range(levels):
                    logs[level] = external[i, j, level] if external.size else 0.0
                for k in range(len(taps)):
                    f, y, x = taps[k, 0], i - taps[k, 1], j - taps[k, 2]
                    y, x = y + rows * (y < 0), x + columns * (x < 0)
                    if y + sizes[f, 0] > rows or x + sizes[f, 1] > columns:
                        continue
                    slope, first, last = weights[k] * scales[f, 1], int(scales[f, 2]), scales[f, 3]
                    base = (responses[f, y, x] - scales[f, 0]) * scales[f, 1] - old * slope
                    for level in range(levels):
                        place = min(max(base + level * slope, 0.0), last)
                        below, after = table[first + int(place)], table[first + int(place) + 1]
                        logs[level] -= below + (place - int(place)) * (after - below)
                new = choose(logs, old, temperature, uniform(stream, i * columns + j))
                if new != old:
                    labels[i, j], changes = new, changes + 1
                    for k in range(len(taps)):  # a negative index wraps by itself
                        responses[taps[k, 0], i - taps[k, 1], j - taps[k, 2]] += weights[k] * (
                            new - old
                        )
        done[0] += 1
    return changes
