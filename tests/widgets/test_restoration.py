"""The controller that restores a noisy picture."""

import io

import numpy as np
import pytest
from PIL import Image

import lecturekit as lk
from tests.widgets.student import unpainted


@pytest.fixture
def controller():
    return lk.widgets.restoration(seed=1)


@unpainted
def test_without_a_prior_the_estimate_is_the_threshold(controller):
    controller.controls["beta"].value = 0
    assert np.array_equal(controller.result > 0, controller.picture > 0.5)
    assert not controller.residuals.any()
    wrong = np.mean((controller.picture.values > 0.5) != controller.truth.values)
    assert controller._caption.value.count(f"{wrong:.1%}") == 2


@unpainted
def test_the_methods_share_a_picture_and_the_cut_is_highest(controller):
    picture, heights = controller.picture, {}
    for method in ("icm", "anneal", "mpm", "graph-cut"):
        controller.controls["method"].value = method
        assert controller.picture.equals(picture) and controller._message.value == ""
        heights[method] = lk.mrf.log_posterior(
            picture, controller.result, controller.model, controller.noise
        )
    assert heights["icm"] < heights["anneal"] < heights["graph-cut"] > heights["mpm"]


@unpainted
def test_the_noise_follows_its_slider_and_the_seed(controller):
    errors = (controller.picture - controller.truth).values
    controller.controls["sd"].value = 0.4
    assert np.allclose(controller.picture - controller.truth, errors / 2)
    controller.controls["seed"].value = 2
    assert not np.allclose(controller.picture - controller.truth, errors / 2)


def test_the_lower_panels_show_the_estimate_and_the_residuals(controller):
    dark = np.array(Image.open(io.BytesIO(controller._picture.value)).convert("L")) < 128
    for left, image in [(20, controller.result), (240, controller.residuals)]:
        shown = dark[285:485:2, left : left + 200 : 2][::-1]
        assert np.array_equal(shown[1:-1, 1:-1], image[1:-1, 1:-1] > 0)  # inside the frame


@pytest.mark.parametrize("options", [{"method": "best"}, {"sd": 0}, {"beta": -1}])
def test_bad_arguments_are_refused(options):
    with pytest.raises(ValueError, match=next(iter(options))):
        lk.widgets.restoration(**options)
