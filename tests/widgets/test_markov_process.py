"""The controller of Markov point processes."""

import numpy as np
import pytest

import lecturekit as lk
from tests.widgets.student import book_page, unpainted


@pytest.fixture
def controller():
    controller = lk.widgets.markov_process(seed=1)
    controller.controls["speed"].value = 1000
    return controller


def test_the_picture_shows_the_points_over_their_conditional_intensity(controller):
    empty = controller._picture.value
    controller.controls["step"].click()
    xy, shown = controller.result.xy, controller._map.get_array()
    assert len(xy) > 20 and controller._picture.value != empty
    assert np.array_equal(controller._dots.get_xydata(), xy)
    centers = (np.arange(len(shown)) + 0.5) / len(shown)
    distances = np.hypot(centers[None, :, None] - xy[:, 0], centers[:, None, None] - xy[:, 1])
    assert np.allclose(2**shown, np.maximum(0.3 ** (distances <= 0.08).sum(axis=-1), 1 / 16))
    assert f"step 1,000 · points {len(xy)} · pairs" in controller._caption.value


@unpainted
@pytest.mark.parametrize(
    ("name", "model"),
    [
        ("area interaction", lk.gibbs.AreaInteraction(100, 2, 0.04)),
        ("saturation", lk.gibbs.Saturation(100, 2, 0.08, 2)),
        ("random cluster", lk.gibbs.RandomCluster(100, 2, 0.04)),
    ],
)
def test_the_other_models_can_attract(controller, name, model):
    controller.controls["model"].value = name
    controller.controls["gamma"].value = 2
    assert controller.model == model and controller._message.value == ""
    assert controller._map.get_array().max() > 0.5


@unpainted
def test_continuous_time(controller):
    controller.controls["sampler"].value = "continuous time"
    controller.controls["step"].click()
    assert controller.chain.time > 0 and len(controller.result) > 20


@unpainted
def test_an_attractive_strauss_model_needs_a_fixed_count(controller):
    controller.controls["gamma"].value = 1.5
    assert "no density" in controller._message.value
    controller.controls["sampler"].value = "100 points, moves only"
    controller.controls["step"].click()
    assert controller._message.value == ""
    assert controller.model.gamma == 1.5 and len(controller.result) == 100


@unpainted
def test_the_book_gets_a_slider(controller):
    assert book_page(controller).count("<img") == 7


def test_an_unknown_model_is_refused():
    with pytest.raises(ValueError, match="area interaction"):
        lk.widgets.markov_process("Thomas")
