"""Each sampler's law, against every scene of a tiny problem."""

import math

import numpy as np
import pytest
from scipy import linalg, stats

import lecturekit as lk
from tests.helpers import assert_chain_mean, assert_counts, assert_mean
from tests.objects import brute
from tests.objects.brute import LOPSIDED, NOISES

CASES = [
    *[("gaussian", "strauss", None, 1, k, False, 1.0) for k in (0, 0.3, 0.5, 1)],
    ("gaussian", "none", None, 1, 1, True, 0.7),
    ("flip", "hard", None, 1, 0.5, True, 1.0),
    ("one-sided", "area", None, 1, 0, True, 1.0),
    ("poisson", "overlap", None, 2, 1, True, 2.0),
    ("speckle", "strauss", None, 2, 0.7, True, 1.0),
    ("gaussian", "area", LOPSIDED, 2, 0.5, True, 1.0),
    ("one-sided", "strauss", "4-2-1", 1, 1, False, 1.0),
    ("poisson", "hard", "4-2-1", 1, 0, True, 1.5),
]


def trace_of(chain, draws, thin):
    """Counts and log posteriors, without the checks that would take longer than the steps."""
    rows = []
    for _ in range(draws):
        chain._step(thin)
        rows.append(list(chain.statistics().values()))
    return np.transpose(rows)


def generator(objects, heights, k, shifts, temperature):
    """From the definition of the rates."""
    rates = np.zeros((len(heights),) * 2)
    for state in np.flatnonzero(heights > -np.inf):
        ratios = np.exp((heights - heights[state]) / temperature)
        for i, first in enumerate(objects):
            if ratios[other := state ^ 1 << i] > 0:
                rates[state, other] = ratios[other] ** (k if other > state else 1 - k)
            for j, second in enumerate(objects):
                if shifts and other < state and not state >> j & 1:
                    near = abs(first - second).max() <= 1
                    rates[state, other | 1 << j] = near * ratios[other | 1 << j] ** 0.5
    return rates


@pytest.mark.parametrize(("noise", "prior", "blur", "variants", "k", "shifts", "heat"), CASES)
def test_birth_and_death_has_the_right_rates_and_law(noise, prior, blur, variants, k, shifts, heat):
    problem = brute.tiny(noise, prior, blur, variants)
    objects, present, heights = brute.enumerated(problem)
    rates, law = generator(objects, heights, k, shifts, heat), brute.law(heights, heat)
    for state in np.flatnonzero(heights > -np.inf)[::3]:
        start = brute.scene_of(problem, objects[present[state]])
        table = problem.chain(temperature=heat, birth_power=k, shifts=shifts, start=start)._table
        assert math.exp(table.tree[1]) == pytest.approx(rates[state].sum())
    chain = problem.chain(temperature=5, birth_power=k, shifts=shifts, rng=1)
    chain.temperature = heat
    log = np.concatenate(list(chain.events(30_000 / (law @ rates.sum(axis=1)))))
    bit = np.zeros(variants * 100 + 1, int)  # the last stands for no object
    bit[objects @ [100, 1, 10]] = 1 << np.arange(len(objects))
    states = np.r_[0, np.cumsum(bit[log[:, 2].astype(int)] - bit[log[:, 1].astype(int)])]
    before, after, waits = states[:-1], states[1:], np.diff(log[:, 0], prepend=0)
    np.testing.assert_allclose(log[:, 4], heights[after], atol=1e-8)

    # Given the states, the waits are exponential and the jumps independent.
    scaled = waits * rates.sum(axis=1)[before]
    assert_mean(scaled, 1)
    assert_counts(np.bincount((20 * np.exp(-scaled)).astype(int)), np.ones(20))
    jumps, exposure = np.zeros_like(rates), np.bincount(before, waits, len(law))
    np.add.at(jumps, (before, after), 1)
    assert_counts(jumps, exposure[:, None] * rates)
    looks = states[np.searchsorted(log[:, 0], np.linspace(0, log[-1, 0], 10_000))]
    for column in np.c_[present, present.sum(axis=1)].T:
        if 0.02 < law @ (column > 0) < 0.98 or column.max() > 1:
            assert_chain_mean(column[looks], law @ column, batches=25)


@pytest.mark.parametrize("prior", ["strauss", "hard"])
def test_exact_law_and_rate_matrix(prior):
    problem = brute.tiny("poisson", prior, variants=2)
    objects, present, heights = brute.enumerated(problem)
    possible, exact = heights > -np.inf, lk.objects.exact_law(problem, temperature=0.6)
    np.testing.assert_array_equal(np.c_[exact.variant, exact.x, exact.y], objects)
    np.testing.assert_array_equal(exact.present, present[possible])
    np.testing.assert_allclose(exact.probability, brute.law(heights, 0.6)[possible])
    rates = generator(objects, heights, 0.3, False, 0.6)[np.ix_(possible, possible)]
    found = lk.objects.rate_matrix(problem, temperature=0.6, birth_power=0.3)
    np.testing.assert_allclose(found, rates - np.diag(rates.sum(axis=1)))
    np.testing.assert_allclose(exact.probability.values @ found, 0, atol=1e-12)


def test_theoretical_schedule_by_hand():
    # One object with the ratio R: born at the rate R^(1/T), dead at the rate 1.
    noise, prior = NOISES["gaussian"], lk.objects.HardObjects(1.5)
    problem = lk.objects.Recognition([[1.5]], lk.objects.Disc(1), noise, prior=prior)
    temperatures, n = np.array([2, 1, 0.5]), np.arange(2, 5)
    total = 1 + np.exp(1.5 / temperatures)
    meeting = -np.expm1(-0.7 * total) / total
    times = 0.7 * (1 + np.log((1 - 1 / n) / 2) / np.log1p(-meeting))
    found = lk.objects.theoretical_schedule(problem, temperatures, meeting_time=0.7)
    np.testing.assert_allclose(10**found, times)
    assert lk.objects.theoretical_schedule(problem, [1e-3]) == pytest.approx(651.6, abs=0.1)


def test_theoretical_schedule_keeps_its_promise():
    problem = brute.tiny(prior="hard")
    for n, log_time in enumerate(lk.objects.theoretical_schedule(problem, [4, 2]), 2):
        rates = lk.objects.rate_matrix(problem, temperature=float(log_time.temperature))
        moves = linalg.expm(rates * 10 ** float(log_time))
        assert abs(moves - moves[:, None]).sum(axis=2).max() <= 1 - 1 / n


def test_summaries_weigh_scenes_by_their_time():
    problem = brute.tiny()
    objects, present, heights = brute.enumerated(problem)
    law, region = brute.law(heights), lk.Window.rectangle((7.5, 9.5), (6.5, 8.5))
    runs = [problem.summarize(duration=100, region=region, rng=seed) for seed in range(60)]
    assert_mean([run.intensity.values[objects[:, 2], objects[:, 1]] for run in runs], law @ present)
    empty = ~present[:, region.contains(objects[:, 1:])].any(axis=1)
    assert_mean([run.empty_probability for run in runs], law @ empty)
    counts = [run.probability.reindex(count=range(4), fill_value=0) for run in runs]
    assert_mean(counts, np.bincount(present.sum(axis=1), law)[:4])


@pytest.mark.parametrize(
    ("noise", "prior", "blur", "heat"),
    [
        ("gaussian", "strauss", None, 1.0),
        ("flip", "hard", None, 0.6),
        ("poisson", "overlap", LOPSIDED, 2.0),
        ("one-sided", "area", None, 1.0),
        ("speckle", "none", None, 1.0),
    ],
)
def test_metropolis_with_templates(noise, prior, blur, heat):
    # Templates snap to pixels, so the law is a sum over how often each of four objects occurs.
    shape = lk.objects.Template(
        [np.eye(1, 3, k, dtype=bool) | np.eye(1, 3, 1, dtype=bool) for k in (1, 2)]
    )
    problem = brute.noisy((1, 2), shape, NOISES[noise], brute.PRIORS[prior], blur, seed=2)
    objects = np.array([(v, x, 0) for v in (0, 1) for x in (0, 1)])
    copies = np.array(list(np.ndindex((12,) * 4)))
    single = np.array([brute.log_posterior(problem, [o]) for o in objects])
    # The prior is a quadratic in the copies, and the rest depends only on which are not zero.
    masks = np.array([brute.pixels(shape, (1, 2), *o).ravel() for o in objects], int)
    shared = masks @ masks.T
    own, pair = {
        "strauss": (np.full(4, -0.3), -0.7 * (shared > 0)),
        "hard": (np.full(4, 0.2), -1e3 * (shared > 0)),
        "overlap": (-0.05 * shared.diagonal(), -0.25 * shared),
        "area": (np.full(4, -1.0), 0 * shared),
        "none": (np.zeros(4), 0 * shared),
    }[prior]
    options = {"prior": lk.objects.AreaInteraction(0, -0.15 * (prior == "area")), "blur": blur}
    flat = lk.objects.Recognition(problem.image, shape, problem.noise, **options)
    rest = [brute.log_posterior(flat, objects[np.array(on) > 0]) for on in np.ndindex((2,) * 4)]
    heights = np.array(rest)[(copies > 0) @ [8, 4, 2, 1]] + copies @ own
    heights += (((copies @ pair) * copies).sum(axis=1) - copies @ pair.diagonal()) / 2
    np.testing.assert_allclose(heights[12 ** np.arange(4)[::-1]], single)
    law = brute.law(heights / heat + stats.poisson.logpmf(copies, 1).sum(axis=1))
    chain = problem.chain(method="metropolis", temperature=heat, rng=1)
    chain.advance(12_000)
    counts, found = trace_of(chain, 3000, 60)
    assert_chain_mean(counts, law @ copies.sum(axis=1))
    assert_chain_mean(found, law[law > 0] @ heights[law > 0])


def test_metropolis_with_continuous_positions():
    # Every disc covers the middle pixel, so there is at most one, and the law is an integral.
    disc, noise = lk.objects.Disc(1.6), lk.imaging.GaussianNoise((0, 1), 1)
    image = np.array([[2.0, 0.3, -1.5]])
    problem = lk.objects.Recognition(image, disc, noise, prior=lk.objects.HardObjects(-0.5))
    x, y = np.meshgrid((np.arange(1500) + 0.5) / 500 - 0.5, (np.arange(500) + 0.5) / 500 - 0.5)
    heights = sum((np.hypot(x - k, y) <= 1.6) * (image[0, k] - 0.5) for k in range(3)) - 0.5
    mass = 3 * np.exp(heights).mean()
    counts, found = trace_of(problem.chain(method="metropolis", rng=1), 40_000, 25)
    assert_chain_mean(counts, mass / (1 + mass))
    assert_chain_mean(found, 3 * (heights * np.exp(heights)).mean() / (1 + mass))


@pytest.mark.parametrize("method", ["birth-death", "metropolis"])
def test_one_seed_gives_one_scene_however_steps_are_split(method):
    problem, unit = brute.like_the_paper(0)[0], 1 if method == "birth-death" else 3000
    whole, split = (problem.chain(method=method, temperature=3, shifts=True, rng=5) for _ in "ab")
    whole.advance(7 * unit)
    for steps in (1, 0, 4, 2):
        split.advance(steps * unit)
    np.testing.assert_array_equal(whole.state.xy, split.state.xy)
    assert whole.statistics() == split.statistics()


@pytest.mark.parametrize("until", [1, np.nan])
def test_time_cannot_run_backward(until):
    chain = brute.tiny().chain(rng=1)
    chain.advance(2)
    with pytest.raises(ValueError, match="until"):
        chain.events(until)


@pytest.mark.parametrize("k", [0, 0.5, 1])
def test_no_overflow_at_huge_logarithms(k):
    problem, truth = brute.like_the_paper(
        1, n=5, sd=5, size=(30, 30), prior=lk.objects.Strauss(-1000, -1000)
    )
    assert lk.objects.match(problem.anneal(birth_power=k, rng=1), truth) == {
        "precision": 1,
        "recall": 1,
    }
    chain = problem.chain(birth_power=k, temperature=0.01, start=truth, shifts=True, rng=1)
    chain.advance(3)
    assert math.isfinite(chain.statistics()["log_posterior"])
