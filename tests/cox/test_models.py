"""Moments in closed form, and simulations against them."""

import numpy as np
import pytest
import shapely
from scipy import integrate, special, stats

import lecturekit as lk
from lecturekit import geostat as gs
from lecturekit.cox import LogGaussian, MultitypeLogGaussian
from tests.helpers import HOLED, P_LIMIT, SQUARE, WINDOWS, assert_counts, assert_mean

MODEL = LogGaussian(4.0, gs.Exponential(0.8, 0.1))
TYPES = MultitypeLogGaussian(
    {"oak": 4.0, "ash": 3.5},
    {"oak": [0.8, 0.3], "ash": [-0.6, 0.5]},
    [gs.Gaussian(1, 0.15), gs.Exponential(0.5, 0.2)],
)


def test_moments_by_hand():
    assert MODEL.mean_intensity == pytest.approx(np.exp(4.4))
    np.testing.assert_allclose(MODEL.pair_correlation([0, 0.1]), np.exp([0.8, 0.8 / np.e]))
    triple = np.exp(3 * 4.4 + 0.8 * np.exp([-0.3, -0.4, -0.5]).sum())
    assert MODEL.product_density([(0, 0), (0.03, 0), (0, 0.04)]) == pytest.approx(triple)
    sloped = LogGaussian(lambda x, y: x - y, MODEL.covariance)
    np.testing.assert_allclose(sloped.intensity_at([(2, 1), (0, 1)]), np.exp([1.4, -0.6]))
    assert sloped.product_density([(2, 1)]) == pytest.approx(np.exp(1.4))


@pytest.mark.parametrize("form", [gs.Exponential, gs.Gaussian, gs.Stable, gs.CardinalSine])
def test_k_is_the_integral_of_g(form):
    covariance, r = form(1.5, 0.05), [0.4, 0, 0.01, 0.1]
    exact = [integrate.quad(lambda s: 2 * np.pi * s * np.exp(covariance(s)), 0, b)[0] for b in r]
    np.testing.assert_allclose(LogGaussian(0, covariance).k_function(r), exact, rtol=1e-6)


def test_anisotropic_g_is_a_mean_over_directions():
    covariance = gs.Gaussian(1, 0.2, ratio=0.5, angle=20)
    turn = np.linspace(0, 2 * np.pi, 1000, endpoint=False)
    exact = np.exp(covariance(0.1 * np.cos(turn), 0.1 * np.sin(turn))).mean()
    assert LogGaussian(0, covariance).pair_correlation(0.1) == pytest.approx(exact)


@pytest.mark.parametrize("window", WINDOWS.values(), ids=WINDOWS)
def test_simulations_have_the_intensity_and_k(window):
    r, rng, rows = np.array([0.05, 0.15]), np.random.default_rng(0), []
    for _ in range(250):
        pattern = MODEL.simulate(window, rng=rng)
        n, k = len(pattern), lk.points.k_function(pattern, r).estimate.values
        rows.append([n / window.area, *(k * n * (n - 1) / window.area**2)])
    assert_mean(rows, [np.exp(4.4), *(np.exp(8.8) * MODEL.k_function(r))])


def test_points_follow_the_field_and_fill_their_clipped_cells():
    model = LogGaussian(9.0, gs.Exponential(1, 0.3))
    pattern, field = model.simulate(SQUARE, shape=(3, 4), return_field=True, rng=0)
    counts = np.histogram2d(*pattern.xy.T[::-1], (3, 4), [(0, 1), (0, 1)])[0]
    assert_counts(counts, np.exp(field.values))
    flat = LogGaussian(9.0, gs.Exponential(0, 1)).simulate(HOLED, shape=(2, 3), rng=0)
    x, y = np.linspace(0, 1.2, 8), np.linspace(0, 1.1, 8)
    boxes = shapely.box(x[:-1, None], y[:-1], x[1:, None], y[1:])
    areas = shapely.area(shapely.intersection(boxes, HOLED.geometry))
    assert_counts(np.histogram2d(*flat.xy.T, (x, y))[0], areas)


def test_a_raster_mean_lands_where_it_belongs():
    raster = SQUARE.grid((2, 2)).copy(data=np.array([[2.0, 3.0], [4.0, 1.0]]))
    model, rng = LogGaussian(raster, gs.Gaussian(0.5, 0.2)), np.random.default_rng(0)
    raster[:] = 0  # the model has its own copy
    patterns = [model.simulate(SQUARE, shape=(4, 4), rng=rng) for _ in range(400)]
    counts = [np.histogram2d(*p.xy.T[::-1], 2, [(0, 1), (0, 1)])[0].ravel() for p in patterns]
    assert_mean(counts, np.exp(np.array([2, 3, 4, 1]) + 0.25) / 4)
    assert model.intensity_at([(0.9, 0.1)]) == pytest.approx(np.exp(3.25))


@pytest.mark.parametrize("n", [0, 12])
def test_the_field_given_the_count_follows_bayes_rule(n):
    model, rng = LogGaussian(1.5, gs.Exponential(1, 1)), np.random.default_rng(0)
    runs = [
        model.simulate(SQUARE, n=n, shape=(1, 1), return_field=True, rng=rng) for _ in range(800)
    ]
    assert {len(pattern) for pattern, _ in runs} == {n}
    y = np.linspace(-6, 7, 4001)
    cdf = special.softmax(stats.norm.logpdf(y, 1.5) + n * y - np.exp(y)).cumsum()
    fields = [field.item() for _, field in runs]
    assert stats.kstest(fields, lambda at: np.interp(at, y, cdf)).pvalue > P_LIMIT
    assert len(model.given_count(n).simulate(HOLED, rng=0)) == n


def test_types_have_their_cross_k():
    r, rng, rows = np.array([0.05, 0.15]), np.random.default_rng(0), []
    g = np.exp(-0.48 * np.exp(-((r / 0.15) ** 2)) + 0.075 * np.exp(-r / 0.2))
    np.testing.assert_allclose(TYPES.cross_pair_correlation(r, "oak", "ash"), g)
    for _ in range(300):
        pattern = TYPES.simulate(SQUARE, rng=rng)
        oak, ash = (pattern.xy[pattern.marks["type"] == kind] for kind in ("oak", "ash"))
        lags = np.abs(oak[:, None] - ash).reshape(-1, 2)
        pairs = (np.hypot(*lags.T) <= r[:, None]) @ (1 / (1 - lags).prod(axis=1))
        rows.append([len(oak), len(ash), *pairs])
    rates = np.exp([4 + (0.64 + 0.045) / 2, 3.5 + (0.36 + 0.125) / 2])
    assert_mean(rows, [*rates, *(rates.prod() * TYPES.cross_k_function(r, "oak", "ash"))])


def test_types_share_their_field():
    model = MultitypeLogGaussian({1: 2, 2: 3}, {1: [1], 2: [-2]}, [gs.Gaussian(1, 0.2)])
    field = model.simulate(HOLED, return_field=True, rng=0)[1]
    np.testing.assert_allclose(field.sel(type=2), 3 - 2 * (field.sel(type=1) - 2), atol=1e-12)


@pytest.mark.parametrize(
    "covariance",
    [gs.Gaussian(1, 0.5), gs.Exponential(1, 3), gs.Stable(1, 3), gs.CardinalSine(1, 0.025)],
    ids=repr,
)
def test_awkward_covariances_give_finite_fields(covariance):
    field = LogGaussian(3, covariance).simulate(SQUARE, return_field=True, rng=0)[1]
    assert np.abs(field.values - 3).max() < 6


def test_a_seed_gives_one_pattern_whatever_the_origin_and_unit():
    moved = lk.Window.rectangle((5e5, 5e5 + 1000), (-2000, -1000))
    model = LogGaussian(4 - np.log(1e6), gs.Exponential(0.8, 100))
    expected = MODEL.simulate(SQUARE, rng=3).xy * 1000 + (5e5, -2000)
    np.testing.assert_allclose(model.simulate(moved, rng=3).xy, expected, rtol=0, atol=1e-6)


def test_a_pattern_may_be_empty():
    assert len(LogGaussian(-30, MODEL.covariance).simulate(HOLED, rng=0)) == 0


def with_mean(mean):
    return LogGaussian(mean, MODEL.covariance)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: LogGaussian(1, gs.Exponential), "with its parameters"),
        (lambda: LogGaussian(1, gs.Exponential(1, 1, 0.1)), "nugget"),
        (lambda: with_mean(np.nan), "mean"),
        (lambda: with_mean(40).simulate(SQUARE), "logarithm"),
        (lambda: with_mean(lambda x, y: x[:3]).simulate(SQUARE), "one value a place"),
        (lambda: with_mean(lambda x, y: x).mean_intensity, "intensity_at"),
        (lambda: with_mean(15).simulate(SQUARE, n=1, shape=(2, 2), rng=0), "too unlikely"),
        (lambda: MODEL.simulate(SQUARE, n=-1), "n must"),
        (lambda: MODEL.simulate(SQUARE, shape=(0, 3)), "shape"),
        (lambda: MODEL.k_function([-1]), "negative"),
        (lambda: TYPES.cross_k_function(1, "oak", "elm"), "second"),
        (lambda: MultitypeLogGaussian({1: 0}, {2: [1]}, [MODEL.covariance]), "same types"),
        (lambda: MultitypeLogGaussian({1: 0}, {1: [1, 1]}, [MODEL.covariance]), "one weight"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises((ValueError, TypeError), match=message):
        call()
