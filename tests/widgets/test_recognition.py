"""The controller of object recognition."""

import numpy as np
import pytest

import lecturekit as lk
from tests.widgets.student import book_page, unpainted


@pytest.fixture
def controller():
    return lk.widgets.recognition(seed=1)


def test_the_picture_and_caption_show_the_scene_found(controller):
    before = controller._picture.value
    controller.controls["log_beta"].value = -25
    score = lk.objects.match(controller.result, controller.truth)
    assert 0 < score["recall"] < score["precision"] and controller._picture.value != before
    assert "precision {precision:.2f} · recall {recall:.2f}".format(**score) in (
        controller._caption.value
    )
    assert np.array_equal(controller._on_picture.image.get_array(), controller.model.image)
    for view in (controller._on_picture, controller._on_truth):
        assert np.array_equal(view.circles.get_offsets(), controller.result.xy)


@unpainted
def test_multiple_response_returns_without_the_prior(controller):
    with_prior = len(controller.result)
    controller.controls["log_beta"].value = controller.controls["log_gamma"].value = 0
    assert controller.model.prior == lk.objects.Strauss(0, 0)
    assert len(controller.result) > with_prior


@unpainted
def test_the_slider_scales_one_and_the_same_noise(controller):
    silhouette = lk.objects.silhouette(controller.truth, controller.model.shape)
    signal = controller.model.noise.signal(silhouette).values
    before = controller.model.image - signal
    controller.controls["sd"].value = 100
    assert np.allclose(controller.model.image - signal, 2 * before)


@unpainted
@pytest.mark.parametrize(("name", "method"), [("ICM", "icm"), ("coarse to fine", "coarse_to_fine")])
def test_the_other_searches(controller, name, method):
    controller.controls["scene"].value = "40 discs, overlapping"
    controller.controls["search"].value = name
    assert len(controller.truth) == 40 and controller._message.value == ""
    assert np.array_equal(controller.result.xy, getattr(controller.model, method)().xy)


def test_nothing_found(controller):
    controller.controls["log_beta"].value = -40
    controller.controls["sd"].value = 150
    assert controller._caption.value.startswith("0 found") and controller._message.value == ""


@unpainted
def test_the_book_gets_a_slider(controller):
    assert book_page(controller).count("<img") == 9


def test_noise_off_the_slider_is_refused():
    with pytest.raises(ValueError, match="noise sd"):
        lk.widgets.recognition(0)
