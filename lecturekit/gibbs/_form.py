"""The parameters of a model that can be estimated, on the scale on which they act linearly."""

from collections.abc import Collection
from itertools import product
from typing import TYPE_CHECKING

import numpy as np

from lecturekit.core.types import Booleans, Floats

if TYPE_CHECKING:
    from lecturekit.gibbs._model import MarkovProcess

_STEP = 1e-6
_MOST_TO_TRY = 5  # parameters, each with or without a logarithm


class Form:
    """``theta`` holds the coefficients that are not `fixed`, or their logarithms.

    If the log interaction is ``linear`` in theta, the models form an exponential family.
    """

    def __init__(self, model: "MarkovProcess", fixed: Collection[str] = ()) -> None:
        free = [each for each in model._coefficients() if each.name not in fixed]
        self._model, self._slots = model, [each.slot for each in free]
        self.names = [each.name for each in free]
        self.statistics = [each.statistic for each in free]
        self.theta = model._parameters()[self._slots]
        # A built-in model's kernel takes theta itself. A user's takes the dataclass's fields.
        self._raised = np.zeros(len(free), bool)
        self.logged, self.linear = np.array([each.logged for each in free], bool), True
        if free and not model._is_built_in():
            self._find_scales()

    def parameters(self, theta: Floats) -> Floats:
        """What the model's kernel takes."""
        values = self._model._parameters()
        values[self._slots] = _raise(theta, self._raised)
        return values

    def rows(self, theta: Floats) -> Floats:
        """The parameters at theta, and one step along each axis from it."""
        shifts = np.eye(len(theta) + 1, len(theta), -1) * np.r_[0, self.steps(theta)][:, None]
        return np.array([self.parameters(theta + shift) for shift in shifts])

    def steps(self, theta: Floats) -> Floats:
        if self.linear:
            return np.ones(len(theta))
        return _STEP * np.where(theta == 0, 1, np.abs(theta))

    def natural(self, theta: Floats) -> Floats:
        """The values of the model's fields."""
        return _raise(theta, self.logged)

    def model(self, beta: object, theta: Floats) -> "MarkovProcess":
        values = dict(zip(self.names, self.natural(theta).tolist(), strict=True))
        return self._model._with(beta, values)

    def _find_scales(self) -> None:
        """Try the kernel on random neighbors: on the right scales, midpoints map to midpoints."""
        rng, kernel = np.random.default_rng(0), self._model._callback().compiled
        sizes = np.arange(120) % 6
        offsets = [rng.uniform(-0.7, 0.7, (k, 2)) * self._model.reach for k in sizes]
        size = len(self.theta)
        shares = rng.uniform(0.1, 0.9, (2, size))
        # A length is felt only near its own value, whatever the unit.
        nearby = np.where(self.theta == 0, self._model.reach, np.abs(self.theta)) * (0.5 + shares)

        def is_straight(ends: Floats) -> bool:
            rows = [self.parameters(t) for t in (*ends, ends.mean(axis=0))]
            values = np.array([[kernel(np.hypot(*o.T), o, row) for row in rows] for o in offsets])
            values = values[~(values == -np.inf).all(axis=1)]
            if not np.isfinite(values).all():
                return False
            bends = values[:, :2].mean(axis=1) - values[:, 2]
            return bool(np.abs(bends).max(initial=0) <= 1e-9 * np.abs(values).max(initial=0))

        tries = product((False, True), repeat=size) if size <= _MOST_TO_TRY else []
        for raised in [*tries, (False,) * size, (True,) * size]:
            self._raised = np.array(raised)
            if all(is_straight(np.where(raised, np.log(t), t)) for t in (shares, nearby)):
                self.logged = self._raised
                with np.errstate(divide="ignore", invalid="ignore"):
                    self.theta = np.where(raised, np.log(self.theta), self.theta)
                return
        self._raised, self.linear = self.logged, False


def _raise(theta: Floats, which: Booleans) -> Floats:
    return np.where(which, np.exp(np.minimum(theta, 700)), theta)
