"""The third-order summary, against brute force and its mean of 1."""

from itertools import permutations

import matplotlib.pyplot as plt
import numpy as np
import pytest
import shapely

import lecturekit as lk
from lecturekit import geostat as gs
from lecturekit.points import z_function
from tests.helpers import HOLED, SQUARE, WINDOWS, assert_mean, uniform_pattern

MODEL = lk.cox.LogGaussian(4.5, gs.Gaussian(0.7, 0.06))
TURNS = np.exp(2j * np.pi * (np.arange(8000) + 0.5) / 8000)


def brute_force(pattern, r, correction):
    places, shape, sums = pattern.xy @ [1, 1j], pattern.window.geometry, np.zeros(len(r))
    shapely.prepare(shape)
    for i, first in enumerate(places):
        lags = np.delete(places, i) - first
        lags = lags[abs(lags) <= r[-1]]
        turned = first + lags[:, None] * TURNS
        inside = shapely.intersects_xy(shape, turned.real, turned.imag)
        margin = shape.boundary.distance(shapely.Point(first.real, first.imag))
        for j, k in permutations(range(len(lags)), 2):
            sides = np.abs([lags[j], lags[k], lags[j] - lags[k]])
            weight = margin > r if correction == "minus" else 1 / (inside[j] & inside[k]).mean()
            sums += weight * (sides[:2].max() <= r) / MODEL.pair_correlation(sides).prod()
    areas = [shape.buffer(-each * (correction == "minus"), 256).area for each in r]
    return sums / (np.array(areas) * MODEL.mean_intensity**3 * (np.pi * r**2) ** 2)


@pytest.mark.parametrize("correction", ["isotropic", "minus"])
@pytest.mark.parametrize("window", WINDOWS.values(), ids=WINDOWS)
def test_against_brute_force(window, correction):
    xy, r = window.sample(70, rng=0), np.array([0.07, 0.1, 0.15])
    pattern = lk.PointPattern(np.r_[xy, xy[:2]], window)
    found = z_function(pattern, r, correction=correction, model=MODEL).estimate
    np.testing.assert_allclose(found, brute_force(pattern, r, correction), rtol=1e-3)


def test_a_point_on_the_edge():
    pattern = lk.PointPattern([(0.5, 0), (0.55, 0.05), (0.47, 0.08)], SQUARE)
    r = np.array([0.09, 0.2])
    found = z_function(pattern, r, model=MODEL).estimate
    np.testing.assert_allclose(found, brute_force(pattern, r, "isotropic"), rtol=1e-3)


@pytest.mark.parametrize("correction", ["isotropic", "minus"])
@pytest.mark.parametrize("window", [SQUARE, HOLED], ids=["square", "holed"])
def test_it_averages_one_for_a_log_gaussian_process(window, correction):
    patterns = (MODEL.simulate(window, shape=(100, 100), rng=seed) for seed in range(200))
    options = {"correction": correction, "model": MODEL}
    assert_mean([z_function(p, [0.05, 0.1], **options).estimate for p in patterns], 1)


def test_it_averages_one_with_an_estimated_g():
    model = lk.cox.LogGaussian(7.5, gs.Gaussian(0.5, 0.02))
    patterns = (model.simulate(SQUARE, shape=(200, 200), rng=seed) for seed in range(12))
    assert_mean([z_function(p, [0.03, 0.05]).estimate for p in patterns], 1)


@pytest.mark.parametrize("conditional", [False, True])
def test_envelopes(conditional):
    pines, counts = lk.datasets.finpines(), []
    model = lk.cox.fit(pines, gs.Exponential, simulations=0).model

    def statistic(pattern, r=None, **options):
        counts.append(len(pattern))
        return z_function(pattern, [0.5, 1])

    model = model.given_count(len(pines)) if conditional else model
    found = lk.points.envelope(pines, statistic, model=model, simulations=19, rng=0)
    assert (set(counts) == {126}) == conditional
    assert (found.lower < found.upper).all()
    assert lk.plot(found).collections
    plt.close("all")


def test_origin_and_unit_do_not_matter():
    pattern = uniform_pattern(150, HOLED)
    window = lk.Window.from_shapely(shapely.transform(HOLED.geometry, lambda xy: xy * 1e3 + 1e6))
    moved = z_function(lk.PointPattern(pattern.xy * 1e3 + 1e6, window))
    np.testing.assert_allclose(moved.estimate, z_function(pattern).estimate, rtol=1e-6)


def test_limits_are_reported():
    pattern = uniform_pattern(30)
    assert np.isnan(z_function(pattern, [0]).estimate.item())
    assert z_function(uniform_pattern(0), [0.1], model=MODEL).estimate.item() == 0
    with pytest.warns(UserWarning, match="NaN from r = 0.6"):
        assert np.isnan(z_function(pattern, [0.1, 0.6], correction="minus").estimate[1])
    with pytest.warns(UserWarning, match="biased low"):
        z_function(pattern, [0.6])
    with pytest.raises(ValueError, match=r"3|three"):
        z_function(uniform_pattern(2))
    with pytest.raises(ValueError, match="correction"):
        z_function(pattern, correction="border")
    with pytest.raises(TypeError, match="pair_correlation"):
        z_function(pattern, model="cox")
