"""The Ising controller, and through it what all controllers share."""

import io

import numpy as np
import pytest
from PIL import Image

import lecturekit as lk
from tests.widgets.student import book_page


@pytest.fixture
def controller():
    return lk.widgets.ising(size=32, seed=1)


def test_the_picture_is_the_result_and_its_widget_lasts(controller):
    picture = controller._picture
    controller.controls["beta"].value = -0.5
    assert controller.model == lk.mrf.Ising(-0.5)
    assert controller._picture is picture
    assert np.array_equal(Image.open(io.BytesIO(picture.value)), controller.result > 0)


def test_step_reset_and_seed(controller):
    first = controller.result
    controller.controls["speed"].value = 7
    controller.controls["step"].click()
    assert controller.chain.steps == 7 and not controller.result.equals(first)
    controller.controls["reset"].click()
    assert controller.result.equals(first)
    controller.controls["seed"].value = 2
    assert not controller.result.equals(first)


def test_a_new_model_carries_on_from_the_image(controller):
    controller.controls["start"].value = "all +1"
    controller.controls["beta"].value = 1
    assert controller.result.mean() > 0.95


def test_the_clock_advances_only_while_playing(controller):
    controller.controls["play"].value = True
    assert controller._clocks[0].playing
    controller._clocks[0].value += 1
    controller.controls["play"].value = False
    controller._clocks[0].value += 1
    assert controller.chain.steps == 1


def test_an_error_is_shown_as_text_stops_the_play_and_goes_away(controller, monkeypatch):
    def fail(steps):
        raise ValueError("<b>broken</b>")

    controller.controls["play"].value = True
    monkeypatch.setattr(controller, "_advance", fail)
    controller._clocks[0].value += 1
    assert "&lt;b&gt;broken" in controller._message.value
    assert not controller.controls["play"].value
    monkeypatch.undo()
    controller.controls["step"].click()
    assert controller._message.value == ""


def test_frames_are_computed_only_for_the_book(controller):
    assert "text/html" not in controller._repr_mimebundle_()
    page = book_page(controller)
    assert 'type="range"' in page and page.count("<img") == page.count(" hidden>") + 1 > 10
    assert controller.model.beta == 0.4


def test_a_value_beyond_the_slider_is_refused():
    with pytest.raises(ValueError, match="between -1 and 1"):
        lk.widgets.ising(3)


def test_the_browsers_echo_of_a_value_is_no_move(controller):
    controller.controls["beta"].set_state({"value": 0.4 + 1e-16})
    assert controller._steps == 0
