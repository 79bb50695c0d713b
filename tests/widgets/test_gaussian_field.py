"""The controller of Gaussian fields, driven as a student would."""

import numpy as np
import pytest
from matplotlib import colormaps

import lecturekit as lk
from tests.widgets.student import move, pixels, set_all, unpainted


@pytest.fixture
def controller():
    return lk.widgets.gaussian_field()


def color_at(controller, x, y):
    picture = pixels(controller)
    column, up = controller._image.axes.transData.transform((x, y))
    return picture[int(len(picture) - up), int(column)] / 255


@unpainted
def test_every_control_reaches_the_model_and_the_field(controller):
    move(controller, scale=5, smoothness=1.5, nugget=0.25, ratio=0.5, angle=30, seed=7)
    model = lk.geostat.Matern(0.75, 5, 0.25, smoothness=1.5, ratio=0.5, angle=30)
    grid = lk.Window.rectangle((0, 128), (0, 128)).grid((128, 128))
    field = model.simulate(grid, rng=7)
    assert controller.model == model
    np.testing.assert_array_equal(controller.result, field)
    assert f"variance {float(field.var()):.2f}" in controller._caption.value


@unpainted
def test_the_seed_can_be_given(controller):
    other = lk.widgets.gaussian_field(seed=3)
    assert not np.array_equal(other.result, controller.result)
    move(controller, seed=3)
    np.testing.assert_array_equal(other.result, controller.result)


def test_the_picture_has_each_value_at_its_place(controller):
    move(controller, model="Gaussian", scale=20)
    for x, y in [(10.5, 20.5), (100.5, 15.5), (40.5, 110.5)]:
        value = float(controller.result.sel(x=x, y=y))
        expected = colormaps["viridis"]((value + 3) / 6)[:3]
        np.testing.assert_allclose(color_at(controller, x, y), expected, atol=1 / 255)


@unpainted
def test_controls_without_an_effect_are_disabled(controller):
    smoothness, angle = controller.controls["smoothness"], controller.controls["angle"]
    assert (smoothness.disabled, angle.disabled) == (False, True)
    move(controller, model="spherical", ratio=0.5)
    assert (smoothness.disabled, angle.disabled) == (True, False)


@unpainted
def test_the_other_families_give_a_field(controller):
    for name in ("exponential", "spherical", "Gaussian", "stable", "Cauchy"):
        move(controller, model=name)
        assert type(controller.model).__name__ == name.title()
        assert controller.result.shape == (128, 128)


def test_a_refused_embedding_is_explained_in_place_and_leaves_no_stale_field(controller):
    first = controller.result
    set_all(controller, model="cardinal sine")
    assert "Circulant embedding fails" in controller._message.value
    assert controller.result is None
    assert (color_at(controller, 64, 64) == 1).all()
    move(controller, model="Matérn")
    assert controller._message.value == ""
    np.testing.assert_array_equal(controller.result, first)
