"""Smoothed gamma fields, against their moments and the joint law of masses and points."""

import numpy as np
import pytest
import shapely
import xarray as xr
from scipy import stats

import lecturekit as lk
from lecturekit.cox import GammaField
from tests.helpers import HOLED, SQUARE, assert_chain_mean, assert_mean, uniform_pattern

MODEL = GammaField(30, 8, 0.15)


def test_the_count_has_the_mean_and_variance_of_the_pair_correlation():
    rng = np.random.default_rng(1)
    counts = np.array([len(MODEL.simulate(SQUARE, rng=rng)) for _ in range(3000)])
    u = (np.arange(400) + 0.5) / 400  # the gap between two uniform points has density 2 (1 - u)
    pairs = np.mean(4 * np.outer(1 - u, 1 - u) * MODEL.pair_correlation(np.hypot(u, u[:, None])))
    assert_mean(np.c_[counts, counts * (counts - 1)], [30, 30**2 * pairs])


def test_the_field_is_the_intensity_of_its_points():
    rng, rows = np.random.default_rng(2), []
    for _ in range(400):
        pattern, field = MODEL.simulate(SQUARE, shape=(16, 24), return_field=True, rng=rng)
        rates, (x, y) = np.exp(field.values), pattern.xy.T
        excess = ((x < 0.5) & (y > 0.25)).sum() - (expected := rates[4:, :12].sum() / rates.size)
        rows.append((rates[3, 5], rates[3, 5] ** 2, excess, excess**2 - expected))
    assert_mean(rows, [30, 30**2 * MODEL.pair_correlation(0.0), 0, 0])


def test_masses_and_points_drawn_in_turn_keep_the_joint_law():
    """Masses from the prior, points from the masses, and a sweep: the masses must still be typical
    of the prior, and the points of the masses."""
    rng, rows = np.random.default_rng(3), []
    chain = lk.cox.posterior(uniform_pattern(0, HOLED), MODEL, shape=(4, 4), tune=0, rng=rng)
    sites, scale = chain._sites, 30 / 8
    places, shape = np.stack(np.meshgrid(sites.x, sites.y), -1).reshape(-1, 2), 8 * sites.area

    def summaries(xy):
        expected = chain.statistics()["expected_points"]
        heights = np.exp(-((xy[:, None] - places) ** 2).sum(axis=2) / (2 * 0.15**2))
        fit = np.log(heights @ chain._masses.ravel()).sum()
        return np.array([expected, (len(xy) - expected) ** 2, fit, np.sqrt(chain._masses).sum()])

    for _ in range(1200):
        chain._masses = rng.gamma(shape, scale, sites.shape)
        xy = rng.normal(np.repeat(places, rng.poisson(chain._masses.ravel()), axis=0), 0.15)
        xy = xy[HOLED.contains(xy)]
        chain._places = (xy - places[0]) / sites.step
        before = summaries(xy)
        chain._step(3)
        rows.append(summaries(xy) - before)
    assert_mean(rows, 0)


@pytest.mark.parametrize("xy", [[], [(0.2, 0.7)]], ids=["none", "one"])
def test_the_posterior_of_no_point_or_one_has_a_closed_form(xy):
    pattern = lk.PointPattern(np.reshape(xy, (-1, 2)), SQUARE)
    chain = lk.cox.posterior(pattern, MODEL, shape=(4, 4), rng=4)
    x, y, shape = chain._sites.x, chain._sites.y[:, None], 8 * 0.1**2
    seen = np.diff(stats.norm.cdf([[0], [1]], x, 0.15), axis=0)
    seen = seen * seen.T
    means = 1 / (8 / 30 + seen)  # of a mass, for each unit of its shape
    odds = means * stats.norm.pdf(0.2, x, 0.15) * stats.norm.pdf(0.7, y, 0.15)
    expected = np.sum((shape + len(xy) * odds / odds.sum()) * means * seen)
    assert_chain_mean(lk.mcmc.run(chain, 4000).expected_points, expected)


def test_the_observed_share_of_a_kernel_in_a_polygon():
    chain = lk.cox.posterior(uniform_pattern(3, HOLED), MODEL, tune=0, rng=1)
    assert chain.statistics()["expected_points"] == pytest.approx(30 * HOLED.area, rel=1e-5)


def test_the_map_finds_a_cluster_and_predicts_the_prior_far_away():
    xy = np.random.default_rng(5).normal((0.3, 0.7), 0.05, (60, 2))
    region = lk.Window.rectangle((0, 3), (0, 1))
    options = {"shape": (10, 30), "region": region, "thresholds": 100, "thin": 15, "rng": 6}
    found = lk.cox.intensity(lk.PointPattern(xy, SQUARE), MODEL, **options)
    peak = found.intensity[found.intensity.argmax(...)]
    assert np.hypot(peak.x - 0.3, peak.y - 0.7) < 0.1
    assert found.exceedance.sel(x=peak.x, y=peak.y) > 0.99
    error = 30 * np.sqrt((MODEL.pair_correlation(0.0) - 1) / 2000)
    assert abs(found.intensity[5, -1] - 30) < 4.5 * error
    assert lk.plot(found).images


def test_steps_origin_and_unit_change_nothing():
    pattern = lk.PointPattern(np.repeat(HOLED.sample(10, rng=1), 2, axis=0), HOLED)
    window = lk.Window.from_shapely(shapely.transform(HOLED.geometry, lambda xy: 50 * xy + 1e5))
    moved = lk.PointPattern(50 * pattern.xy + 1e5, window), GammaField(30 / 2500, 8 / 2500, 7.5)
    whole, parts, far = (
        lk.cox.posterior(*problem, shape=(8, 8), tune=0, rng=7)
        for problem in ((pattern, MODEL), (pattern, MODEL), moved)
    )
    for chain, steps in ((whole, 9), (parts, 4), (parts, 5), (far, 9)):
        chain.advance(steps)
    xr.testing.assert_identical(whole.state, parts.state)
    np.testing.assert_allclose(far.state + np.log(2500), whole.state, atol=1e-6)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: GammaField(0, 1, 1), "intensity"),
        (lambda: GammaField(1, np.nan, 1), "density"),
        (lambda: GammaField(1, 1, 1e-9).simulate(SQUARE), "Raise sd"),
        (lambda: GammaField(1e30, 10, 0.1).simulate(SQUARE, rng=1), "memory"),
        (lambda: MODEL.simulate((3, 3)), "Window"),
        (lambda: lk.cox.posterior(uniform_pattern(3), MODEL, method="mala"), "one sampler"),
        (lambda: lk.cox.posterior_mode(uniform_pattern(3), MODEL), "LogGaussian"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises((ValueError, TypeError), match=message):
        call()
