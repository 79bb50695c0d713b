"""The controller of kriging weights, driven as a student would."""

import itertools

import numpy as np
import pytest
from scipy.spatial.distance import cdist

import lecturekit as lk
from tests.widgets.student import move, unpainted

MOVING, WEST, CLUSTER = 0, 1, slice(4, None)
CORRELATIONS = {
    "exponential": lambda u: np.exp(-u),
    "spherical": lambda u: np.where(u < 1, 1 - 1.5 * u + 0.5 * u**3, 0),
    "Matérn 3/2": lambda u: (1 + u) * np.exp(-u),
    "Gaussian": lambda u: np.exp(-(u**2)),
}


@pytest.fixture
def controller():
    return lk.widgets.kriging()


def weights_at(controller, **values):
    move(controller, **values)
    return controller.result.weights.values


def places(controller):
    return np.column_stack([controller.result.sample_x, controller.result.sample_y])


@pytest.mark.parametrize(
    ("model", "kind"), list(zip(CORRELATIONS, ["simple", "ordinary"] * 2, strict=True))
)
def test_the_picture_shows_the_solution_of_the_kriging_equations(controller, model, kind):
    before = controller._picture.value
    weights = weights_at(controller, x=2, y=-1, model=model, scale=4.5, nugget=0.2, kind=kind)
    xy = places(controller)
    np.testing.assert_array_equal(xy[MOVING], (2, -1))
    between = 0.8 * CORRELATIONS[model](cdist(xy, xy) / 4.5) + 0.2 * np.eye(7)
    to_target = 0.8 * CORRELATIONS[model](np.hypot(*xy.T) / 4.5)
    expected, pull = np.linalg.solve(between, [*zip(to_target, np.ones(7), strict=True)]).T
    if kind == "ordinary":
        expected = expected + pull * (1 - expected.sum()) / pull.sum()
    variance = 1 - 2 * expected @ to_target + expected @ between @ expected

    np.testing.assert_allclose(weights, expected, atol=1e-10)
    assert f"variance {variance:.3f}" in controller._caption.value
    assert f"add up to {expected.sum():.2f}" in controller._caption.value
    labels = [float(text.get_text().replace("\N{MINUS SIGN}", "-")) for text in controller._labels]
    np.testing.assert_allclose(labels, expected, atol=0.005)
    np.testing.assert_array_equal([text.xy for text in controller._labels], xy)
    assert controller._picture.value != before


@unpainted
def test_the_nearer_of_two_samples_in_line_screens_the_other(controller):
    in_front, behind = weights_at(controller, x=-1.5), weights_at(controller, x=-5)
    as_far_in_the_open = weights_at(controller, x=-3.5, y=-3.5)
    assert in_front[WEST] < 0 < in_front[MOVING]
    assert behind[MOVING] < 0 < behind[WEST]
    assert as_far_in_the_open[MOVING] > 0


@unpainted
def test_a_cluster_gains_little_from_one_more_member(controller):
    away, inside = weights_at(controller, x=-7), weights_at(controller, x=3)
    assert 1 < (inside[MOVING] + inside[CLUSTER].sum()) / away[CLUSTER].sum() < 1.15


@unpainted
def test_a_pure_nugget_gives_the_average_or_the_known_mean(controller):
    np.testing.assert_allclose(weights_at(controller, nugget=1), 1 / 7)
    assert float(controller.result.variance) == pytest.approx(1 + 1 / 7)
    np.testing.assert_allclose(weights_at(controller, kind="simple"), 0)


def test_a_sample_on_the_target_takes_all_the_weight(controller):
    np.testing.assert_array_equal(weights_at(controller, x=0, nugget=0.3), np.eye(7)[MOVING])
    assert "variance 0.000" in controller._caption.value


@unpainted
def test_the_smoothest_model_survives_the_steps_nearest_to_each_sample(controller):
    weights_at(controller, model="Gaussian", scale=controller.controls["scale"].max)
    step = controller.controls["x"].step
    for place, rounded in itertools.product(places(controller)[1:], (np.floor, np.ceil)):
        x, y = step * rounded(place / step)
        assert weights_at(controller, x=x, y=y).sum() == pytest.approx(1)


def test_the_result_can_be_plotted(controller):
    dots = lk.plot(controller.result).collections[0]
    np.testing.assert_array_equal(dots.get_array(), controller.result.weights)
