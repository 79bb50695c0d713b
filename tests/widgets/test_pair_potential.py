"""The controller of the pair potential, driven as a student would."""

import math

import numpy as np
import pytest

import lecturekit as lk
from tests.widgets.student import move, unpainted


@pytest.fixture
def controller():
    return lk.widgets.pair_potential()


def test_the_slider_runs_from_no_interaction_to_the_hard_core(controller):
    picture = bytes(controller._picture.value)
    move(controller, smoothing=0.0001)
    assert controller.result.interaction.min() > 0.8
    assert bytes(controller._picture.value) != picture
    move(controller, smoothing=math.inf)
    # No two cells lie within 20 micrometers.
    np.testing.assert_array_equal(controller.model.interaction([5, 15, 25]) > 0, [0, 0, 1])


@unpainted
def test_an_estimate_is_remembered_for_its_own_settings_only(controller):
    first = controller.result
    for name, other in {"smoothing": 0.1, "steps": 6, "seed": 1, "source": "off cells"}.items():
        original = controller.controls[name].value
        move(controller, **{name: other})
        assert not controller.result.interaction.equals(first.interaction)
        move(controller, **{name: original})
        assert controller.result is first


@unpainted
def test_the_caption_counts_the_pairs_on_the_torus(controller):
    move(controller, source="Swedish pines")
    xy, sides = controller.pattern.xy, np.array(controller.pattern.window.sides)
    gaps = np.abs(xy[:, None] - xy)[np.triu_indices(len(xy), 1)]
    close = np.hypot(*np.minimum(gaps, sides - gaps).T) <= controller.model.reach
    assert f"71 points · {close.sum()} pairs in 12 steps" in controller._caption.value


@unpainted
def test_a_simulated_pattern_shows_its_truth_and_follows_the_seed(controller):
    def labels():
        return [text.get_text() for text in controller._graph.get_legend().texts]

    assert "truth" not in labels()
    move(controller, source="simulated Strauss", smoothing=math.inf)
    assert "truth" in labels()
    assert np.mean(controller.model.gammas[:6]) < 0.6 < np.mean(controller.model.gammas[6:])
    pattern = controller.pattern
    move(controller, seed=1)
    assert not np.array_equal(controller.pattern.xy, pattern.xy)


@unpainted
def test_a_failed_search_is_repeated_and_then_reported(controller, monkeypatch):
    found = controller.result

    def search(*args, draws, smoothing, **options):
        return found.assign_attrs(converged=int(draws >= 1000 and smoothing == 1))

    monkeypatch.setattr(lk.gibbs, "pair_potential", search)
    move(controller, smoothing=0.1)
    move(controller, smoothing=1.0)
    assert "did not converge" not in controller._caption.value
    move(controller, smoothing=0.1)
    assert "did not converge" in controller._caption.value
