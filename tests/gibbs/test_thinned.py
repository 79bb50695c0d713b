"""The likelihood of a thinned Markov point process."""

import numpy as np
import pytest
from scipy import optimize, special, stats

import lecturekit as lk
from lecturekit.core import importance
from tests.gibbs.models import gibbs
from tests.helpers import HOLED, SQUARE, Z_LIMIT, uniform_pattern

FORM = gibbs.Strauss(1, 1, 0.05)


def fading(x, y, rate):
    return np.exp(-rate * x)


def test_where_the_likelihood_is_a_sum_over_the_count():
    """Every pair interacts, so the seen points are independent given their binomial number."""
    pattern = lk.PointPattern(SQUARE.sample(15, rng=1) ** [1.8, 1], SQUARE)
    margin = 0.1
    n, area = np.arange(400), (1 + 2 * margin) ** 2

    def depth(theta):
        log_beta, rate = theta
        logs = n * (log_beta + np.log(area)) + n * (n - 1) / 2 * np.log(0.995)
        kept = (1 - np.exp(-rate)) / rate
        chance = special.softmax(logs - special.gammaln(n + 1)) @ stats.binom.pmf(
            15, n, kept / area
        )
        return -np.log(chance) + rate * pattern.xy[:, 0].sum() + 15 * np.log(kept)

    top, steps = optimize.minimize(depth, [3, 1], method="Nelder-Mead").x, 1e-3 * np.eye(2)
    bends = [
        [depth(top + a + b) - depth(top + a) - depth(top + b) + depth(top) for a in steps]
        for b in steps
    ]
    sd = np.sqrt(np.diag(np.linalg.inv(np.array(bends) / 1e-6))) * [np.exp(top[0]), 1]
    model, options = (
        gibbs.Strauss(1, 0.995, 3),
        {"fixed": ["gamma"], "margin": margin, "rng": 1},
    )
    found = gibbs.fit_thinned(pattern, model, fading, start={"rate": 1}, **options)
    assert (
        abs(found.estimate - [np.exp(top[0]), top[1]]) < Z_LIMIT * found.monte_carlo_error
    ).all()
    np.testing.assert_allclose(found.stderr, sd, rtol=0.5)  # a difference of two noisy variances


@pytest.mark.parametrize("known", [True, False])
def test_parameters_are_recovered(known):
    def keep(x, y):
        return fading(x, y, 0.8)

    seen = lk.points.Thinned(gibbs.Strauss(400, 0.2, 0.05), keep).simulate(HOLED, rng=1)
    options = {"probability": keep} if known else {"probability": fading, "start": {"rate": 0.4}}
    found = gibbs.fit_thinned(seen, FORM, draws=400, rng=1, **options)
    assert (abs(found.estimate - [400, 0.2, 0.8][: 3 - known]) < Z_LIMIT * found.stderr).all()
    assert found.stderr["gamma"] < 0.12
    assert isinstance(found.model, lk.points.Thinned)


def test_plug_in_surface_on_the_japanese_pines():
    pines = lk.datasets.japanesepines()
    found = gibbs.fit_thinned(pines, gibbs.Strauss(1, 1, 0.2), draws=400, rng=1)
    counts = [len(found.model.simulate(pines.window, rng=seed)) for seed in range(10)]
    assert found.converged
    assert pines.window.unit and "units" not in found.model.probability.attrs
    assert abs(np.mean(counts) - len(pines)) < Z_LIMIT * np.sqrt(len(pines) / 10)


def test_a_climb_gives_up_soon_at_the_edge():
    rng, pivots = np.random.default_rng(0), []

    def simulate(pivot, draws):
        pivots.append(pivot)
        x = rng.normal(pivot, 1, draws)
        return [importance.Term(-1, lambda theta: theta[0] * (x - 2))]

    best = importance.climb(simulate, np.zeros(1), 400, lambda t: t[0] <= 1, progress=False)
    assert not best.converged and len(pivots) < 15
    assert best.theta[0] == pytest.approx(1, abs=0.01)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"probability": 1.5}, "probability"),
        ({"probability": 0}, "probability"),
        ({"probability": lambda x, y: 1.0 * (x > 0.5)}, "probability"),
        ({"start": {"rate": 1}}, "start"),
        ({"probability": fading, "start": [1]}, "start"),
        ({"probability": 1e-9}, "too many to simulate"),
        ({"margin": -1}, "margin"),
        ({"draws": 5}, "draws"),
    ],
)
def test_bad_input(options, message):
    with pytest.raises((ValueError, TypeError), match=message):
        gibbs.fit_thinned(uniform_pattern(80), FORM, **options)
