"""Three ways to propose new white noise. Each gives the log of its Metropolis-Hastings ratio."""

import math

import numpy as np

from lecturekit.core.jit import tight
from lecturekit.core.types import Floats
from lecturekit.cox._target import Point, Target, log_posterior, squared_length

_MOST_LEAPS = 200


def random_walk(
    target: Target, here: Point, size: float, rng: np.random.Generator
) -> tuple[Point, float]:
    new = target.at(here.noise + size * rng.standard_normal(len(here.noise)), gradient=False)
    return new, log_posterior(new) - log_posterior(here)


def langevin(
    target: Target, here: Point, size: float, rng: np.random.Generator, ceiling: float
) -> tuple[Point, float]:
    """Normal around a step of size² / 2 along the gradient, with the standard deviation `size`."""
    noise = rng.standard_normal(len(here.noise))
    forward = _drift(here.noise, here.pull, size, noise)
    new = target.at(noise, ceiling)
    backward = _way_back(here.noise, new.noise, new.pull, size)
    return new, new.log_likelihood - here.log_likelihood + backward - forward


def hamiltonian(
    target: Target, here: Point, size: float, rng: np.random.Generator, mode: Floats, spread: Floats
) -> tuple[Point, float]:
    """Follow Hamilton's equations for about a quarter of a turn.

    The posterior is close to independent normals with the `mode` and the `spread`. Under those
    the motion is a rotation, which is done exactly; kicks in between supply the difference. So the
    number of steps does not grow with the number of cells.
    """
    time = math.pi / 2 * rng.uniform(0.8, 1.2)
    leaps = min(int(time / size + rng.random()) or 1, _MOST_LEAPS)
    angle, momentum = min(time / leaps, 2 * size), rng.standard_normal(len(mode))
    before, new = log_posterior(here) - squared_length(momentum) / 2, here
    for leap in range(leaps):
        noise, kick = new.noise.copy(), angle if leap else angle / 2
        _leap(noise, momentum, new.pull, mode, spread, kick, angle)
        new = target.at(noise)
        if not log_posterior(new) > before - 1e6:  # it has diverged
            return here, -math.inf
    _leap(new.noise.copy(), momentum, new.pull, mode, spread, angle / 2, 0.0)
    return new, log_posterior(new) - squared_length(momentum) / 2 - before


@tight
def _drift(old: Floats, pull: Floats, size: float, normals: Floats) -> float:
    """Turn `normals` into the proposal; give the log of the old prior times the proposal's law."""
    total = 0.0
    for i in range(len(old)):
        total += old[i] * old[i] + normals[i] * normals[i]
        normals[i] = old[i] + size * (size / 2 * (pull[i] - old[i]) + normals[i])
    return -total / 2


@tight
def _way_back(old: Floats, new: Floats, pull: Floats, size: float) -> float:
    total, inverse = 0.0, 1 / size
    for i in range(len(old)):
        normal = (old[i] - new[i]) * inverse - size / 2 * (pull[i] - new[i])
        total += new[i] * new[i] + normal * normal
    return -total / 2


@tight
def _leap(
    noise: Floats,
    momentum: Floats,
    pull: Floats,
    mode: Floats,
    spread: Floats,
    kick: float,
    angle: float,
) -> None:
    cos, sin = math.cos(angle), math.sin(angle)
    for i in range(len(noise)):
        place = (noise[i] - mode[i]) / spread[i]
        speed = momentum[i] + kick * (spread[i] * (pull[i] - noise[i]) + place)
        noise[i] = mode[i] + spread[i] * (cos * place + sin * speed)
        momentum[i] = cos * speed - sin * place
