"""New processes from old: thinning and superposition."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from lecturekit.core import streams, validate
from lecturekit.core.intensity import Intensity, values_at
from lecturekit.core.pattern import PointPattern, as_pattern
from lecturekit.core.types import Floats, Seed
from lecturekit.core.window import Window
from lecturekit.points._theory import as_distances


def thin(pattern: PointPattern, probability: Intensity, *, rng: Seed = None) -> PointPattern:
    """Keep each point independently with this `probability`.

    It is a number, a function ``f(x, y)``, a raster, or one value a point.

    Examples
    --------
    >>> len(lk.points.thin(lk.datasets.bei(), lambda x, y: x < 0))
    0
    """
    chances = values_at("probability", probability, as_pattern(pattern).xy, pattern.window)
    if (chances > 1).any():
        raise ValueError(f"probability must be at most 1, but reaches {chances.max():g}.")
    return pattern[streams.generator(rng).random(len(pattern)) < chances]


def superpose(patterns: Sequence[PointPattern] | dict[Any, PointPattern]) -> PointPattern:
    """All the points of several patterns in one window. A dict's keys become the mark ``type``.

    Examples
    --------
    >>> pines = lk.datasets.swedishpines()
    >>> lk.points.superpose({"a": pines[:1], "b": pines[1:3]}).marks["type"].tolist()
    ['a', 'b', 'b']
    """
    given = patterns.values() if isinstance(patterns, dict) else patterns
    parts = [as_pattern(part) for part in validate.items("patterns", given, "point patterns")]
    if not parts or any(part.window != parts[0].window for part in parts):
        raise ValueError("patterns must be one or more patterns, all in the same window.")
    marks = pd.concat([part.marks for part in parts], ignore_index=True)
    if isinstance(patterns, dict):
        if "type" in marks:
            raise ValueError("The patterns have a mark 'type' already: pass them as a list.")
        marks.insert(0, "type", pd.Series(list(patterns)).repeat(list(map(len, parts))).array)
    return PointPattern(np.vstack([part.xy for part in parts]), parts[0].window, marks)


@dataclass(frozen=True)
class Thinned:
    """A `model` after :func:`thin`. Thinning leaves the (inhomogeneous) K as it was."""

    model: Any
    probability: Intensity

    def __post_init__(self) -> None:
        as_model("model", self.model)

    def simulate(self, window: Window, *, rng: Seed = None) -> PointPattern:
        """One realization in `window`."""
        random = streams.generator(rng)
        return thin(self.model.simulate(window, rng=random), self.probability, rng=random)

    @property
    def mean_intensity(self) -> float:
        """The expected number of points per unit area, for a constant probability."""
        return validate.number("probability", self.probability) * self.model.mean_intensity

    def k_function(self, r: ArrayLike) -> Floats:
        """That of the model."""
        return self.model.k_function(r)

    def pair_correlation(self, r: ArrayLike) -> Floats:
        """That of the model."""
        return self.model.pair_correlation(r)


@dataclass(frozen=True)
class Superposition:
    """Independent `models`, in a list or a dict, joined by :func:`superpose`."""

    models: Sequence[Any] | dict[Any, Any]

    def __post_init__(self) -> None:
        if not (models := [as_model("Each of models", model) for model in self._each()]):
            raise ValueError("models must hold at least one point process, but is empty.")
        if not isinstance(self.models, Sequence | dict):  # an iterator can be read only once
            object.__setattr__(self, "models", models)

    def simulate(self, window: Window, *, rng: Seed = None) -> PointPattern:
        """One realization in `window`."""
        random = streams.generator(rng)
        parts = [model.simulate(window, rng=random) for model in self._each()]
        return superpose(
            dict(zip(self.models, parts, strict=True)) if isinstance(self.models, dict) else parts
        )

    @property
    def mean_intensity(self) -> float:
        """The sum of the models' intensities."""
        return sum(model.mean_intensity for model in self._each())

    def k_function(self, r: ArrayLike) -> Floats:
        """Each model's excess over the Poisson value counts by the square of its share."""
        return self._blend("k_function", r, np.pi * as_distances(r) ** 2)

    def pair_correlation(self, r: ArrayLike) -> Floats:
        """As :meth:`k_function`."""
        return self._blend("pair_correlation", r, np.ones(np.shape(r)))

    def _each(self) -> list[Any]:
        given = self.models.values() if isinstance(self.models, dict) else self.models
        return validate.items("models", given, "point processes")

    def _blend(self, curve: str, r: ArrayLike, poisson: Floats) -> Floats:
        return poisson + sum(
            (model.mean_intensity / self.mean_intensity) ** 2 * (getattr(model, curve)(r) - poisson)
            for model in self._each()
        )


def as_model(name: str, model: Any) -> Any:
    if isinstance(model, type) or not hasattr(model, "simulate"):
        raise TypeError(
            f"{name} must have simulate(window, rng=...), as lk.points.Poisson(100) does, "
            f"but is {model!r}."
        )
    return model
