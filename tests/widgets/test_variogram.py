"""The variogram fitted by hand, driven as a student would."""

import re

import numpy as np
import pytest

import lecturekit as lk
from tests.widgets.student import move, unpainted


@pytest.fixture
def controller():
    return lk.widgets.variogram()


def misfit(controller):
    return float(re.search(r"misfit ([\d.,]+)", controller._caption.value)[1].replace(",", ""))


def test_the_sliders_make_the_model_and_move_the_curve(controller):
    before = bytes(controller._picture.value)
    move(controller, model="Gaussian", variance=0.3, scale=250, nugget=0.2)
    assert controller.model == lk.geostat.Gaussian(0.3, 250, 0.2)
    assert bytes(controller._picture.value) != before


@unpainted
@pytest.mark.parametrize("name", ["spherical", "exponential", "Gaussian"])
def test_the_misfit_is_one_at_the_fit_and_more_around_it(controller, name):
    best = lk.geostat.fit_variogram(controller.result, getattr(lk.geostat, name.title())).model
    values = {key: getattr(best, key) for key in ("variance", "scale", "nugget")}
    move(controller, model=name, **values)
    assert misfit(controller) == 1
    for key, step in {"variance": 0.03, "scale": 50, "nugget": 0.02}.items():
        move(controller, **values | {key: values[key] + step})
        assert misfit(controller) > 1


@unpainted
def test_the_misfit_weighs_pairs_over_squared_distance(controller):
    move(controller, variance=0, nugget=0)
    h, gamma, pairs = (controller.result[k].values for k in ("distance", "semivariance", "pairs"))
    best = lk.geostat.fit_variogram(controller.result, lk.geostat.Spherical).model
    least = np.sum(pairs / h**2 * (gamma - best.semivariance(h)) ** 2)
    assert misfit(controller) == pytest.approx(np.sum(pairs / h**2 * gamma**2) / least, abs=0.005)


def test_the_button_shows_and_hides_the_fit_and_keeps_the_students_model(controller):
    model, picture = controller.model, bytes(controller._picture.value)
    controller.controls["fit"].click()
    assert "variance 0.59, scale 897 m, nugget 0.05" in controller._caption.value
    assert bytes(controller._picture.value) != picture
    assert controller.model == model
    controller.controls["fit"].click()
    assert "best fit" not in controller._caption.value
    assert bytes(controller._picture.value) == picture


@unpainted
def test_the_fit_shown_follows_the_family(controller):
    controller.controls["fit"].click()
    move(controller, model="exponential")
    assert "scale 450 m, nugget 0.00" in controller._caption.value
