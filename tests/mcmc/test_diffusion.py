"""The diffusion against the Ornstein-Uhlenbeck process, and against quadrature."""

import numpy as np
import pytest
from scipy import integrate, stats

import lecturekit as lk
from lecturekit.mcmc import Diffusion
from tests.helpers import P_LIMIT, Z_LIMIT


def bowl(x):
    return -np.sum(x**2) / 2


@pytest.mark.parametrize("temperature", [0.25, 4])
def test_a_normal_density_gives_the_ornstein_uhlenbeck_process(temperature):
    chain = Diffusion(bowl, np.negative, temperature, dt=0.002).chain(np.ones((500, 2)), rng=1)
    chain.advance(500)
    law = stats.norm(np.exp(-1), np.sqrt(temperature * (1 - np.exp(-2))))
    assert stats.kstest(chain.state.ravel(), law.cdf).pvalue > P_LIMIT


def test_long_steps_keep_the_tempered_law():
    def wells(x):
        return x / 4 - (x**2 - 1) ** 2

    kernel = Diffusion(wells, lambda x: 1 / 4 - 4 * x * (x**2 - 1), 0.5, dt=0.15)
    trace = lk.mcmc.run(kernel.chain(0.0, rng=2), 20_000, burn=200)
    mass = integrate.quad(lambda x: np.exp(2 * wells(x)), -5, 5)[0]
    for power in (1, 2):
        exact = integrate.quad(lambda x, k: x**k * np.exp(2 * wells(x)), -5, 5, (power,))[0] / mass
        values = trace.x**power
        assert abs(values.mean() - exact) < Z_LIMIT * lk.mcmc.standard_error(values)


@pytest.mark.parametrize("bad", [{"temperature": 0}, {"dt": -1}, {"gradient": 3}])
def test_bad_arguments_are_named(bad):
    with pytest.raises((TypeError, ValueError), match=next(iter(bad))):
        Diffusion(**{"log_density": bowl, "gradient": np.negative, **bad})
