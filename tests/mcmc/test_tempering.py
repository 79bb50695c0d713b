"""Annealing and tempering, against laws that are known exactly."""

import numpy as np
import pytest
from scipy import special, stats

import lecturekit as lk
from tests.helpers import SQUARE, Z_LIMIT, assert_chain_mean, assert_mean

ENERGIES = np.array([0.0, 1.0, 2.5, 0.4])
POWERS = [0.0, 1.0, 3.0]


class Exact:
    """Independent draws from the law that is proportional to exp(-power * energy)."""

    def __init__(self, power, start, rng):
        self.state, self.rng, self.logits = start or 0, rng, -power * ENERGIES

    def advance(self, steps):
        self.state = int(np.argmax(self.logits + self.rng.gumbel(size=4)))

    def statistics(self):
        return {"energy": ENERGIES[self.state]}


FINITE = lk.mcmc.Ladder(POWERS, Exact, lambda power, state: -power * ENERGIES[state])
LOGITS = -np.outer(POWERS, ENERGIES)
LAWS, LOG_CONSTANTS = special.softmax(LOGITS, axis=1), special.logsumexp(LOGITS, axis=1)


def test_simulated_tempering_has_the_joint_law():
    weights = np.array([0, 0.3, 1.2])
    chain = FINITE.simulated_tempering(weights=weights, rng=1)
    trace, shares = lk.mcmc.run(chain, 60_000), special.softmax(weights + LOG_CONSTANTS)
    for level, share in enumerate(shares):
        assert_chain_mean(trace.level == level, share)
        assert_chain_mean((trace.level == level) * trace.energy, share * LAWS[level] @ ENERGIES)
    np.testing.assert_allclose(chain.visits, np.bincount(trace.level.astype(int)) / 60_000)
    ends = trace.level.values[trace.level != 1]
    assert abs(chain.round_trips - (np.diff(ends) < 0).sum()) <= 1


def test_parallel_tempering_has_the_law_and_the_swap_rates():
    chains = [FINITE.parallel_tempering(rng=seed) for seed in range(40)]
    means = [lk.mcmc.run(chain, 1000).energy.mean() for chain in chains]
    assert_mean(means, LAWS[-1] @ ENERGIES)
    pairs = [np.outer(LAWS[i], LAWS[i + 1]) for i in (0, 1)]
    assert_mean([c.acceptance_rates for c in chains], [np.minimum(p, p.T).sum() for p in pairs])


@pytest.mark.parametrize("method", ["approximation", "regression"])
def test_weights_are_the_normalizing_constants(method):
    chains = [FINITE.simulated_tempering(weights=method, tune=1500, rng=s) for s in range(20)]
    found = np.array([chain.log_weights for chain in chains])
    assert_mean(found, LOG_CONSTANTS[0] - LOG_CONSTANTS)
    assert found.std(axis=0).max() < 0.3  # so the visits are even within a third


@pytest.mark.parametrize("method", ["simulated_tempering", "parallel_tempering"])
def test_one_seed_gives_one_chain_however_steps_are_split(method):
    whole, split = (getattr(FINITE, method)(rng=3) for _ in "ab")
    whole.advance(100)
    for steps in (1, 0, 60, 39):
        split.advance(steps)
    np.testing.assert_array_equal(whole.acceptance_rates, split.acceptance_rates)
    assert whole.statistics() == split.statistics()


def two_modes(temperature, x):
    return (
        np.logaddexp(np.log(0.3) - 2 * (x + 4) ** 2, np.log(0.7) - 2 * (x - 4) ** 2) / temperature
    )


def walk(temperature, start, rng):
    move = lk.mcmc.RandomWalk(temperature**0.5)
    kernel = lk.mcmc.MetropolisHastings(lambda x: two_modes(temperature, x), move)
    return kernel.chain(start, rng=rng)


def test_two_modes_get_their_weights():
    ladder = lk.mcmc.Ladder([27, 9, 3, 1], walk, two_modes)
    assert (lk.mcmc.run(walk(1, 4.0, 1), 100, thin=100).x > 0).all()
    trace = lk.mcmc.run(ladder.parallel_tempering(steps=3, start=4.0, rng=1), 4000, burn=50)
    assert_chain_mean(trace.x < 0, 0.3, batches=25)
    trace = lk.mcmc.run(ladder.simulated_tempering(steps=3, start=4.0, rng=1), 12_000)
    assert_chain_mean(trace.x[trace.level == 3] < 0, 0.3, batches=25)


def test_a_cold_ising_model_turns_over():
    def agreement(x):
        return (x * np.roll(x, 1, -1) + x * np.roll(x, 1, -2)).sum(axis=(-1, -2))

    def chain(beta, start, rng):
        return lk.mrf.Ising(beta).chain((4, 4), start=start, rng=rng)

    states = (np.arange(2**16)[:, None] >> np.arange(16) & 1).reshape(-1, 4, 4) * 2 - 1
    law = special.softmax(0.8 * agreement(states))
    ladder = lk.mcmc.Ladder([0.25, 0.4, 0.55, 0.8], chain, lambda b, x: b * agreement(x.values))
    start = np.ones((4, 4), int)
    trace = lk.mcmc.run(ladder.parallel_tempering(steps=3, start=start, rng=1), 1500, burn=20)
    assert_chain_mean(trace.total, 0, batches=25)
    assert_chain_mean(trace.agreement, law @ agreement(states), batches=25)
    assert abs(np.diff(trace.total > 0)).sum() > 50


def test_packed_discs_mix_better_than_by_the_plain_sampler():
    # Five discs on a torus lock into a lattice or its mirror image, which are equally likely.
    def chain(beta, start, rng):
        model = lk.gibbs.HardCore(beta, 0.41)
        return model.chain(SQUARE, start=start, periodic=True, moves=0.5, rng=rng)

    def mirrored(sampler, steps):
        sampler.advance(steps)
        xy = sampler.state.xy
        return ((((xy - xy[:, None] + 0.5) % 1 - 0.5) @ [1, 1j]) ** 4).imag.sum() > 0

    ladder = lk.mcmc.Ladder([1e4, 1e5, 1e8], chain, lambda beta, x: len(x) * np.log(beta))
    shares = np.empty((2, 8))
    for seed in range(8):
        tempered, plain = ladder.parallel_tempering(steps=1000, rng=seed), chain(1e8, None, seed)
        for row, (sampler, steps) in enumerate([(tempered, 5), (plain, 15_000)]):
            shares[row, seed] = np.mean([mirrored(sampler, steps) for _ in range(100)])
    assert_mean(shares[0], 0.5)
    errors = ((shares - 0.5) ** 2).mean(axis=1)
    assert errors[0] < errors[1] / 3


def test_schedules():
    np.testing.assert_allclose(lk.mcmc.geometric_schedule(3, 0.1, 3), [3, 0.3, 0.03])
    np.testing.assert_allclose(lk.mcmc.logarithmic_schedule(2, 9) * np.log(range(2, 11)), np.log(4))


def test_annealing_leaves_the_lower_mode_and_freezes():
    schedule = lk.mcmc.geometric_schedule(20, 0.5, 12)
    runs = [lk.mcmc.anneal(walk, schedule, steps=40, start=-4.0, rng=seed) for seed in range(30)]
    ends = np.array([end for end, _ in runs])
    assert abs(abs(ends) - 4).max() < Z_LIMIT * np.sqrt(schedule[-1]) / 2
    assert stats.binomtest(int((ends > 0).sum()), 30, 0.5, "less").pvalue > 1e-5
    np.testing.assert_array_equal(runs[0][1].temperature, schedule)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: lk.mcmc.geometric_schedule(1, 2, 3), "rate"),
        (lambda: lk.mcmc.logarithmic_schedule(1, 0), "stages"),
        (lambda: lk.mcmc.anneal(walk, [1, 0]), "schedule"),
        (lambda: lk.mcmc.Ladder([1], walk, two_modes), "levels"),
        (lambda: lk.mcmc.Ladder([2, 1], None, two_modes), "chain"),
        (lambda: FINITE.simulated_tempering(weights=[0, 0]), "weights"),
        (lambda: FINITE.parallel_tempering(steps=0), "steps"),
        (lambda: lk.mcmc.Ladder([0, 1], Exact, lambda *_: np.nan).simulated_tempering(), "nan"),
    ],
)
def test_bad_input(call, words):
    with pytest.raises((ValueError, TypeError), match=words):
        call()
