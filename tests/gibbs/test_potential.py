"""The smoothing prior, and the pair potential that it gives."""

import numpy as np
import pytest
from scipy import optimize, stats
from scipy.spatial.distance import pdist

import lecturekit as lk
from tests.gibbs.models import distances, gibbs, moved
from tests.helpers import HOLED, SQUARE, Z_LIMIT, assert_mean, uniform_pattern

PINES = lk.datasets.swedishpines()
EDGES = [0, 0.15, 0.3]


@pytest.mark.parametrize("variance", [0.01, 1])
def test_prior_and_its_derivatives(variance):
    prior, theta = gibbs.SmoothingPrior(variance), np.array([-4, -2.5, -0.7, 0.2, -0.1])
    mean = np.r_[theta[1:], 0]
    sd = np.sqrt(np.log(0.5 + np.sqrt(variance * np.exp(-2 * mean) + 0.25)))
    np.testing.assert_allclose(stats.lognorm(sd, scale=np.exp(mean)).var(), variance)
    assert prior.log_density(theta) == pytest.approx(stats.norm(mean, sd).logpdf(theta).sum())
    for f, slope in [(prior.log_density, prior.gradient), (prior.gradient, prior.hessian)]:
        differences = [(f(theta + h) - f(theta - h)) / 2e-6 for h in 1e-6 * np.eye(5)]
        np.testing.assert_allclose(slope(theta), differences, rtol=1e-5, atol=1e-6)
    rng = np.random.default_rng(0)
    assert_mean([prior.gradient(prior.simulate(3, rng=rng)) for _ in range(1500)], 0)


@pytest.fixture(scope="module")
def uniform_pairs():
    """For each of many uniform patterns of 14 points, the pairs in two steps of distance."""
    z, (i, j) = (
        HOLED.sample(14 * 40_000, rng=0).reshape(-1, 14, 2) @ [1, 1j],
        np.triu_indices(14, 1),
    )
    d = abs(z[:, i] - z[:, j])
    return np.diff([(d <= edge).sum(axis=1) for edge in EDGES], axis=0).T


@pytest.mark.parametrize("smoothing", [0.1, np.inf])
def test_mode_and_band_by_independent_sampling(smoothing, uniform_pairs):
    """Uniform patterns, reweighted, give the posterior without any chain."""
    pattern = gibbs.Strauss(1, 0.6, 0.2).simulate(HOLED, n=14, rng=3)
    observed = np.histogram(pdist(pattern.xy), EDGES)[0]
    excess = uniform_pairs - observed

    def depth(theta):
        prior = 0 if smoothing == np.inf else gibbs.SmoothingPrior(smoothing).log_density(theta)
        return np.log(np.exp(excess @ theta).mean()) - prior

    mode, steps = optimize.minimize(depth, [0, 0]).x, 1e-3 * np.eye(2)
    bends = [
        [depth(mode + a + b) - depth(mode + a) - depth(mode + b) + depth(mode) for a in steps]
        for b in steps
    ]
    sd = np.sqrt(np.diag(np.linalg.inv(np.array(bends) / 1e-6)))
    found = gibbs.pair_potential(pattern, 0.3, steps=2, smoothing=smoothing, thin=150, rng=1)
    np.testing.assert_array_equal(found.pairs, observed)
    error = Z_LIMIT / np.sqrt(500)  # the weights amount to half of the 1,000 draws, or more
    assert (abs(np.log(found.interaction) - mode) < error * sd).all()
    np.testing.assert_allclose(np.log(found.upper / found.lower) / 3.92, sd, rtol=error)


def test_amacrine_cells_at_the_papers_settings():
    cells = lk.datasets.amacrine()
    on = cells[(cells.marks["type"] == "on").to_numpy()]
    first, second = (gibbs.pair_potential(on, 120, draws=n, rng=n) for n in (1000, 400))
    h, sd = first.interaction, np.log(first.upper / first.lower) / 3.92
    assert (abs(np.log(h / second.interaction)) < sd).all()
    assert h[:5].max() < 0.1 and 1 < h[20:].max() < 1.3
    assert list(np.unique(first.stage)) == [1, 3, 4]
    np.testing.assert_array_equal(first.iterates[-1], h)
    poisson = np.pi * 152**2 * np.diff(np.arange(0, 121, 4) ** 2) / (2 * on.window.area)
    np.testing.assert_allclose(first.iterates[0], first.pairs / poisson)
    start = first.iterates[first.stage == 3][0].values
    empty = np.flatnonzero(first.pairs == 0)
    np.testing.assert_allclose(start[empty], start[empty + 1] / 2)


def test_a_known_interaction_is_recovered():
    model = gibbs.Multiscale(1, (0.02, 0.04, 0.06), (0, 0.4, 1.2))
    pattern = model.simulate(SQUARE, n=300, periodic=True, rng=1)
    found = gibbs.pair_potential(pattern, 0.06, steps=3, smoothing=np.inf, draws=300, rng=1)
    d = distances(pattern.xy, pattern.xy, True)[np.triu_indices(300, 1)]
    np.testing.assert_array_equal(found.pairs, np.histogram(d, [0, *model.radii])[0])
    assert found.interaction[0] == 0
    sd = np.log(found.upper / found.lower)[1:] / 3.92
    assert (abs(np.log(found.interaction[1:] / [0.4, 1.2])) < Z_LIMIT * sd).all()


def test_seed_origin_and_unit():
    here, there = (
        gibbs.pair_potential(moved(PINES, unit, origin), 15 * unit, steps=5, draws=200, rng=1)
        for unit, origin in [(1, 0), (0.1, 1000)]
    )
    np.testing.assert_allclose(here.interaction, there.interaction)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"radius": 1}, "No two points"),
        ({"radius": 60}, "torus"),
        ({"steps": 0}, "steps"),
        ({"smoothing": 0}, "smoothing"),
        ({"confidence": 2}, "confidence"),
        ({"pattern": uniform_pattern(1)}, "two|2"),
    ],
)
def test_bad_input(options, message):
    with pytest.raises(ValueError, match=message):
        gibbs.pair_potential(**{"pattern": PINES, "radius": 15} | options)
