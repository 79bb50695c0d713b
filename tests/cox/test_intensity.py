"""Maps of the posterior, and what they say of their own accuracy."""

import tracemalloc

import matplotlib.pyplot as plt
import numpy as np
import pytest
from scipy import special, stats

import lecturekit as lk
from lecturekit import geostat as gs
from lecturekit.core.feedback import quiet
from lecturekit.cox import LogGaussian, intensity, posterior_mode
from tests.helpers import HOLED, SQUARE, Z_LIMIT, uniform_pattern

MODEL = LogGaussian(3.0, gs.Exponential(1, 0.2))
PATTERN = MODEL.simulate(HOLED, rng=0)


@pytest.mark.parametrize("n", [0, 1, 30])
def test_one_cell_against_quadrature(n):
    y = np.linspace(-6, 8, 20_001)
    weights = special.softmax(stats.norm.logpdf(y, 3) + n * y - np.exp(y))
    mean = weights @ y
    found = intensity(uniform_pattern(n), MODEL, shape=(1, 1), thresholds=np.exp(mean), rng=0)
    exact = {
        "field_mean": y,
        "field_variance": (y - mean) ** 2,
        "intensity": np.exp(y),
        "exceedance": y > mean,
    }
    for name, values in exact.items():
        spread = np.sqrt(weights @ (values - weights @ values) ** 2)
        error = spread / np.sqrt(2000 / 3)  # no more than three steps make an independent draw
        assert abs(found[name].item() - weights @ values) < Z_LIMIT * error
    assert found.field_mode.item() == pytest.approx(y[weights.argmax()], abs=1e-3)


def test_the_maps_are_the_moments_of_the_chain():
    options = {"shape": (5, 6), "method": "mala", "rng": 2}
    with quiet():
        found = intensity(PATTERN, MODEL, draws=103, thin=2, thresholds=[10, 40], **options)
    chain, fields = lk.cox.posterior(PATTERN, MODEL, **options), []
    for _ in range(103):
        chain.advance(2)
        fields.append(chain.state.values)
    np.testing.assert_allclose(found.field_mean, np.mean(fields, axis=0))
    np.testing.assert_allclose(found.field_variance, np.var(fields, axis=0, ddof=1))
    np.testing.assert_allclose(found.intensity, np.exp(fields).mean(axis=0))
    above = np.where(np.isnan(fields), np.nan, np.exp(fields) > 40).mean(axis=0)
    np.testing.assert_allclose(found.exceedance.sel(threshold=40), above)
    assert found.acceptance_rate == chain.acceptance_rate
    np.testing.assert_array_equal(found.intensity.notnull(), HOLED.grid((5, 6)))


@pytest.mark.parametrize(("method", "draws"), [("hamiltonian", 200), ("mala", 1200)])
def test_the_effective_sample_size_matches_the_spread_between_runs(method, draws):
    options = {"shape": (6, 6), "draws": draws, "method": method}
    with quiet():
        runs = [intensity(PATTERN, MODEL, rng=seed, **options) for seed in range(16)]
    between = np.var([run.field_mean for run in runs], axis=0, ddof=1)
    sizes = np.mean([run.field_variance for run in runs], axis=0) / between
    reported = np.mean([run.effective_sample_size for run in runs])
    assert 0.6 < reported / np.nanquantile(sizes, 0.1) < 1 / 0.6


def test_a_slow_chain_is_reported():
    with pytest.warns(UserWarning, match="too noisy"):
        intensity(PATTERN, MODEL, shape=(16, 16), draws=500, method="random-walk", rng=0)


def test_the_default_sampler_does_well_on_the_rain_forest():
    trees = lk.datasets.bei()
    model = lk.cox.fit(trees, gs.Exponential, simulations=0).model
    found = intensity(trees, model, draws=800, rng=0)
    assert found.acceptance_rate > 0.6
    assert found.effective_sample_size > 100
    assert abs(found.intensity.mean() * trees.window.area - len(trees)) < np.sqrt(len(trees))


def test_far_from_the_data_the_posterior_is_the_prior():
    region = lk.Window.rectangle((0, 6), (0, 1))
    found = intensity(uniform_pattern(90), MODEL, shape=(2, 12), region=region, rng=0)
    far, error = found.isel(x=-1), np.sqrt(3 / 2000)
    assert (abs(far.field_mean - 3) < Z_LIMIT * error).all()
    assert (abs(far.field_variance - 1) < Z_LIMIT * error * np.sqrt(2)).all()
    assert (found.field_variance.isel(x=0) < 0.1).all()


def test_memory_does_not_grow_with_the_draws():
    peaks = []
    for draws in (50, 50, 500):
        tracemalloc.start()
        with quiet():
            intensity(PATTERN, MODEL, shape=(24, 24), draws=draws, method="mala", rng=0)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[2] < peaks[1] + 450 * 24 * 24 * 8 / 10


@pytest.mark.parametrize(("unit", "origin"), [(1000, 5e5), (0.3, 0.7), (7, -11.1)])
def test_points_on_grid_lines_stay_in_their_cells_in_any_unit(unit, origin):
    xy = np.random.default_rng(0).integers(0, 11, (60, 2)) / 10
    window = lk.Window.rectangle((origin, origin + unit), (origin, origin + unit))
    model = LogGaussian(3 - 2 * np.log(unit), gs.Exponential(1, 0.2 * unit))
    moved = posterior_mode(lk.PointPattern(origin + unit * xy, window), model, shape=(10, 10))
    expected = posterior_mode(lk.PointPattern(xy, SQUARE), MODEL, shape=(10, 10))
    np.testing.assert_allclose(moved + 2 * np.log(unit), expected, atol=1e-4)


def test_a_point_on_the_boundary_counts_in_the_observed_cell():
    region = lk.Window.rectangle((0, 2), (0, 2))
    on, within = (
        posterior_mode(lk.PointPattern(xy, SQUARE), MODEL, shape=(4, 4), region=region)
        for xy in ([(1, 1), (1, 0.2), (0.2, 1)], [(0.9, 0.9), (0.9, 0.2), (0.2, 0.9)])
    )
    np.testing.assert_array_equal(on, within)


def test_a_field_without_variance_is_its_mean():
    found = intensity(PATTERN, LogGaussian(2, gs.Gaussian(0, 1)), shape=(3, 3), draws=50, rng=0)
    assert np.nanmax(abs(found.intensity - np.exp(2))) < 1e-9


def test_results_are_drawn():
    found = intensity(PATTERN, MODEL, shape=(8, 8), draws=500, thresholds=30, rng=0)
    chain = lk.cox.posterior(PATTERN, MODEL, shape=(8, 8), rng=0)
    for result in (found, found.exceedance, chain):
        ax = lk.plot(result)
        assert ax.images or ax.collections
    plt.close("all")


@pytest.mark.parametrize(
    "options", [{"draws": 10}, {"thin": 0}, {"thresholds": [0]}, {"thresholds": [[1]]}]
)
def test_bad_input(options):
    with pytest.raises(ValueError, match=next(iter(options))):
        intensity(PATTERN, MODEL, **options)
