"""What holds for the controls of every controller."""

import math

import pytest

import lecturekit as lk


@pytest.mark.parametrize(
    ("name", "control"), [("metropolis", "step_size"), ("tempering", "highest")]
)
def test_a_logarithmic_slider_starts_on_a_stop(name, control):
    """Otherwise the browser moves it to one, and the chain runs before anything is pressed."""
    slider = getattr(lk.widgets, name)().controls[control]
    assert ((math.log2(slider.value) - slider.min) / slider.step).is_integer()
