"""What the models share: checks, the overlap of two discs, and Poisson points to start from."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from lecturekit.core import validate
from lecturekit.core.types import Floats
from lecturekit.core.window import Window


def as_distances(r: ArrayLike, name: str = "r") -> Floats:
    values = validate.finite(name, r)
    if (values < 0).any():
        raise ValueError(f"{name} must not be negative, but holds {values.min():g}.")
    return values


def lens_share(distance: Floats, radius: float) -> Floats:
    """The share of a disc that another of the same radius covers, at this distance."""
    z = np.minimum(distance / (2 * radius), 1)
    return 2 / np.pi * (np.arccos(z) - z * np.sqrt(1 - z * z))


def enlarged(window: Window, margin: float) -> Window:
    """A rectangle that holds everything within `margin` of the window."""
    left, bottom, right, top = window.bounds
    sides = (left - margin, right + margin), (bottom - margin, top + margin)
    return Window.rectangle(*sides, unit=window.unit)


def must_fit(expected: float, bytes_a_point: int = 64) -> None:
    validate.fits_in_memory(
        f"This model asks for {expected:.3g} points, which", bytes_a_point * expected
    )


def poisson_points(intensity: float, window: Window, rng: np.random.Generator) -> Floats:
    must_fit(intensity * window.area)
    return window.sample(rng.poisson(intensity * window.area), rng=rng)


def check_fields(
    model: Any, *, positive: tuple[str, ...] = (), others: tuple[str, ...] = ()
) -> None:
    """Store these fields of a frozen dataclass as floats: above zero, or else not negative."""
    for name in positive:
        object.__setattr__(model, name, validate.positive(name, getattr(model, name)))
    for name in others:
        object.__setattr__(model, name, validate.number(name, getattr(model, name), minimum=0))
