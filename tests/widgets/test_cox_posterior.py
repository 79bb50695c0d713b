"""The controller of the posterior field, driven as a student would."""

import numpy as np
import pytest

import lecturekit as lk
from tests.widgets.student import unpainted


def step(controller):
    controller.controls["step"].click()
    assert controller._message.value == ""
    return controller.result.values.copy()


@unpainted
def test_the_mean_is_over_every_state_at_any_speed():
    slow, fast = lk.widgets.cox_posterior(size=16), lk.widgets.cox_posterior(size=16)
    states = [slow.result.values.copy()] + [step(slow) for _ in range(5)]
    fast.controls["speed"].value = 5
    np.testing.assert_array_equal(step(fast), states[-1])
    np.testing.assert_allclose(fast.mean, np.mean(states, axis=0))
    assert not np.allclose(fast.mean, fast.result)


@unpainted
def test_reset_repeats_the_run_and_a_seed_changes_it():
    controller = lk.widgets.cox_posterior(size=16)
    first = step(controller)
    controller.controls["reset"].click()
    np.testing.assert_array_equal(step(controller), first)
    controller.controls["seed"].value = 1
    assert not np.array_equal(step(controller), first)


@pytest.mark.parametrize(
    ("name", "value"),
    [("method", "mala"), ("method", "truncated"), ("size", 32), ("variance", 4), ("scale", 2)],
)
def test_a_change_starts_a_new_chain_and_a_new_mean(name, value):
    controller = lk.widgets.cox_posterior(size=16)
    step(controller)
    picture = bytes(controller._picture.value)
    controller.controls[name].value = value
    assert controller.result.shape == (controller.controls["size"].value,) * 2
    assert controller.chain.method == controller.controls["method"].value
    assert controller.model.covariance.variance == controller.controls["variance"].value
    assert controller.model.covariance.scale == controller.controls["scale"].value
    assert controller.model.mean_intensity == pytest.approx(1.26)
    np.testing.assert_array_equal(controller.mean, controller.result)
    assert bytes(controller._picture.value) != picture


@unpainted
def test_the_default_has_averaged_the_noise_away_when_a_random_walk_has_not():
    def roughness(*method):
        controller = lk.widgets.cox_posterior(*method)
        controller.controls["speed"].value = 50
        step(controller)
        return np.diff(controller.mean).var() / np.diff(controller.result).var()

    assert roughness() < 0.5 < roughness("random-walk")


@pytest.mark.parametrize("options", [{"method": "gibbs"}, {"size": 1}])
def test_bad_arguments_are_named(options):
    with pytest.raises(ValueError, match=next(iter(options))):
        lk.widgets.cox_posterior(**options)
