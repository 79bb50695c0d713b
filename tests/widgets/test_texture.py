"""The controller of the morphological field."""

import numpy as np
import pytest
from scipy import ndimage

import lecturekit as lk
from tests.widgets.student import pixels


@pytest.fixture
def controller():
    controller = lk.widgets.texture(size=48, seed=1)
    controller.controls["speed"].value = 40
    return controller


def test_the_picture_and_the_caption_describe_the_result(controller):
    controller.controls["step"].click()
    x = controller.result.values
    assert np.array_equal(pixels(controller), x)
    closed, opened = (f(x, 3, mode="wrap") for f in (ndimage.grey_closing, ndimage.grey_opening))
    assert f"sweep 40 · {np.mean(closed != opened):.1%} rough" in controller._caption.value


@pytest.mark.parametrize(("element", "along"), [("bar across", 1), ("bar down", 0)])
def test_a_bar_makes_streaks_along_itself(controller, element, along):
    controller.controls["element"].value = element
    changes = [np.abs(np.diff(controller.result, axis=axis)).mean() for axis in (0, 1)]
    assert changes[along] < 0.35 and changes[1 - along] > 0.4


def test_every_element_has_the_chosen_width(controller):
    controller.controls["speed"].value = 1
    controller.controls["width"].value = 5
    found = []
    for name in controller.controls["element"].options:
        controller.controls["element"].value = name
        found.append([int(each.sum()) for each in controller.model.elements])
    assert found == [[25], [9], [5], [5], [5], [5, 5]]
    assert " and " in controller._caption.value


def test_a_new_weight_carries_on_and_a_new_size_starts_again(controller):
    controller.controls["beta"].value = 2
    assert controller.model.beta == 2 and "sweep 40" in controller._caption.value
    controller.controls["size"].value = 96
    assert controller.result.shape == (96, 96) and "sweep 0" in controller._caption.value


@pytest.mark.parametrize("options", [{"beta": 9}, {"element": "star"}, {"size": 4}])
def test_bad_arguments_are_refused(options):
    with pytest.raises(ValueError, match=next(iter(options))):
        lk.widgets.texture(**options)
