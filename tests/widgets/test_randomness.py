"""The controller of complete spatial randomness, driven as a student would."""

import re

import numpy as np
import pytest
from matplotlib.colors import to_rgb
from scipy.spatial.distance import pdist

import lecturekit as lk
from tests.widgets.student import pixels, unpainted


@pytest.fixture
def controller():
    return lk.widgets.randomness()


def click(controller, column, row):
    """Send what a browser sends for this pixel, when it shows the picture at half size."""
    height, width = pixels(controller).shape[:2]
    event = {"relativeX": column / 2, "relativeY": row / 2}
    event |= {"boundingRectWidth": width / 2, "boundingRectHeight": height / 2}
    controller._clicks._handle_mouse_msg(None, event, None)


@unpainted
def test_the_seed_decides_the_pattern_and_the_test(controller):
    other = lk.widgets.randomness(seed=3)
    assert not np.array_equal(other.pattern.xy, controller.pattern.xy)
    controller.controls["seed"].value = 3
    np.testing.assert_array_equal(other.pattern.xy, controller.pattern.xy)
    assert other.result.identical(controller.result)


@unpainted
def test_intensity_sets_the_number_of_points(controller):
    controller.controls["intensity"].value = 300
    assert abs(len(controller.pattern) - 300) < 5 * np.sqrt(300)
    assert controller.model.intensity == len(controller.pattern)


@unpainted
@pytest.mark.parametrize(
    ("source", "n", "clustered"),
    [("Swedish pines", 71, False), ("redwoods", 62, True), ("amacrine, on", 152, False)],
)
def test_real_patterns_are_rejected_on_the_right_side(controller, source, n, clustered):
    controller.controls["source"].value = source
    result = controller.result
    assert len(controller.pattern) == n
    assert controller.controls["intensity"].disabled
    assert result.p_value <= 0.05
    assert (result.observed > result.upper).any() == clustered
    assert (result.observed < result.lower).any() != clustered


@unpainted
def test_every_correction_reaches_the_curve(controller):
    for correction in controller.controls["correction"].options:
        controller.controls["correction"].value = correction
        expected = lk.points.l_function(controller.pattern, correction=correction).estimate
        np.testing.assert_allclose(controller.result.observed, expected)


def test_r_redraws_the_pairs_without_a_new_test(controller):
    controller.controls["source"].value = "amacrine, on"
    result, before = controller.result, pixels(controller)
    controller.controls["r"].value = 25
    assert controller.result is result
    assert not np.array_equal(pixels(controller), before)

    caption, r, window = controller._caption.value, 662 / 4, controller.pattern.window
    assert f" {np.sum(pdist(controller.pattern.xy) <= r):,} pairs" in caption
    rng = np.random.default_rng(0)
    counts = [np.sum(pdist(window.sample(152, rng=rng)) <= r) for _ in range(1000)]
    expected = float(re.search(r"have ([\d.]+) on average", caption)[1])
    assert abs(expected - np.mean(counts)) < 5 * np.std(counts) / np.sqrt(len(counts))


@pytest.mark.parametrize("source", ["Poisson", "amacrine, on"])
def test_a_point_appears_under_the_click_and_a_second_click_removes_it(controller, source):
    controller.controls["source"].value = source
    controller.controls["clear"].click()
    click(controller, 150, 130)
    assert len(controller.pattern) == 1
    assert controller.result is None
    np.testing.assert_allclose(pixels(controller)[130, 150] / 255, to_rgb(lk.plotting.COLORS[0]))
    click(controller, 250, 200)
    assert controller.result is not None
    second = controller.pattern.xy[1:]
    click(controller, 151, 131)
    np.testing.assert_array_equal(controller.pattern.xy, second)
    assert controller._message.value == ""


def test_a_click_outside_the_window_changes_nothing(controller):
    pattern = controller.pattern
    click(controller, 600, 150)
    assert controller.pattern is pattern
    assert controller.controls["source"].value == "Poisson"


def test_undo_goes_back_to_the_data(controller):
    source, undo = controller.controls["source"], controller.controls["undo"]
    source.value = "redwoods"
    redwoods, result = controller.pattern, controller.result
    assert undo.disabled
    source.value = "by hand"
    click(controller, 150, 130)
    undo.click()
    assert (len(controller.pattern), source.value, undo.disabled) == (0, "by hand", False)
    undo.click()
    assert (controller.pattern, source.value, undo.disabled) == (redwoods, "redwoods", True)
    assert controller.result.identical(result)


def test_a_new_seed_keeps_points_placed_by_hand(controller):
    click(controller, 150, 130)
    pattern = controller.pattern
    controller.controls["seed"].value = 1
    assert controller.pattern is pattern


def test_an_undefined_correction_is_explained_in_place(controller):
    controller.controls["clear"].click()
    click(controller, 100, 60)
    click(controller, 100, 290)
    controller.controls["correction"].value = "border"
    assert "no point is farther than r from the boundary" in controller._message.value
    controller.controls["correction"].value = "isotropic"
    assert controller._message.value == ""
