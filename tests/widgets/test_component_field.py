"""The controller of the penalized Ising model."""

import numpy as np
import pytest

import lecturekit as lk
from tests.widgets.student import pixels


@pytest.fixture
def controller():
    controller = lk.widgets.component_field(0.3, 0, size=32, seed=1)
    controller.controls["speed"].value = 50
    return controller


def test_the_picture_and_caption_describe_the_result(controller):
    controller.controls["gamma"].value = 2
    table = lk.mrf.components(controller.result)
    assert controller.model == lk.mrf.PenalizedIsing(0.3, 2)
    assert np.array_equal(pixels(controller), controller.result > 0)
    assert f" {len(table)} components · smallest area {table.area.min()} " in (
        controller._caption.value
    )


def test_gamma_removes_the_specks(controller):
    controller.controls["step"].click()
    assert lk.mrf.components(controller.result).area.min() == 1
    controller.controls["gamma"].value = 50
    assert lk.mrf.components(controller.result).area.min() > 1


def test_only_whole_moves_leave_a_constant_image(controller):
    settings = {"moves": False, "gamma": 30, "beta": 0.1, "start": "all +1"}
    for name, value in settings.items():
        controller.controls[name].value = value
    controller.controls["step"].click()
    assert (controller.result == 1).all()
    controller.controls["moves"].value = True
    assert (controller.result == -1).any()


@pytest.mark.parametrize("options", [{"gamma": -1}, {"beta": 2}, {"size": 1}])
def test_bad_arguments_are_refused(options):
    with pytest.raises(ValueError, match=next(iter(options))):
        lk.widgets.component_field(**options)
