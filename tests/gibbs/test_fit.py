"""Pseudolikelihood, likelihood, and the checks of a fitted model."""

from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context

import numpy as np
import pytest
import xarray as xr
from matplotlib.figure import Figure
from scipy import optimize, special, stats
from scipy.spatial.distance import cdist

import lecturekit as lk
from tests.gibbs.models import MODELS, Bell, Cone, OwnStrauss, distances, gibbs, moved
from tests.helpers import HOLED, P_LIMIT, SQUARE, Z_LIMIT, assert_mean, uniform_pattern

PINES = lk.datasets.swedishpines()
STRAUSS = gibbs.Strauss(1, 1, 7.1)


def assert_recovered(found, truth):
    assert found.converged
    for name, value in truth.items():
        assert abs(found.estimate[name] - value) < Z_LIMIT * found.stderr[name], found


@pytest.mark.parametrize("model", [STRAUSS, gibbs.Strauss(1, 0, 7.1), OwnStrauss(1, 1, 7.1)])
def test_swedish_pines_as_in_spatstat(model):
    np.testing.assert_allclose(gibbs.fit(PINES, model).estimate, [0.030769, 0.168382], rtol=0.02)


def test_a_nonlinear_model_on_a_polygon_by_brute_force():
    pattern, nodes = Bell(200, 0.03, 0.08).simulate(HOLED, rng=1), HOLED.sample(50_000, rng=0)
    inner, nodes = (xy[HOLED.boundary_distance(xy) > 0.08] for xy in (pattern.xy, nodes))
    pairs = np.nonzero(cdist(nodes, pattern.xy) <= 0.08)
    far = np.hypot(*(nodes[pairs[0]] - pattern.xy[pairs[1]]).T)
    own = distances(inner, pattern.xy)
    own = own[(own > 0) & (own <= 0.08)]

    def integral(width):
        logs = np.bincount(pairs[0], -3 * np.exp(-((far / width) ** 2)), len(nodes))
        return np.exp(logs).sum() * HOLED.area / 50_000

    width = optimize.minimize_scalar(
        lambda w: 3 * np.exp(-((own / w) ** 2)).sum() + len(inner) * np.log(integral(w)),
        bounds=(0.01, 0.06),
    ).x
    found = gibbs.fit(pattern, Bell(1, 0.05, 0.08)).estimate
    np.testing.assert_allclose(found, [len(inner) / integral(width), width], rtol=0.02)


@pytest.mark.parametrize("name", [n for n in MODELS if not n.startswith("repelling")])
def test_every_model_is_recovered(name):
    model, periodic = MODELS[name], name in ("delaunay", "strauss")
    window = lk.Window.rectangle((0, 4), (0, 4))
    # A nearly empty torus is slow for Delaunay neighbors, and is tested in test_models.
    start = window.sample(160, rng=0) if name == "delaunay" else None
    chain = model.chain(window, periodic=periodic, start=start, rng=1)
    chain.advance(15_000)
    pattern = chain.state
    fixed = ["gamma_1"] if name == "attracting multiscale" else []
    found = gibbs.fit(pattern, model, periodic=periodic, fixed=fixed)
    steps = getattr(model, "gammas", getattr(model, "potentials", None))
    truth = {
        key: steps[int(key[-1]) - 1] if key[-1].isdigit() else getattr(model, key)
        for key in found.estimate.index
    }
    assert_recovered(found, truth)


def test_standard_errors_match_the_spread():
    """The interaction is strong, so that errors which ignored the dependence would fail."""
    model = gibbs.Strauss(1500, 0.4, 0.06)
    chain, scores = model.chain(SQUARE, periodic=True, rng=1), []
    chain.advance(50_000)
    for _ in range(60):
        chain.advance(10_000)
        found = gibbs.fit(chain.state, model, periodic=True)
        logs = np.log(found.estimate / [model.beta, model.gamma])
        scores.append(logs / (found.stderr / found.estimate))
    for squares in np.sum(np.square(scores), axis=0):
        assert P_LIMIT < stats.chi2.cdf(squares, len(scores)) < 1 - P_LIMIT


@pytest.mark.parametrize(("unit", "origin"), [(1e4, 5e11)])
def test_origin_and_unit(unit, origin):
    for make, powers in [
        (lambda s: gibbs.Strauss(1, 1, 7 * s), [-2, 0]),
        (lambda s: gibbs.Quermass(1, 4 * s), [-2, -2, -1, 0]),
        (lambda s: Bell(1, 5 * s, 15 * s), [-2, 1]),
    ]:
        here, there = gibbs.fit(PINES, make(1)), gibbs.fit(moved(PINES, unit, origin), make(unit))
        factors = unit ** np.array(powers)
        np.testing.assert_allclose(there.estimate, here.estimate * factors, rtol=1e-3)
        np.testing.assert_allclose(there.stderr, here.stderr * factors, rtol=1e-3)


@pytest.mark.parametrize("method", ["pseudolikelihood", "mcmc"])
def test_trend_with_interaction(method):
    model = gibbs.Strauss(lambda x, y: np.exp(5.5 + 1.5 * x), 0.3, 0.03)
    pattern, form = model.simulate(HOLED, rng=1), gibbs.Strauss(1, 1, 0.03)
    found = gibbs.fit(pattern, form, method=method, trend=(1, 0), draws=200, rng=1)
    assert_recovered(found, {"intercept": 5.5, "x": 1.5, "gamma": 0.3})
    level = np.exp(found.estimate["intercept"] + found.estimate["x"] / 2)
    assert found.model.beta(0.5, 0.6) == pytest.approx(level)
    assert_recovered(gibbs.fit(pattern, model, fixed=["beta"]), {"gamma": 0.3})


def test_a_fitted_trend_is_tabulated_once_unless_it_changes():
    sizes, power = [], [1]

    def height(x, y):
        sizes.append(len(x))
        return (x / 96) ** power[0]

    model = gibbs.fit(PINES, STRAUSS, covariates={"height": height}).model
    first = model.simulate(PINES.window, steps=500, rng=1)
    sizes.clear()
    np.testing.assert_array_equal(model.simulate(PINES.window, steps=500, rng=1).xy, first.xy)
    assert sum(sizes) < 5000
    power[0] = 0
    assert np.ptp(model.chain(PINES.window)._activity.values) == 0


def test_a_factor_that_the_data_never_meet():
    found = gibbs.fit(PINES, gibbs.Strauss(1, 1, 2))
    assert found.estimate["gamma"] == 0
    assert found.model.beta == pytest.approx(gibbs.fit(PINES, gibbs.HardCore(1, 2)).model.beta)


def test_likelihood_where_the_constant_is_known():
    """Every pair interacts, so the constant is a sum over the count."""
    n = np.arange(200)

    def law(log_beta):
        return special.softmax(
            n * log_beta + n * (n - 1) / 2 * np.log(0.9) - special.gammaln(n + 1)
        )

    best = optimize.brentq(lambda t: law(t) @ n - 12, 0, 9)
    model = gibbs.Strauss(1, 0.9, 2)
    found = gibbs.fit(uniform_pattern(12), model, method="mcmc", fixed=["gamma"], rng=1)
    assert abs(found.model.beta - np.exp(best)) < Z_LIMIT * found.monte_carlo_error["beta"]
    error = np.exp(best) / np.sqrt(law(best) @ (n - 12) ** 2)
    assert found.stderr["beta"] == pytest.approx(error, rel=Z_LIMIT / np.sqrt(500))


@pytest.mark.parametrize("model", [STRAUSS, Cone(1, 0, 10)], ids=repr)
def test_the_likelihoods_top_reproduces_the_statistics(model):
    found = gibbs.fit(PINES, model, method="mcmc", draws=2000, rng=1)
    rng, observed = np.random.default_rng(2), list(model.statistics(PINES).values())
    patterns = [found.model.simulate(PINES.window, rng=rng) for _ in range(60)]
    assert_mean([list(model.statistics(each).values()) for each in patterns], observed)


def test_likelihood_ratio_by_independent_sampling():
    pattern, rng = (
        gibbs.Strauss(1, 0.4, 0.15).simulate(SQUARE, n=20, rng=1),
        np.random.default_rng(0),
    )
    pairs = close_pairs(rng.random((6000, 20, 2)))
    excess = pairs - close_pairs(pattern.xy)
    top = optimize.minimize_scalar(lambda t: np.exp(t * excess).mean(), bounds=(-3, 1))
    error = 2 * np.exp(top.x * excess).std() / top.fun / np.sqrt(len(excess))
    model = gibbs.Strauss(1, 1, 0.15)
    tests = [gibbs.poisson_test(pattern, model, draws=250, rng=seed) for seed in range(6)]
    found = np.array([float(test.statistic) for test in tests])
    error = np.hypot(error, found.std(ddof=1) / np.sqrt(6))
    assert abs(found.mean() + 2 * np.log(top.fun)) < Z_LIMIT * error
    assert float(tests[0].p_value) == pytest.approx(stats.chi2.sf(found[0], 1))


def close_pairs(xy):
    z, (i, j) = xy @ [1, 1j], np.triu_indices(xy.shape[-2], 1)
    return np.sum(abs(z[..., i] - z[..., j]) <= 0.15, axis=-1)


def test_poisson_test_of_other_models():
    assert gibbs.poisson_test(PINES, gibbs.DiggleGratton(1, 1, 10), draws=200, rng=1).p_value < 1e-3
    sloped = lk.points.Poisson(lambda x, y: 20 * np.exp(3 * x)).simulate(SQUARE, rng=1)
    test = gibbs.poisson_test(sloped, gibbs.Strauss(1, 1, 0.1), trend=(1, 0), draws=200, rng=1)
    assert test.p_value > P_LIMIT


def test_profile_finds_the_radius():
    pattern = gibbs.Strauss(1000, 0.2, 0.03).simulate(SQUARE, rng=1)
    profile = gibbs.profile_radius(pattern, STRAUSS, [0.02, 0.025, 0.03, 0.035, 0.04])
    assert profile.best == 0.03
    single = gibbs.fit(pattern, gibbs.Strauss(1, 1, 0.03), border=0.04)
    assert profile.gamma.sel(radius=0.03) == pytest.approx(single.model.gamma)


@pytest.mark.parametrize(
    "pool", [lambda: ThreadPoolExecutor(2), lambda: ProcessPoolExecutor(1, get_context("spawn"))]
)
def test_an_executor_changes_no_bit_of_a_profile(pool):
    arguments, options = (PINES, STRAUSS, [9.5, 2, 6.5]), {"covariates": {"east": lambda x, y: x}}
    with pool() as executor:
        shared = gibbs.profile_radius(*arguments, **options, executor=executor)
    xr.testing.assert_identical(shared, gibbs.profile_radius(*arguments, **options))


def test_residuals_have_mean_zero_only_under_the_true_model():
    model = gibbs.Strauss(150, 0.3, 0.06)
    patterns = [model.simulate(HOLED, method="perfect", rng=seed) for seed in range(25)]

    def means(model):
        return [gibbs.residuals(each, model, 0.2, shape=(32, 32)).mean() for each in patterns]

    assert_mean(means(model), 0)
    with pytest.raises(AssertionError):
        assert_mean(means(gibbs.Strauss(150, 0.6, 0.06)), 0)


def test_envelopes_from_the_fitted_model():
    pattern = gibbs.Strauss(200, 0.1, 0.06).simulate(SQUARE, rng=1)
    fitted = gibbs.fit(pattern, gibbs.Strauss(1, 1, 0.06)).model
    r = np.linspace(0, 0.06, 7)
    band = lk.points.envelope(pattern, model=fitted, r=r, simulations=39, rng=1)
    assert band.lower[-1] < band.observed[-1] < band.upper[-1] < 0.06


def test_every_result_is_drawn():
    for result in (
        gibbs.fit(PINES, STRAUSS),
        gibbs.profile_radius(PINES, STRAUSS, [5, 7]),
        gibbs.residuals(PINES, gibbs.Strauss(0.03, 0.2, 7), 10),
        gibbs.poisson_test(PINES, STRAUSS, draws=200, rng=1),
        gibbs.pair_potential(PINES, 15, steps=4, draws=200, rng=1),
        MODELS["multiscale"],
        MODELS["strauss"].chain(SQUARE, n=9, rng=1),
        STRAUSS.conditional_intensity(PINES.window.grid((9, 9)), PINES),
    ):
        assert lk.plot(result, Figure().subplots()).has_data()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: gibbs.fit(uniform_pattern(1), STRAUSS), "two|2"),
        (lambda: gibbs.fit(PINES, gibbs.Strauss), "model"),
        (lambda: gibbs.fit(PINES, STRAUSS, method="moments"), "method"),
        (lambda: gibbs.fit(PINES, STRAUSS, fixed=["delta"]), "fixed"),
        (lambda: gibbs.fit(PINES, gibbs.Strauss(1, 1, 60)), "edge"),
        (lambda: gibbs.fit(PINES, gibbs.HardCore(1, 7)), "forbids"),
        (lambda: gibbs.fit(PINES, gibbs.Strauss(1, 1, 2), method="mcmc"), "is 0"),
        (lambda: gibbs.fit(PINES, Bell(1, 5, 15), method="mcmc"), "linear"),
        (lambda: gibbs.fit(lk.datasets.redwood(), MODELS["strauss"], method="mcmc"), "no density"),
        (lambda: gibbs.poisson_test(PINES, gibbs.StraussHardCore(1, 1, 7, 1)), "hard core"),
        (lambda: gibbs.profile_radius(PINES, STRAUSS, []), "radii"),
        (lambda: gibbs.profile_radius(PINES, STRAUSS, [7], executor=2), "executor"),
        (lambda: gibbs.profile_radius(PINES, MODELS["multiscale"], [1]), "radius"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises((ValueError, TypeError), match=message):
        call()
