"""The autonormal controller draws its weights, and survives those with no joint law."""

import numpy as np
import pytest

import lecturekit as lk
from tests.widgets.student import book_page


@pytest.mark.parametrize(
    ("name", "step"),
    [("horizontal", (0, 1)), ("vertical", (1, 0)), ("falling", (1, 1)), ("rising", (-1, 1))],
)
def test_first_picture_is_an_exact_draw_along_the_named_direction(name, step):
    controller = lk.widgets.autonormal(**{"horizontal": 0, "vertical": 0, name: 0.48})
    x = controller.result.values
    # One weight of 0.48 makes each line an autoregression with coefficient 0.75.
    correlation = np.corrcoef(x.ravel(), np.roll(x, step, (0, 1)).ravel())[0, 1]
    assert correlation == pytest.approx(0.75, abs=5 * np.sqrt((1 - 0.75**2) / x.size))
    assert f"{0.3 / (1 - 4 * 0.48**2) ** 0.25:.3f} in the model" in controller._caption.value


def test_weights_with_no_joint_law_show_their_error_and_keep_the_picture():
    controller = lk.widgets.autonormal(size=32)
    model, picture = controller.model, bytes(controller._picture.value)
    controller.controls["horizontal"].value = 0.3
    controller.controls["step"].click()
    assert "no joint law" in controller._message.value
    assert (controller.model, bytes(controller._picture.value)) == (model, picture)
    controller.controls["rising"].value = -0.1
    assert controller._message.value == ""
    assert controller.model.weights == {(0, 1): 0.3, (1, 0): 0.24, (1, 1): 0, (1, -1): -0.1}


def test_gibbs_counts_sweeps_and_resets():
    controller = lk.widgets.autonormal(method="gibbs", size=32)
    start = controller.result
    controller.controls["step"].click()
    assert controller._caption.value.startswith("sweep 1 ")
    assert not controller.result.equals(start)
    controller.controls["reset"].click()
    assert controller.result.equals(start)


def test_book_slider_spans_just_the_weights_with_a_joint_law():
    page = book_page(lk.widgets.autonormal(0, 0.4, size=8))
    assert 'data-value="-0.095"' in page
    assert 'data-value="0.095"' in page
    assert 'data-value="0.1"' not in page


@pytest.mark.parametrize(
    ("name", "value", "says"),
    [
        ("horizontal", 0.26, "no joint law"),
        ("vertical", 0.7, "vertical"),
        ("method", "wolff", "method"),
        ("size", 1, "size"),
    ],
)
def test_bad_arguments_are_refused(name, value, says):
    with pytest.raises(ValueError, match=says):
        lk.widgets.autonormal(**{name: value})
