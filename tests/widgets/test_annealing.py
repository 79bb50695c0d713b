"""The controller in which the student is the cooling schedule."""

import numpy as np
import pytest

import lecturekit as lk
from tests.widgets.student import book_page, unpainted


@pytest.fixture
def controller():
    controller = lk.widgets.annealing(seed=1)
    controller.controls["speed"].value = 10
    return controller


@unpainted
def test_the_slider_cools_the_running_chain(controller):
    chain = controller.chain
    controller.controls["step"].click()
    hot = controller.result
    for temperature in (2, 1.5, 1, 0.5, 0.25):
        controller.controls["temperature"].value = temperature
    assert controller.chain is chain and chain.temperature == 0.25
    assert chain.time == pytest.approx(6)
    assert controller.model.log_posterior(controller.result) > controller.model.log_posterior(hot)
    assert len(controller.result) < len(hot)
    assert np.array_equal(controller._lines[1].get_ydata()[::10], [3, 2, 1.5, 1, 0.5, 0.25])


def test_the_picture_shows_the_scene_and_its_lead_over_steepest_ascent(controller):
    empty = controller._picture.value
    controller.controls["step"].click()
    model, scene = controller.model, controller.result
    lead = model.log_posterior(scene) - model.log_posterior(model.steepest_ascent())
    assert controller._lines[0].get_ydata()[-1] == pytest.approx(lead)
    assert np.array_equal(controller._view.circles.get_offsets(), scene.xy)
    assert controller._picture.value != empty
    assert f"time 1.0 · {len(scene)} discs" in controller._caption.value


@unpainted
def test_other_rates_carry_on_from_the_scene_and_freeze_it(controller):
    controller.controls["temperature"].value = 0.05
    before = controller.result
    controller.controls["speed"].value = 1
    controller.controls["rates"].value = "constant birth rate"
    assert controller._message.value == "" and "time 1.1" in controller._caption.value
    assert lk.objects.match(controller.result, before, tolerance=0)["recall"] > 0.9
    assert sum(map(len, controller.chain.events(controller.chain.time + 0.1))) > 1000


@unpainted
def test_reset_repeats_the_run_and_a_seed_changes_the_picture(controller):
    controller.controls["step"].click()
    first, image = controller.result, controller.model.image
    controller.controls["reset"].click()
    assert len(controller.result) == 0 and len(controller._lines[0].get_xdata()) == 0
    controller.controls["step"].click()
    assert np.array_equal(controller.result.xy, first.xy)
    controller.controls["seed"].value = 2
    assert not np.array_equal(controller.model.image, image)


@unpainted
def test_the_book_gets_a_slider(controller):
    controller._book_steps = 2
    assert book_page(controller).count("<img") == 8


def test_a_temperature_of_zero_is_refused():
    with pytest.raises(ValueError, match="temperature"):
        lk.widgets.annealing(0)
