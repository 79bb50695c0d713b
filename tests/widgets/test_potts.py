"""The Potts controller shows the chain that its controls describe."""

import numpy as np
import pytest

import lecturekit as lk
from tests.widgets.student import pixels


@pytest.mark.parametrize("method", ["gibbs", "metropolis", "swendsen-wang", "wolff"])
def test_each_sampler_starts_from_the_same_noise_and_moves(method):
    controller = lk.widgets.potts(method=method, size=16)
    start = controller.result
    assert start.equals(lk.widgets.potts(size=16).result)
    controller.controls["step"].click()
    assert (controller.chain.method, controller.chain.steps) == (method, 1)
    assert not controller.result.equals(start)
    controller.controls["reset"].click()
    assert controller.result.equals(start)


def test_fewer_colors_restart_and_move_the_critical_value():
    controller = lk.widgets.potts(size=16)
    assert f"critical beta {np.log(3):.3f}" in controller._caption.value
    controller.controls["colors"].value = 2
    assert controller.model == lk.mrf.Potts(1.0, 2)
    assert set(np.unique(controller.result)) == {0, 1}
    assert f"critical beta {2 * lk.mrf.Ising.CRITICAL_BETA:.3f}" in controller._caption.value


@pytest.mark.parametrize("colors", [3, 20])
def test_picture_and_caption_are_of_the_result(colors):
    controller = lk.widgets.potts(colors=colors, size=32)
    x = controller.result.values
    assert np.array_equal(pixels(controller), x)
    equal = np.mean([x == np.roll(x, 1, axis) for axis in (0, 1)])
    assert f"{equal:.0%} of pairs match" in controller._caption.value
    controller.controls["start"].value = "one color"
    assert "100% of pairs match · top color 100%" in controller._caption.value


def test_cluster_moves_refuse_negative_beta_in_place():
    controller = lk.widgets.potts(method="wolff", size=16)
    controller.controls["beta"].value = -0.5
    assert "needs beta" in controller._message.value
    controller.controls["method"].value = "gibbs"
    assert (controller._message.value, controller.model.beta) == ("", -0.5)


@pytest.mark.parametrize(
    ("name", "value"), [("beta", 3), ("colors", 1), ("colors", 21), ("method", "fft"), ("size", 1)]
)
def test_bad_arguments_are_named(name, value):
    with pytest.raises(ValueError, match=name):
        lk.widgets.potts(**{name: value})
