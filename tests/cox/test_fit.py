"""Minimum contrast and Monte Carlo likelihood, against direct optimization and known truths."""

import pickle
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import matplotlib.pyplot as plt
import numpy as np
import pytest
from scipy import optimize, special

import lecturekit as lk
from lecturekit import geostat as gs
from lecturekit.core.fit import make_fit
from lecturekit.cox import LogGaussian
from tests.helpers import HOLED, SQUARE, Z_LIMIT, assert_mean

PINES = lk.datasets.finpines()
fit = partial(lk.cox.fit, simulations=0)


@pytest.mark.parametrize(
    "options", [{}, {"r_max": 1.5}, {"r_max": 2, "power": 1.5}, {"r_max": 1, "power": 0.5}]
)
def test_the_pines_whatever_the_tuning(options):
    mean, variance, scale = fit(PINES, gs.Exponential, **options).estimate
    assert 1.65 < variance < 1.95
    assert 0.275 < scale < 0.335
    assert np.exp(mean + variance / 2) == pytest.approx(1.26)


@pytest.mark.parametrize("form", [gs.Exponential, gs.Gaussian, gs.Stable, gs.CardinalSine])
@pytest.mark.parametrize("power", [0.5, 1])
def test_profiling_finds_the_least_contrast(form, power):
    r = 0.05 + 0.95 * (np.arange(200) + 0.5) / 200
    g = lk.points.pair_correlation(PINES, r, bandwidth=0.1, correct_origin=True).estimate.values

    def contrast(logs):
        both = np.array([np.log(g), form(*np.exp(logs))(r)])
        return np.sum(np.diff(np.sign(both) * np.abs(both) ** power, axis=0) ** 2)

    best = optimize.minimize(contrast, np.log([1.5, 0.3]), method="Nelder-Mead").x
    found = fit(PINES, form, r_min=0.05, r_max=1, power=power, bandwidth=0.1)
    np.testing.assert_allclose(found.estimate[1:], np.exp(best), rtol=1e-3)


@pytest.mark.parametrize("statistic", ["pair_correlation", "k_function"])
@pytest.mark.parametrize("sloped", [False, True])
def test_parameters_are_recovered(statistic, sloped):
    """The window is 50 scales wide, so that the bias is small beside the spread."""
    model = LogGaussian(lambda x, y: 7 + sloped * (x - y / 2), gs.Gaussian(1, 0.02))
    options = {"statistic": statistic, "r_max": 0.06, "trend": int(sloped)}
    patterns = (model.simulate(HOLED, shape=(256, 256), rng=seed) for seed in range(12))
    found = [fit(pattern, gs.Gaussian, **options).estimate for pattern in patterns]
    assert_mean(found, [7, 1, -0.5, 1, 0.02] if sloped else [7, 1, 0.02])


def test_a_trend_has_the_intensity_of_the_poisson_fit():
    covariates = {"east": lambda x, y: x}
    found = fit(PINES, gs.Exponential, covariates=covariates, simulations=3, rng=0)
    intercept, slope = lk.points.fit_poisson(PINES, covariates=covariates).estimate
    model = pickle.loads(pickle.dumps(fit(PINES, gs.Exponential, trend=(1, 0)).model))
    for each in (found.model, model):
        expected = np.exp(intercept + slope * PINES.xy[:, 0])
        np.testing.assert_allclose(each.intensity_at(PINES.xy), expected, rtol=1e-3)


def test_monte_carlo_likelihood_finds_the_exact_maximum():
    """On a row of cells an exponential field is a Markov chain, which quadrature can sum over."""
    window, cells = lk.Window.rectangle((0, 60), (0, 1)), 60
    pattern = LogGaussian(0.7, gs.Exponential(1, 3)).simulate(window, shape=(1, cells), rng=0)
    counts, z = np.histogram(pattern.xy[:, 0], cells, (0, 60))[0], np.linspace(-6, 6, 121)

    def deviance(theta):
        y, link = theta[0] + np.sqrt(theta[1]) * z, np.exp(-1 / theta[2])
        moves = special.softmax(-((z - link * z[:, None]) ** 2) / (2 - 2 * link**2), axis=1)
        law, total = special.softmax(-(z**2) / 2), 0
        for count in counts:
            law = law * np.exp(count * y - np.exp(y))
            law, total = law / law.sum() @ moves, total - np.log(law.sum())
        return total

    exact = optimize.minimize(deviance, [0.7, 1, 3], bounds=[(-3, 3), (0.1, 5), (0.5, 20)]).x
    found = fit(pattern, gs.Exponential, method="mcmc", shape=(1, cells), r_max=0.45, rng=0)
    assert found.converged
    assert (abs(found.estimate - exact) < Z_LIMIT * found.monte_carlo_error).all()
    assert (found.monte_carlo_error < found.stderr / 4).all()
    shifts = 1e-3 * np.eye(3)
    slope = partial(optimize.approx_fprime, f=deviance, epsilon=1e-5)
    information = [(slope(exact + h) - slope(exact - h)) / 2e-3 for h in shifts]
    ratio = found.stderr / np.sqrt(np.diag(np.linalg.inv(information)))
    assert ((ratio > 0.5) & (ratio < 2)).all()


def test_monte_carlo_likelihood_recovers_the_parameters():
    pattern = LogGaussian(5, gs.Exponential(1, 0.15)).simulate(HOLED, shape=(12, 12), rng=0)
    found = fit(pattern, gs.Exponential, method="mcmc", shape=(12, 12), rng=0)
    assert (abs(found.estimate - [5, 1, 0.15]) < Z_LIMIT * found.stderr).all()


def test_the_bootstrap_has_the_spread_of_fresh_fits():
    found = fit(LogGaussian(5.5, gs.Gaussian(1, 0.06)).simulate(SQUARE, rng=0), gs.Gaussian)
    found = fit(found.model.simulate(SQUARE, rng=1), gs.Gaussian, simulations=60, rng=0)
    fresh = [fit(found.model.simulate(SQUARE, rng=k), gs.Gaussian).estimate for k in range(60)]
    gaps = found.replicates.values - np.array(fresh)[: len(found.replicates)]
    assert_mean(gaps, 0)
    assert (abs(np.log(found.stderr / np.std(fresh, axis=0))) < Z_LIMIT / np.sqrt(60)).all()
    ends = np.quantile(found.replicates, [0.1, 0.9], axis=0).T
    np.testing.assert_allclose(found.interval(0.8), ends)


def test_the_bootstrap_does_not_depend_on_the_executor():
    with ThreadPoolExecutor(2) as pool:
        first, second = (
            fit(PINES, gs.Gaussian, simulations=4, rng=1, executor=each) for each in (None, pool)
        )
    assert first.replicates.equals(second.replicates)


def test_intervals_without_a_bootstrap():
    options = {"model": None, "method": "guess"}
    normal = make_fit(["a"], [1.0], [[4.0]], **options)
    np.testing.assert_allclose(normal.interval().loc["a"], 1 + 2 * 1.959964 * np.array([-1, 1]))
    assert fit(PINES, gs.Exponential).interval().isna().all(axis=None)
    assert fit(PINES, gs.Gaussian, simulations=1, rng=0).interval().isna().all(axis=None)
    with pytest.raises(ValueError, match="confidence"):
        normal.interval(95)


@pytest.mark.parametrize("statistic", ["pair_correlation", "k_function"])
def test_origin_and_unit_do_not_matter(statistic):
    window = lk.Window.rectangle((1e6 - 5000, 1e6 + 5000), (1e6 - 8000, 1e6 + 2000))
    moved = lk.PointPattern(PINES.xy * 1000 + 1e6, window)
    found, expected = (fit(p, gs.Exponential, statistic=statistic).estimate for p in (moved, PINES))
    np.testing.assert_allclose(found, expected * [1, 1, 1000] - [np.log(1e6), 0, 0], rtol=1e-5)


def test_a_fit_is_drawn_as_two_curves():
    assert len(lk.plot(fit(PINES, gs.Exponential)).lines) >= 2
    plt.close("all")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"pattern": lk.datasets.amacrine()}, "does not suit"),
        ({"pattern": lk.PointPattern([(0, 0), (1, 1)], SQUARE)}, "3|three"),
        ({"pattern": lk.PointPattern(np.full((9, 2), 0.5), SQUARE)}, "distinct"),
        ({"covariance": "exponential"}, "Pass a class"),
        ({"covariance": gs.Gaussian(1, 1, ratio=0.5)}, "isotropic"),
        ({"r_min": 3}, "r_min"),
        ({"power": 0}, "power"),
        ({"bandwidth": -1}, "bandwidth"),
        ({"statistic": "l"}, "statistic"),
        ({"method": "mcmc", "trend": 1}, "no trend"),
        ({"method": "mcmc", "shape": (64, 64)}, "shape"),
        ({"covariates": {"scale": lambda x, y: x}}, "name"),
    ],
)
def test_bad_input(options, message):
    with pytest.raises((ValueError, TypeError), match=message):
        fit(**{"pattern": PINES, "covariance": gs.Exponential, **options})
