import numpy as np
import pytest
from scipy import special

from lecturekit import mcmc
from lecturekit.mcmc import MALA, MetropolisHastings, Mixture, RandomWalk, Systematic
from tests.helpers import assert_chain_mean, assert_rate

PRECISION = np.linalg.inv([[1, 0.6], [0.6, 2]])


def normal(x):
    return -x @ PRECISION @ x / 2


def slope(x):
    return -PRECISION @ x


def gibbs_first(x, rng):
    x[0] = rng.normal(0.3 * x[1], 0.82**0.5)
    return x


def in_place(x, rng):
    x += rng.normal(size=2)
    return x


KERNELS = {
    "random walk": MetropolisHastings(normal, RandomWalk(1.8)),
    "independence": MetropolisHastings(
        normal,
        lambda x, rng: rng.normal(0.5, 2, 2),
        log_proposal=lambda y, x: -((y - 0.5) ** 2).sum() / 8,
    ),
    "MALA": MALA(normal, slope),
    "truncated MALA": MALA(normal, slope, truncation=0.5),
    "systematic": Systematic([gibbs_first, MetropolisHastings(normal, RandomWalk([0, 2]))]),
    "mixture": Mixture(
        [gibbs_first, MALA(normal, slope), MetropolisHastings(normal, RandomWalk(2))], [1, 2, 1]
    ),
}


@pytest.mark.parametrize("name", KERNELS)
def test_kernels_keep_a_correlated_normal(name):
    trace = mcmc.run(KERNELS[name].chain([3.0, 3.0], rng=1), 30_000, burn=1000)
    x, y = trace.x0, trace.x1
    for draws, expected in [(x, 0), (y, 0), (x * x, 1), (x * y, 0.6), (y * y, 2)]:
        assert_chain_mean(draws, expected)


def test_a_proposal_may_change_its_argument():
    kernels = (MetropolisHastings(normal, move) for move in (in_place, RandomWalk(1)))
    first, second = (mcmc.run(kernel.chain([3.0, 3.0], rng=1), 200) for kernel in kernels)
    assert first.identical(second)


def test_a_bounded_discrete_target():
    kernel = MetropolisHastings(
        lambda k: k * np.log(3) - special.gammaln(k + 1) if k >= 0 else -np.inf,
        lambda k, rng: k + (1 if rng.random() < 0.5 else -1),
    )
    assert_chain_mean(mcmc.run(kernel.chain(0, rng=2), 30_000).x, 3)


def test_mixture_chooses_by_its_weights_and_systematic_keeps_its_order():
    chain = Mixture([lambda x, rng: x + 1, lambda x, rng: x], [1, 4]).chain(0, rng=3)
    chain.advance(5000)
    assert_rate(chain.state, 5000, 0.2)
    chain = Systematic([lambda x, rng: x + 1, lambda x, rng: x * 10]).chain(0)
    chain.advance(2)
    assert chain.state == 110


@pytest.mark.parametrize("step", [1e-5**0.5, 1e3**0.5])
def test_mala_tunes_during_burn_in_only(step):
    kernel = MALA(lambda x: -x @ x / 2, lambda x: -x, step_size=step)
    chain = kernel.chain(np.ones(20), rng=4)
    mcmc.run(chain, 50)
    assert chain.step_sizes == [step]
    mcmc.run(chain, 1, burn=3000)
    tuned = chain.step_sizes
    mcmc.run(chain, 3000)
    assert chain.step_sizes == tuned
    assert 0.45 < chain.acceptance_rate < 0.7


def test_truncation_rescues_a_light_tail():
    def end(**options):
        chain = MALA(lambda x: -(x**4), lambda x: -4 * x**3, step_size=0.5**0.5, **options).chain(
            10.0, rng=5
        )
        chain.advance(500)
        return chain.state

    assert end() == 10
    assert abs(end(truncation=3)) < 2


def test_chunks_do_not_change_a_run_or_its_tuning():
    whole, pieces = (KERNELS["mixture"].chain([0.0, 0.0], rng=6) for _ in range(2))
    whole.burn_in(30), whole.advance(40)
    pieces.burn_in(11), pieces.burn_in(19), pieces.advance(1), pieces.advance(39)
    assert np.array_equal(whole.state, pieces.state)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (
            lambda: MetropolisHastings(lambda x: -np.inf, RandomWalk(1)).chain(0.0),
            "positive density",
        ),
        (lambda: MetropolisHastings(lambda x: np.nan, RandomWalk(1)).chain(0.0), "return -np.inf"),
        (lambda: MetropolisHastings(lambda x: -x, RandomWalk(1)).chain([0, 1]), "one number"),
        (lambda: MetropolisHastings(normal, 0.5), "RandomWalk"),
        (
            lambda: MetropolisHastings(abs, lambda x, rng: None).chain(0.0).advance(),
            "returned None",
        ),
        (lambda: MALA(normal, lambda x: 1.0).chain([0.0, 0.0]), "state's shape"),
        (lambda: MALA(normal, slope, step_size=0), "above zero"),
        (lambda: RandomWalk(-1), "negative"),
        (lambda: Systematic([]), "one kernel or more"),
        (lambda: Mixture([gibbs_first], [1, 1]), "weights must be 1"),
        (lambda: Systematic([lambda x, rng: x]).chain("text").statistics(), "statistics="),
    ],
)
def test_bad_input(make, message):
    with pytest.raises((ValueError, TypeError), match=message):
        make()
