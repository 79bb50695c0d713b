"""The Langevin diffusion at a temperature, for annealing in a continuous space."""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from typing import Any

from numpy.typing import ArrayLike

from lecturekit.core import validate
from lecturekit.core.types import Floats
from lecturekit.mcmc._kernels import Kernel, Mover
from lecturekit.mcmc._metropolis import MALA, _log


@dataclass(frozen=True)
class Diffusion(Kernel):
    r"""The diffusion :math:`dx = \nabla \log p(x)\, dt + \sqrt{2T}\, dB`, whose law is p^(1/T).

    Cooled by :func:`anneal`, it lets a fixed number of objects drift toward the mode of a smooth
    posterior (van Lieshout, 1994). That paper prints the drift of :math:`p^{1/T}`, which with this
    noise would cool twice, to :math:`p^{1/T^2}`.

    A step proposes the Euler step of length `dt`, and accepts it as :class:`MALA` does. So the law
    is exact for any `dt`, and the path is that of the diffusion as `dt` goes to 0.

    Parameters
    ----------
    log_density, gradient : callable
        :math:`\log p(x)` up to a constant, and its gradient, both at the temperature 1. The state
        may be an array of any shape, such as one row for each object.
    temperature : float
        T.
    dt : float
        The time of a step. Keep it below 1 over the greatest curvature of :math:`\log p`, or few
        steps are accepted. One value serves for all temperatures.

    Examples
    --------
    Find the centers of two blurred spots in a row of pixels:

    >>> pixels = np.arange(20.0)
    >>> def spots(x): return np.exp(-((pixels - x[:, None]) ** 2) / 8)
    >>> picture = spots(np.array([5.3, 13.6])).sum(axis=0)
    >>> def error(x): return picture - spots(x).sum(axis=0)
    >>> def log_density(x): return -error(x) @ error(x) / 2
    >>> def gradient(x): return (spots(x) * (pixels - x[:, None]) / 4) @ error(x)
    >>> def chain(temperature, start, rng):
    ...     kernel = lk.mcmc.Diffusion(log_density, gradient, temperature, dt=0.5)
    ...     return kernel.chain(start, rng=rng)
    >>> schedule = lk.mcmc.geometric_schedule(0.05, 0.5, 14)
    >>> np.sort(lk.mcmc.anneal(chain, schedule, start=[9.0, 10.0], rng=1)[0]).round(1)
    array([ 5.3, 13.6])
    """

    log_density: Callable[[Any], float]
    gradient: Callable[[Any], ArrayLike]
    temperature: float = 1.0
    _: KW_ONLY
    dt: float = 0.01

    def __post_init__(self) -> None:
        validate.function("log_density", self.log_density, "of the state")
        validate.function("gradient", self.gradient, "of the state")
        validate.positive("temperature", self.temperature)
        validate.positive("dt", self.dt)

    def _mover(self, start: Any) -> Mover:
        sd = (2 * self.temperature * self.dt) ** 0.5
        return MALA(self._cooled, self._cooled_gradient, step_size=sd, tune=False)._mover(start)

    def _cooled(self, state: Any) -> float:
        return _log("log_density", self.log_density, state) / self.temperature

    def _cooled_gradient(self, state: Any) -> Floats:
        return validate.floats("The result of gradient", self.gradient(state)) / self.temperature
