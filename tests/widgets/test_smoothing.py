"""The controller of kernel smoothing, driven as a student would."""

import numpy as np
import pytest
from scipy.stats import norm

import lecturekit as lk
from tests.widgets.student import move, unpainted


@pytest.fixture
def controller():
    return lk.widgets.smoothing()


@unpainted
@pytest.mark.parametrize(
    ("source", "n", "sigma"), [("adult longleaf pines", 271, 20), ("Japanese pines", 204, 1)]
)
def test_the_bandwidth_is_a_share_of_the_side(controller, source, n, sigma):
    move(controller, source=source, bandwidth=10, correction="none")
    cell = controller.result[40, 90]
    bumps = norm.pdf([cell.x, cell.y], controller.pattern.xy, sigma).prod(axis=1)
    assert float(cell) == pytest.approx(bumps.sum(), rel=1e-4)
    assert f"{n} points · bandwidth {sigma} m" in controller._caption.value
    assert controller.controls["seed"].disabled


@unpainted
def test_the_correction_restores_the_lost_mass(controller):
    move(controller, bandwidth=25, correction="diggle")
    assert controller._caption.value.endswith("integral is 271")
    corrected = controller.curve.estimate[-1]
    move(controller, correction="none")
    inside = np.diff(norm.cdf([0, 200], controller.pattern.xy[..., None], 50)).prod(axis=1)
    assert controller._caption.value.endswith(f"integral is {inside.sum():.0f}")
    assert controller.curve.estimate[-1] > corrected


def test_the_bandwidth_turns_the_verdict_and_keeps_the_points(controller):
    pattern, picture = controller.pattern, bytes(controller._picture.value)
    for bandwidth, sign in ((1, -1), (50, 1)):
        move(controller, bandwidth=bandwidth)
        at_ten = controller.curve.sel(r=10, method="nearest")
        assert np.sign(at_ten.estimate - at_ten.poisson) == sign
        assert controller.model.intensity is controller.result
    assert controller.pattern is pattern
    assert bytes(controller._picture.value) != picture


@unpainted
@pytest.mark.parametrize("source", ["trend", "trend and clusters"])
def test_the_seed_decides_a_simulated_pattern(controller, source):
    other = lk.widgets.smoothing(seed=3)
    move(other, source=source)
    move(controller, source=source)
    assert not np.array_equal(other.pattern.xy, controller.pattern.xy)
    move(controller, seed=3)
    np.testing.assert_array_equal(other.pattern.xy, controller.pattern.xy)


@unpainted
@pytest.mark.parametrize(("source", "cluster"), [("trend", 0), ("trend and clusters", 6)])
def test_simulated_patterns_have_the_intensity_that_is_called_true(controller, source, cluster):
    counts, controller._busy = [], True  # busy, so that nothing is drawn
    for seed in range(200):
        controller.controls["seed"].value = seed
        counts.append(np.histogram(controller._load(source).xy[:, 0], [0, 0.5, 1])[0])
    expected = -300 * np.diff(np.exp([0, -1, -2]))
    error = np.sqrt(expected * (1 + cluster) / len(counts))  # a bound, for the clusters
    assert (np.abs(np.mean(counts, axis=0) - expected) < 5 * error).all()


def test_only_a_simulation_shows_its_true_curve(controller):
    def labels():
        return [text.get_text() for text in controller._view.figure.legends[0].texts]

    move(controller, source="trend")
    assert "true intensity" in labels()
    move(controller, source="Japanese pines")
    assert "true intensity" not in labels()
