"""The controller of the log Gaussian Cox process, driven as a student would."""

import numpy as np
import pytest
from scipy.integrate import quad

import lecturekit as lk
from tests.widgets.student import move, unpainted


@unpainted
def test_the_seed_decides_the_draw():
    controller, other = lk.widgets.cox_process(), lk.widgets.cox_process(seed=3)
    assert not np.array_equal(controller.field, other.field)
    move(controller, seed=3)
    np.testing.assert_array_equal(controller.pattern.xy, other.pattern.xy)


@unpainted
def test_the_mean_and_the_variance_shift_and_stretch_one_field():
    controller = lk.widgets.cox_process()
    standard = controller.field - 5
    move(controller, mean=3, variance=4)
    np.testing.assert_allclose(controller.field, 3 + 2 * standard, atol=1e-9)
    assert f"has {np.exp(5):.0f} on average" in controller._caption.value


@pytest.mark.parametrize(
    ("name", "rho"),
    [
        ("exponential", lambda u: np.exp(-u)),
        ("Gaussian", lambda u: np.exp(-u * u)),
        ("stable", lambda u: np.exp(-np.sqrt(u))),
        ("cardinal sine", lambda u: np.sin(u) / u),
    ],
)
def test_the_theory_follows_the_controls(name, rho):
    controller = lk.widgets.cox_process()
    before = bytes(controller._picture.value)
    move(controller, variance=2, scale=0.1, correlation=name)
    k = quad(lambda s: 2 * np.pi * s * np.exp(2 * rho(s / 0.1)), 0, 0.25)[0]
    assert controller.result.theory[-1] == pytest.approx(np.sqrt(k / np.pi))
    assert bytes(controller._picture.value) != before


@unpainted
def test_no_variance_is_the_poisson_process():
    controller = lk.widgets.cox_process(variance=0)
    np.testing.assert_allclose(controller.field, 5)
    np.testing.assert_allclose(controller.result.theory, controller.result.r)


def test_too_few_points_have_no_summary_and_it_recovers():
    controller = lk.widgets.cox_process(mean=1, variance=0)
    while len(controller.pattern) >= 2:  # one draw in four has fewer
        move(controller, seed=controller.controls["seed"].value + 1)
    assert controller.result is None
    move(controller, mean=5)
    assert controller.result is not None


@pytest.mark.parametrize("options", [{"correlation": "spherical"}, {"variance": -1}, {"mean": 20}])
def test_bad_arguments_are_named(options):
    with pytest.raises(ValueError, match=next(iter(options))):
        lk.widgets.cox_process(**options)
