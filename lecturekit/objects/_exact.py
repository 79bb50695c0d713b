"""Problems so small that every scene can be listed."""

import math

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from lecturekit.core import validate
from lecturekit.core.types import Booleans, Floats, Integers
from lecturekit.objects._process import checked_birth_power, checked_temperature
from lecturekit.objects._recognition import Recognition

_MOST_OBJECTS = 10


def exact_law(problem: Recognition, *, temperature: float = 1.0) -> xr.Dataset:
    """Every possible scene, for a problem whose ``centers`` leave at most 10 objects.

    Over ``state``: its ``probability``, its ``log_posterior``, its ``count``, and which ``object``
    is ``present``. Each object has its ``x``, ``y`` and ``variant``.
    """
    objects, present, heights = _enumerate(problem)
    weights = np.exp((heights - heights.max()) / checked_temperature(temperature))
    return xr.Dataset(
        {
            "probability": ("state", weights / weights.sum()),
            "log_posterior": ("state", heights),
            "count": ("state", present.sum(axis=1)),
            "present": (("state", "object"), present),
        },
        {
            name: ("object", column)
            for name, column in zip(("variant", "y", "x"), objects.T, strict=True)
        },
    )


def rate_matrix(
    problem: Recognition, *, temperature: float = 1.0, birth_power: float = 1.0
) -> Floats:
    """The generator Q of the birth-and-death process, over the states of :func:`exact_law`.

    ``scipy.linalg.expm(t * Q)`` is its transition matrix over a time t. `temperature` and
    `birth_power` are as for :meth:`Recognition.chain`.
    """
    _, present, heights = _enumerate(problem)
    logs = _log_rates(present, heights, temperature, birth_power)[0]
    if logs.max() > 700:
        raise ValueError(f"A rate is exp({logs.max():.0f}), beyond a float. Raise the temperature.")
    rates = np.exp(logs)
    return rates - np.diag(rates.sum(axis=1))


def theoretical_schedule(
    problem: Recognition,
    temperatures: ArrayLike,
    *,
    birth_power: float = 1.0,
    meeting_time: float = 1.0,
) -> xr.DataArray:
    r"""How long to stay at each temperature for annealing to be sure of the mode.

    From the least total death rate and the greatest total birth rate among the scenes of each
    size comes a lower bound K on the chance that two copies of the process meet within the
    `meeting_time`, :math:`t_0`. The n-th temperature, counted from n = 2, is then held for
    :math:`t_0 (1 + \log(\frac12 (1 - 1/n)) / \log(1 - K))` (van Lieshout, 1994).

    The result is the base-10 logarithm of that time, which itself would overflow. The problem must
    be as small as for :func:`exact_law`.
    """
    _, present, heights = _enumerate(problem)
    sizes, meeting_time = present.sum(axis=1), validate.positive("meeting_time", meeting_time)
    temperatures = validate.finite("temperatures", temperatures).ravel()
    most = sizes.max()
    times = []
    if most == 0:
        raise ValueError("The problem allows no object, so there is nothing to anneal.")
    for stage, temperature in enumerate(temperatures.tolist(), 2):
        logs, growth = _log_rates(present, heights, temperature, birth_power)
        births, deaths = (
            np.logaddexp.reduce(np.where(growth == s, logs, -np.inf), axis=1) for s in (1, -1)
        )
        kappa = np.array([births[sizes == n].max() for n in range(most + 1)])
        delta = np.array([deaths[sizes == n].min() for n in range(most + 1)])
        # For two copies with m objects between them.
        splits = range(1, most + 1)
        down = np.array([np.logaddexp(delta[: m + 1], delta[m::-1]).min() for m in splits])
        total = np.logaddexp(
            down, [np.logaddexp(kappa[: m + 1], kappa[m::-1]).max() for m in splits]
        )
        log_k = min(
            np.sum(
                _log_of_one_minus_exp(total[:n] + math.log(meeting_time / n)) + down[:n] - total[:n]
            )
            for n in splits
        )
        log_speed = (
            log_k if log_k < -30 else math.log(-math.log1p(-min(math.exp(log_k), 1 - 1e-16)))
        )
        needed = math.log(-math.log((1 - 1 / stage) / 2))
        times.append((math.log(meeting_time) + np.logaddexp(0, needed - log_speed)) / math.log(10))
    return xr.DataArray(times, {"temperature": temperatures}, name="log10_time")


def _log_of_one_minus_exp(log_rate: Floats) -> Floats:
    """log(1 - exp(-rate))."""
    return np.where(log_rate < -30, log_rate, np.log(-np.expm1(-np.exp(log_rate.clip(-30, 30)))))


def _log_rates(
    present: Booleans, heights: Floats, temperature: float, birth_power: float
) -> tuple[Floats, Integers]:
    """From each scene to each other, and by how many objects that grows it."""
    birth_power = checked_birth_power(birth_power)
    sizes, rises = present.sum(axis=1), heights - heights[:, None]
    growth, adjacent = sizes - sizes[:, None], (present != present[:, None]).sum(axis=2) == 1
    logs = (
        np.where(growth > 0, birth_power, 1 - birth_power)
        * rises
        / checked_temperature(temperature)
    )
    return np.where(adjacent, logs, -np.inf), growth


def _enumerate(problem: Recognition) -> tuple[Integers, Booleans, Floats]:
    validate.instance("problem", problem, Recognition, "")
    if "_scenes" not in problem.__dict__:
        if (size := int(problem._centers.sum()) * len(problem.shape._table)) > _MOST_OBJECTS:
            raise ValueError(
                f"problem has {size:,} possible objects, and at most {_MOST_OBJECTS} can be "
                "enumerated. Restrict them with centers=."
            )
        objects = np.argwhere(problem._model.allowed)
        present = (np.arange(2 ** len(objects))[:, None] >> np.arange(len(objects))) % 2 == 1
        heights = np.array([problem._log_posterior_of(objects[row]) for row in present])
        problem.__dict__["_scenes"] = (
            objects,
            present[heights > -np.inf],
            heights[heights > -np.inf],
        )
    return tuple(each.copy() for each in problem.__dict__["_scenes"])
