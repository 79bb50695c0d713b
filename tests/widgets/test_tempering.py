"""The controller of simulated tempering."""

import numpy as np
import pytest

import lecturekit as lk
from lecturekit.course.tutor import STANDARD_ERRORS


def run(controller, frames):
    controller.controls["speed"].value = 200
    for _ in range(frames):
        controller.controls["step"].click()
    assert controller._message.value == ""


def test_a_new_ladder_starts_a_new_histogram():
    controller = lk.widgets.tempering()
    run(controller, 2)
    assert len(controller.draws) > 0
    controller.controls["levels"].value = 3
    controller.controls["highest"].value = 16
    assert controller.model.levels == pytest.approx((16, 4, 1))
    assert len(controller.draws) == 0


def test_the_draws_follow_the_target_and_the_levels_share_the_time():
    controller = lk.widgets.tempering()
    trace = lk.mcmc.run(controller.chain, 16_000, progress=False)
    at_target = (trace.level == 3).values
    for values, truth in [(at_target, 0.25), (trace.x.values[at_target] < 0, 0.3)]:
        error = lk.mcmc.standard_error(values.astype(float))
        assert abs(values.mean() - truth) < STANDARD_ERRORS * error < 0.2


def test_a_cool_ladder_makes_round_trips_but_stays_in_one_mode():
    controller = lk.widgets.tempering(highest=1)
    run(controller, 3)
    assert controller.chain.round_trips > 0 and (controller.draws < 0).all()
    assert "100% of" in controller._caption.value


def test_equal_weights():
    controller = lk.widgets.tempering()
    assert (np.diff(controller.chain.log_weights) > 0).all()
    controller.controls["weights"].value = "all equal"
    assert not controller.chain.log_weights.any()


def test_reset_repeats_the_run():
    controller = lk.widgets.tempering(seed=3)
    empty = controller._picture.value
    run(controller, 1)
    picture = controller._picture.value
    controller.controls["reset"].click()
    run(controller, 1)
    assert controller._picture.value == picture != empty


@pytest.mark.parametrize("options", [{"levels": 1}, {"levels": 21}, {"highest": 0.5}])
def test_values_beyond_the_sliders_are_refused(options):
    with pytest.raises(ValueError, match=next(iter(options))):
        lk.widgets.tempering(**options)
