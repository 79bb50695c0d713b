"""The thinned discs, driven as a student would."""

import numpy as np
import pytest
from scipy import integrate
from scipy.spatial.distance import pdist

import lecturekit as lk
from tests.widgets.student import move, unpainted


@pytest.fixture
def controller():
    return lk.widgets.discs()


def centers(controller):
    return set(map(tuple, controller.result.xy))


def test_the_controls_make_the_model_and_the_discs_do_not_overlap(controller):
    before = bytes(controller._picture.value)
    move(controller, intensity=500, mean_radius=0.015, rule="larger", weights="pairwise")
    model, radius = controller.model, controller.result.marks["radius"].to_numpy()
    assert (model.intensity, model.weight, model.pairwise) == (500, "larger", True)
    assert model.radius.mean() == pytest.approx(0.015)
    i, j = np.triu_indices(len(radius), 1)
    assert len(i) and (pdist(controller.result.xy) >= radius[i] + radius[j]).all()
    assert bytes(controller._picture.value) != before


@unpainted
def test_every_rule_thins_the_same_proposal(controller):
    move(controller, rule="equal")
    untouched = centers(controller)
    for rule, weights in [("larger", "global"), ("random", "global"), ("random", "pairwise")]:
        move(controller, rule=rule, weights=weights)
        assert untouched < centers(controller)


def test_a_seed_gives_one_picture(controller):
    first = bytes(controller._picture.value)
    move(controller, seed=1)
    assert bytes(controller._picture.value) != first
    move(controller, seed=0)
    assert bytes(controller._picture.value) == first


@unpainted
def test_the_curves_and_the_caption_follow_the_closed_form(controller):
    move(controller, weights="pairwise")

    def kept(r):
        return 1000 * np.exp(-500 * np.pi * (r**2 + 0.02 * r + 0.0002) - 100 * r) * 100

    total = integrate.quad(kept, 0, 0.3)[0]
    assert f"discs: {len(controller.result)} · expected: {total:.1f}" in controller._caption.value
    r, after = controller._after.get_data()
    assert after == pytest.approx([integrate.quad(kept, 0, x)[0] / total for x in r], abs=1e-3)
    assert controller._before.get_ydata() == pytest.approx(1 - np.exp(-100 * r))
    radii = controller.result.marks["radius"].to_numpy()
    steps, found = controller._found.get_data()
    assert found == pytest.approx((radii[:, None] <= steps).mean(axis=0))


def test_it_survives_a_thinning_that_leaves_nothing(controller):
    move(controller, rule="equal", mean_radius=0.02, intensity=3000)
    for seed in range(20):  # 0.17 discs are expected, so most seeds leave none
        move(controller, seed=seed)
        if len(controller.result) == 0:
            break
    assert controller._caption.value.startswith("discs: 0 ")
    assert "mean radius" not in controller._caption.value
    assert not controller._found.get_visible()


@pytest.mark.parametrize("options", [{"intensity": 10**6}, {"mean_radius": 0}, {"seed": -1}])
def test_a_value_out_of_range_is_refused(options):
    with pytest.raises(ValueError, match=next(iter(options)).replace("_", " ")):
        lk.widgets.discs(**options)
