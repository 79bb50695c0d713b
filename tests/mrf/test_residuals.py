"""The level of the residual checks on pure noise, and their power on an oversmoothed estimate."""

import numpy as np
import pytest
from scipy import stats

import lecturekit as lk
from lecturekit.mrf import boundary_envelope, interaction_test, neighbor_test
from tests.helpers import P_LIMIT, Z_LIMIT, assert_rate
from tests.mrf import shapes


def noise(seed, side=24):
    return np.random.default_rng([seed, 1]).random((side, side)) < 0.2


@pytest.fixture(scope="module")
def oversmoothed():
    flips = lk.imaging.FlipNoise(0.15)
    picture = flips.simulate(lk.datasets.heather()[:48, :48], rng=1)
    estimate = lk.mrf.restore(picture, lk.mrf.Ising(2, boundary="free"), flips, method="graph-cut")
    return lk.mrf.residuals(picture, estimate, flips)


def test_residuals_of_the_truth_are_the_noise():
    truth, flips = noise(0), noise(1)
    found = lk.mrf.residuals(truth ^ flips, 2 * truth - 1, lk.imaging.FlipNoise(0.2))
    np.testing.assert_array_equal(found, flips)
    gaussian = lk.imaging.GaussianNoise((0, 1, 2), 1)
    found = lk.mrf.residuals([[0.4, 0.6, np.nan, 1.7]], [[0, 0, 1, 2]], gaussian)
    np.testing.assert_array_equal(found, [[0, 1, 0, 0]])


def test_neighbor_shares_are_binomial():
    ones = noise(2, 40)
    found = neighbor_test(ones, rate=0.3, rng=1)
    inner = np.argwhere(ones[1:-1, 1:-1])
    zeros = [np.sum(~ones[i : i + 3, j : j + 3]) for i, j in inner]
    np.testing.assert_allclose(found.observed, np.bincount(zeros, minlength=9) / len(inner))
    # The mean of a ratio is off by the order of 1 / pixels.
    gap = np.abs(found.expected - stats.binom.pmf(range(9), 8, 0.7))
    assert (gap < Z_LIMIT * found.sd / np.sqrt(199) + 1 / ones.size).all()


@pytest.mark.parametrize("neighbors", [4, 8])
def test_boundary_ratios(neighbors):
    ones = noise(3)
    found = boundary_envelope(ones, neighbors=neighbors, simulations=19, rng=1)
    ratios = np.array([k.perimeter / k.area for k in shapes.measure(1 * ones, neighbors, 0)])
    np.testing.assert_allclose(found.observed, (ratios <= found.ratio.values[:, None]).mean(axis=1))


# The two checks draw their noise by the same code, so each takes one kind of it.
@pytest.mark.parametrize(("check", "rate"), [(neighbor_test, None), (boundary_envelope, 0.2)])
def test_level_of_the_simulated_checks(check, rate):
    p = np.array([check(noise(k), rate=rate, simulations=19, rng=k).p_value for k in range(250)])
    assert_rate(np.sum(p <= 0.05), 250, 0.05)
    assert_rate(np.sum(p <= 0.3), 250, 0.3)


def test_level_of_the_interaction_test():
    p = [float(interaction_test(noise(k), draws=200, rng=k).p_value) for k in range(30)]
    assert stats.kstest(p, "uniform").pvalue > P_LIMIT
    assert_rate(np.sum(np.less(p, 0.05)), 30, 0.05)


def test_power(oversmoothed):
    assert neighbor_test(oversmoothed, rng=1).p_value <= 0.01
    assert boundary_envelope(oversmoothed, rng=1).p_value <= 0.05
    test = interaction_test(oversmoothed, draws=200, rng=1)
    assert test.p_value < 1e-4
    assert test.beta > 0


@pytest.mark.parametrize("check", [neighbor_test, boundary_envelope, interaction_test])
def test_bad_input(check):
    with pytest.raises(ValueError, match="one value"):
        check(np.zeros((5, 5)))
    with pytest.raises(ValueError, match="residuals"):
        check(np.arange(25).reshape(5, 5))


def test_bad_shapes():
    with pytest.raises(ValueError, match="3 x 3"):
        neighbor_test([[0, 1, 1]])
    with pytest.raises(ValueError, match="shape"):
        lk.mrf.residuals([[0, 1]], [[0, 1, 1]], lk.imaging.FlipNoise(0.1))
