"""The controller of cluster and hard-core processes, driven as a student would."""

import numpy as np
import pytest
from scipy.spatial.distance import pdist

import lecturekit as lk
from tests.widgets.student import move, unpainted


@unpainted
def test_the_seed_decides_the_pattern_and_the_summary_does_not():
    controller, other = lk.widgets.point_process(), lk.widgets.point_process(seed=3)
    assert not np.array_equal(controller.pattern.xy, other.pattern.xy)
    move(controller, seed=3, summary="G")
    np.testing.assert_array_equal(controller.pattern.xy, other.pattern.xy)


@unpainted
@pytest.mark.parametrize(
    ("process", "names"),
    [
        ("Thomas", "LKgGFJ"),
        ("sequential inhibition", "LKgGFJ"),
        # These take G, F and J from simulations in the same way.
        ("Matérn cluster", "LgG"),
        ("pairs", "LgG"),
        ("hard core, kind 1", "Lg"),
        ("hard core, kind 2", "Lg"),
    ],
)
def test_each_process_has_a_curve_for_its_summaries(process, names):
    controller = lk.widgets.point_process(process)
    for name in names:
        move(controller, summary=name)
        assert controller.result.attrs["statistic"] == name
        assert np.isfinite(controller.result.theory[:30]).all()


def test_every_summary_is_drawn_and_is_exact_for_the_poisson_process():
    controller, pictures = lk.widgets.point_process("Poisson"), set()
    for name in controller.controls["summary"].options:
        move(controller, summary=name)
        r = controller.result.r.values
        areas = np.pi * r**2
        exact = {"L": r, "K": areas, "g": 1, "J": 1}.get(name, 1 - np.exp(-200 * areas))
        np.testing.assert_allclose(controller.result.theory, exact)
        pictures.add(bytes(controller._picture.value))
    assert len(pictures) == 6


@unpainted
def test_the_theory_follows_the_sliders():
    controller = lk.widgets.point_process()
    move(controller, scale=0.05, intensity=80)
    r = controller.result.r
    k = np.pi * r**2 + (1 - np.exp(-(r**2) / 0.01)) / 10
    np.testing.assert_allclose(controller.result.theory, np.sqrt(k / np.pi))


@unpainted
@pytest.mark.parametrize(
    "process", ["hard core, kind 1", "hard core, kind 2", "sequential inhibition"]
)
def test_the_scale_is_the_hard_core(process):
    controller = lk.widgets.point_process(process, scale=0.04)
    move(controller, summary="G")
    assert pdist(controller.pattern.xy).min() >= 0.04
    theory = controller.result.theory
    assert theory.sel(r=slice(0, 0.0395)).max() == 0 < theory.sel(r=slice(0, 0.0425)).max()


def test_a_jam_is_explained():
    controller = lk.widgets.point_process("sequential inhibition")
    move(controller, scale=0.1)
    assert f"the other {200 - len(controller.pattern)}" in controller._caption.value


def test_a_process_that_dies_out_has_no_summary_and_recovers():
    controller = lk.widgets.point_process("hard core, kind 1")
    move(controller, intensity=500, scale=0.1)
    assert controller.result is None
    move(controller, scale=0.02)
    assert controller.result is not None


@pytest.mark.parametrize("options", [{"process": "Strauss"}, {"scale": 2}])
def test_bad_arguments_are_named(options):
    with pytest.raises(ValueError, match=next(iter(options))):
        lk.widgets.point_process(**options)
