"""The Metropolis-Hastings controller, driven through its controls."""

import numpy as np
import pytest
from scipy.stats import multivariate_normal

import lecturekit as lk
from tests.widgets.student import pixels

LAWS = {
    "round": [multivariate_normal([0, 0])],
    "narrow ridge": [multivariate_normal([0, 0], [[1, 0.98], [0.98, 1]])],
    "two modes": [multivariate_normal([x, 0], 0.16) for x in (-2.5, 2.5)],
}


def step(controller, frames):
    controller.controls["speed"].value = 100
    for _ in range(frames):
        controller.controls["step"].click()
    assert controller._message.value == ""


@pytest.mark.parametrize("target", LAWS)
def test_density_and_gradient(target):
    def truth(x):
        return np.log(sum(law.pdf(x) for law in LAWS[target]))

    controller = lk.widgets.metropolis(0.3, target=target)
    controller.controls["method"].value = "MALA"
    kernel, origin = controller.model, np.zeros(2)
    assert kernel.step_size == pytest.approx(0.3)
    for x in np.random.default_rng(0).uniform(-1, 1, (10, 2)):
        rise = kernel.log_density(x) - kernel.log_density(origin)
        assert rise == pytest.approx(truth(x) - truth(origin))
        slope = [(truth(x + h) - truth(x - h)) / 2e-6 for h in 1e-6 * np.eye(2)]
        assert kernel.gradient(x) == pytest.approx(slope, abs=1e-5)


def test_acceptance_is_that_of_the_closed_form():
    controller = lk.widgets.metropolis(2)
    step(controller, 21)
    moved = np.diff(controller.trace.x0) != 0
    # For a standard normal in the plane, the rate is 1 - sd / sqrt(4 + sd^2).
    assert abs(moved.mean() - (1 - 2 / np.sqrt(8))) < 5 * lk.mcmc.standard_error(1.0 * moved)
    assert controller.trace.sizes["draw"] == 2000
    assert controller._caption.value.startswith("step 2,100 · of the last 2,000:")


def test_caption_describes_the_present_kernel_only():
    controller = lk.widgets.metropolis(0.01)
    step(controller, 3)
    controller.controls["step_size"].value = 3
    step(controller, 2)
    size = lk.mcmc.effective_sample_size(controller.trace.x0)
    assert controller._caption.value == (
        f"step 600 · of the last 300: {controller.chain.acceptance_rate:.0%} accepted, "
        f"x0 has an effective sample size of {size:,.0f}"
    )
    assert controller.result[1] == controller.trace.x1[-1]


def test_reset_clears_the_picture_and_repeats_the_run():
    controller = lk.widgets.metropolis(seed=3)
    blank = pixels(controller)
    step(controller, 2)
    first = controller.trace
    assert (pixels(controller) != blank).any()
    controller.controls["reset"].click()
    assert (pixels(controller) == blank).all()
    step(controller, 2)
    assert controller.trace.equals(first)
    controller.controls["target"].value = "two modes"
    assert controller.trace.sizes["draw"] == 0
    assert (pixels(controller) != blank).any()


def test_a_stuck_chain_claims_no_sample_size():
    controller = lk.widgets.metropolis(10, target="narrow ridge")
    controller.controls["method"].value = "MALA"
    step(controller, 2)
    assert controller._caption.value.endswith(": 0% accepted")


@pytest.mark.parametrize("options", [{"step_size": 0}, {"step_size": 11}, {"target": "banana"}])
def test_bad_arguments_are_refused(options):
    with pytest.raises(ValueError, match=r"step size|target"):
        lk.widgets.metropolis(**options)
