"""Binary fields that favor what opening and closing leave alone."""

from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np

from lecturekit.core import images, validate
from lecturekit.core.choice import choose
from lecturekit.core.jit import kernel, part
from lecturekit.core.streams import bits, uniform
from lecturekit.core.types import Booleans, Floats, Integers
from lecturekit.mrf._lattice import BOUNDARIES
from lecturekit.mrf._texture import TextureChain, TextureField


@dataclass(frozen=True, eq=False)
class MorphologicalField(TextureField):
    r"""Pixels of 0 and 1 with few narrow capes and bays.

    .. math:: p(x) \propto \exp\Big(-\sum_k \beta_k |A \bullet B_k \setminus A \circ B_k|\Big)

    A is the set of 1s. Its opening :math:`A \circ B` is what the copies of B that fit in A cover;
    its closing :math:`A \bullet B` is all but what the copies of B, turned by half a turn, cover
    of the 0s. So the count, the statistic ``rough``, is of the pixels in capes and bays too narrow
    for B (Waagepetersen, 1997, after Sivakumar and Goutsias).

    Parameters
    ----------
    beta : float or list of float
        One weight for each element, or one for all.
    elements : binary 2-D array, or a list of them
        The structuring elements B. With several, the statistics are ``rough_1``, ``rough_2``...
    boundary : {"periodic", "free"}
        A torus; or a copy of B may stick out, and whatever lies outside fits.

    Examples
    --------
    >>> model = lk.mrf.MorphologicalField(1.0, [[1, 1]])
    >>> model.statistics([[1, 1, 0, 0, 1, 0, 0]])["rough"]
    1.0
    """

    beta: Any
    elements: Any
    _: KW_ONLY
    boundary: str = "periodic"

    def __post_init__(self) -> None:
        validate.choice("boundary", self.boundary, BOUNDARIES)
        given = self.elements
        several = (
            isinstance(given, list | tuple | np.ndarray)
            and np.iterable(given)
            and len(given)
            and np.ndim(given[0]) == 2
        )
        elements = tuple(
            images.binary("elements", each) for each in (given if several else [given])
        )
        if not all(each.any() for each in elements):
            raise ValueError("elements must each have at least one true pixel.")
        beta = validate.finite("beta", self.beta)
        if beta.shape not in ((), (len(elements),)):
            raise ValueError(
                f"beta must be one number, or one for each of {len(elements)} elements."
            )
        self.__dict__.update(
            elements=elements, beta=tuple(beta.tolist()) if beta.ndim else float(beta)
        )

    @property
    def values(self) -> tuple[int, ...]:
        """0 and 1."""
        return 0, 1

    def _sampler(self, labels: Integers, key: np.uint64, external: Floats | None) -> TextureChain:
        return MorphologicalChain(self, labels, key, external)


class MorphologicalChain(TextureChain):
    """A layer is an element and a color. For each copy of it, ``misfits`` counts the pixels of the
    other color; for each pixel, ``covers`` counts the copies over it that fit. A free boundary is a
    torus with a margin that fits both colors."""

    def statistics(self) -> dict[str, float]:
        """The ``total`` of 1s, the ``rough`` pixels, and the ``log_density``."""
        rows, columns = self._labels.shape
        covered = (self._covers[:, :rows, :columns] > 0).sum(axis=(1, 2))
        rough = rows * columns - covered.reshape(-1, 2).sum(axis=1)
        names = [f"rough_{k + 1}" for k in range(len(rough))] if len(rough) > 1 else ["rough"]
        return {
            "total": float(self._labels.sum()),
            **dict(zip(names, rough.astype(float).tolist(), strict=True)),
            "log_density": -float(self._weights[::2] @ rough),
        }

    def _prepare(self) -> None:
        elements: list[Booleans] = self.model.elements
        size, shape = np.max([each.shape for each in elements], axis=0), self._labels.shape
        if self.model.boundary == "periodic" and (size > shape).any():
            raise ValueError(f"The torus, of shape {shape}, is smaller than an element.")
        margin = size * (self.model.boundary == "free")
        wide = np.pad(self._labels, [(0, margin[0]), (0, margin[1])], constant_values=-1)
        layers = [np.argwhere(b) for each in elements for b in (each[::-1, ::-1], each)]
        self._offsets = np.ascontiguousarray(np.concatenate(layers))
        self._starts = np.cumsum([0, *map(len, layers)])
        self._weights = np.repeat(np.broadcast_to(self.model.beta, len(elements)), 2).astype(float)
        self._misfits, self._covers = np.zeros((2, len(layers), *wide.shape), np.int32)
        for k, offsets in enumerate(layers):
            self._misfits[k] = sum(np.roll(wide == 1 - k % 2, -b, (0, 1)) for b in offsets)
            self._covers[k] = sum(np.roll(self._misfits[k] == 0, b, (0, 1)) for b in offsets)

    def _sweep(self, sweeps: int) -> int:
        counts = self._misfits, self._covers, self._offsets, self._starts, self._weights
        rest = float(self._temperature), self._key, self._done, sweeps
        return _sweep(self._labels, counts, self._external, *rest)


@part
def _flip(labels: Integers, counts: Any, i: int, j: int) -> float:
    """Flip a pixel, and give the change in log density."""
    (misfits, covers, offsets, starts, weights), change = counts, 0.0
    (_, tall, wide), (rows, columns) = covers.shape, labels.shape
    labels[i, j] = 1 - labels[i, j]
    for layer in range(len(weights)):
        sign, gained = 1 if labels[i, j] == layer % 2 else -1, 0
        for k in range(starts[layer], starts[layer + 1]):
            y, x = i - offsets[k, 0], j - offsets[k, 1]  # a negative index wraps by itself
            misfits[layer, y, x] -= sign
            if misfits[layer, y, x] != (sign < 0):
                continue
            for m in range(starts[layer], starts[layer + 1]):  # it has begun or ceased to fit
                row, column = y + offsets[m, 0], x + offsets[m, 1]
                row += tall * ((row < 0) - (row >= tall))
                column += wide * ((column < 0) - (column >= wide))
                covers[layer, row, column] += sign
                gained += (
                    covers[layer, row, column] == (sign > 0) and row < rows and column < columns
                )
        change += sign * gained * weights[layer]
    return change


@kernel
def _sweep(
    labels: Integers,
    counts: Any,
    external: Floats,
    temperature: float,
    key: np.uint64,
    done: Integers,
    sweeps: int,
) -> int:
    (rows, columns), logs, changes = labels.shape, np.empty(2), 0
    for _ in range(sweeps):
        stream = bits(key, done[0])
        for i in range(rows):
            for j in range(columns):
                old = labels[i, j]
                logs[old], logs[1 - old] = 0.0, _flip(labels, counts, i, j)
                for color in range(2 if external.size else 0):
                    logs[color] += external[i, j, color]
                if choose(logs, old, temperature, uniform(stream, i * columns + j)) == old:
                    _flip(labels, counts, i, j)
                changes += labels[i, j] != old
        done[0] += 1
    return changes
