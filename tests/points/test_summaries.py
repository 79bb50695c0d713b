"""Pair correlation, F, G, J, marked summaries and the classic tests."""

from functools import partial

import numpy as np
import pytest
from scipy import stats
from scipy.spatial.distance import pdist

import lecturekit as lk
from lecturekit import points as pp
from tests.helpers import HOLED, SQUARE, assert_mean, assert_rate, reference, uniform_pattern

PINES, CELLS = lk.datasets.finpines(), lk.datasets.amacrine()


def test_agree_with_spatstat():
    table = reference("pair_correlation_finpines")
    np.testing.assert_allclose(
        pp.pair_correlation(PINES, table.r, bandwidth=0.15).estimate, table.isotropic, rtol=2e-3
    )
    table = reference("k_cross_amacrine")
    np.testing.assert_allclose(
        pp.cross_k_function(CELLS, "on", "off", table.r).estimate, table.isotropic, rtol=1e-9
    )
    table = reference("g_f_finpines")
    for name in table.columns[1:]:
        function, correction = getattr(pp, f"{name[0]}_function"), name[2:].replace("_", "-")
        np.testing.assert_allclose(
            function(PINES, table.r, correction=correction).estimate, table[name], atol=0.005
        )


def test_the_remedy_removes_the_bias_of_g_near_zero():
    r, options = np.array([0, 0.005, 0.02, 0.04, 0.1]), {"bandwidth": 0.04}
    patterns = [uniform_pattern(150, HOLED, seed) for seed in range(300)]
    assert_mean(
        [pp.pair_correlation(p, r, correct_origin=True, **options).estimate for p in patterns], 1
    )
    plain = pp.pair_correlation(patterns[0], r, **options).estimate
    mended = pp.pair_correlation(patterns[0], r, correct_origin=True, **options).estimate
    assert np.isnan(plain[0]) and plain[1] > 1.5 * mended[1] and np.allclose(plain[3:], mended[3:])


def test_inhomogeneous_summaries_see_through_a_trend():
    def intensity(x, y):
        return 40 * np.exp(2.5 * x)

    rng, t, rows = np.random.default_rng(1), np.array([0.2, 0.7, 1.5]), []
    for _ in range(200):
        p = pp.Poisson(intensity, maximum=900).simulate(HOLED, rng=rng)
        g = pp.pair_correlation(p, [0.05, 0.15], intensity=intensity, bandwidth=0.03).estimate
        laws = [
            pp.f_function(p, t, intensity=intensity, probes=500).estimate,
            pp.g_function(p, t, intensity=intensity).estimate,
            pp.g_function(p, t, intensity=intensity, correction="border").estimate,
        ]
        rows.append(np.concatenate([g, *laws]))
    assert_mean(rows, np.r_[1, 1, np.tile(-np.expm1(-t), 3)])


@pytest.mark.parametrize("correction", ["border", "kaplan-meier"])
def test_f_and_g_on_a_polygon_and_j_is_their_ratio(correction):
    r, options = np.array([0.01, 0.03, 0.05]), {"correction": correction}
    patterns = [pp.Poisson(200).simulate(HOLED, rng=seed) for seed in range(150)]
    f = [pp.f_function(p, r, probes=2000, **options).estimate for p in patterns]
    g = [pp.g_function(p, r, **options).estimate for p in patterns]
    assert_mean(np.hstack([f, g]), np.tile(-np.expm1(-200 * np.pi * r**2), 2))
    np.testing.assert_allclose(
        pp.j_function(patterns[0], r, probes=2000, **options).estimate, (1 - g[0]) / (1 - f[0])
    )


def test_kaplan_meier_agrees_with_scipy_in_any_unit_despite_ties():
    pines, r = lk.datasets.swedishpines(), np.arange(15.0)
    distance = np.sort(np.linalg.norm(pines.xy[:, None] - pines.xy, axis=2), axis=1)[:, 1]
    margin = np.minimum(pines.xy, (96, 100) - pines.xy).min(axis=1)
    data = stats.CensoredData.right_censored(np.minimum(distance, margin), distance > margin)
    moved = lk.PointPattern(pines.xy * 0.1 + 3.3, lk.Window.rectangle((3.3, 12.9), (3.3, 13.3)))
    np.testing.assert_allclose(
        pp.g_function(moved, r * 0.1).estimate, stats.ecdf(data).cdf.evaluate(r), atol=1e-12
    )


@pytest.mark.parametrize("correction", ["isotropic", "translation", "minus", "periodic", "none"])
def test_the_cross_ks_add_up_to_k(correction):
    sizes, k = {"on": 152, "off": 142}, partial(pp.cross_k_function, CELLS, correction=correction)
    total = sum(k(a, b).estimate * sizes[a] * (sizes[b] - (a == b)) for a in sizes for b in sizes)
    np.testing.assert_allclose(
        total, pp.k_function(CELLS, correction=correction).estimate * 294 * 293
    )


def test_border_cross_k_by_hand():
    three = lk.PointPattern([(0.5, 0.5), (0.05, 0.5), (0.55, 0.5)], SQUARE, ["a", "a", "b"])
    assert pp.cross_k_function(three, "a", "b", [0.1], correction="border").estimate.item() == 1


def test_mark_correlation_by_definition():
    marks, r = PINES.marks.height.to_numpy(), np.array([0.3, 1.0])
    i, j = np.triu_indices(len(marks), 1)
    kernel = np.maximum(1 - ((pdist(PINES.xy) - r[:, None]) / 0.2) ** 2, 0)
    expected = kernel @ (marks[i] * marks[j]) / kernel.sum(axis=1) / (marks[i] * marks[j]).mean()
    found = pp.mark_correlation(PINES, r, mark="height", bandwidth=0.2, correction="none")
    np.testing.assert_allclose(found.estimate, expected, rtol=1e-3)


@pytest.mark.parametrize(
    "null", [pp.RandomLabeling, partial(pp.ToroidalShift, moved="b")], ids=["labels", "shifts"]
)
def test_marked_envelopes_hold_their_level(null):
    rng, hits = np.random.default_rng(2), 0
    statistic = partial(pp.cross_k_function, first="a", second="b", r=[0.05, 0.1, 0.2])
    for _ in range(200):
        pattern = lk.PointPattern(SQUARE.sample(60, rng=rng), SQUARE, ["a", "b"] * 30)
        hits += (
            pp.envelope(
                pattern, statistic, null(pattern), simulations=4, level=0.2, rng=rng
            ).p_value
            <= 0.2
        )
    assert_rate(hits, 200, 0.2)


def test_a_shift_keeps_each_types_own_pattern():
    moved, on = (
        pp.ToroidalShift(CELLS, "on").simulate(CELLS.window, rng=3),
        CELLS.marks["type"] == "on",
    )
    assert np.array_equal(moved[~on].xy, CELLS[~on].xy) and not np.allclose(
        moved[on].xy, CELLS[on].xy
    )
    before, after = (
        pp.k_function(p[on], [33.3, 99.9], correction="periodic").estimate for p in (CELLS, moved)
    )
    np.testing.assert_allclose(before, after)


def test_quadrat_test_is_pearsons():
    trees = uniform_pattern(300)
    counts = np.histogram2d(*trees.xy.T[::-1], (3, 4), [(0, 1), (0, 1)])[0]
    test, expected = (
        pp.quadrat_test(trees, (3, 4), alternative="clustered"),
        stats.chisquare(counts.ravel()),
    )
    assert np.array_equal(test["count"], counts)
    assert (test.statistic.item(), test.p_value.item()) == pytest.approx(expected)
    with pytest.warns(UserWarning, match="fewer than 5"):
        pp.quadrat_test(lk.datasets.redwood())


@pytest.mark.parametrize(
    "test",
    [
        lambda p, rng: pp.quadrat_test(p, (2, 2)),
        lambda p, rng: pp.quadrat_test(p, (9, 9), simulations=19, rng=rng),
        lambda p, rng: pp.clark_evans(p, simulations=9, rng=rng),
    ],
    ids=["chi-squared", "simulated", "Clark-Evans"],
)
def test_classic_tests_hold_their_level_on_a_polygon(test):
    rng = np.random.default_rng(4)
    assert_rate(
        sum(test(uniform_pattern(100, HOLED, rng), rng).p_value <= 0.2 for _ in range(300)),
        300,
        0.2,
    )


def test_clark_evans_knows_its_sides():
    options = {"simulations": 99, "rng": 5}
    assert pp.clark_evans(lk.datasets.redwood(), alternative="clustered", **options).p_value == 0.01
    assert pp.clark_evans(CELLS[:152], alternative="regular", **options).p_value == 0.01


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: pp.pair_correlation(PINES[:1]), "two points"),
        (lambda: pp.g_function(PINES[:1]), "two points"),
        (lambda: pp.f_function(PINES[:0]), "one point"),
        (lambda: pp.pair_correlation(PINES, correction="border"), "'translation'"),
        (lambda: pp.pair_correlation(PINES, bandwidth=1e-9), "too narrow"),
        (lambda: pp.cross_k_function(CELLS, "on", "Off"), r"\['on', 'off'\]"),
        (lambda: pp.cross_k_function(CELLS, "on", "on", intensity=[1, 2]), "each of 294"),
        (lambda: pp.mark_correlation(CELLS), "real numbers"),
        (lambda: pp.RandomLabeling(uniform_pattern(5)), "no marks"),
        (lambda: pp.ToroidalShift(lk.datasets.urkiola(), "oak"), "rectangle"),
        (lambda: pp.quadrat_test(PINES, (1, 1)), "needs two"),
    ],
)
def test_bad_input(make, message):
    with pytest.raises((ValueError, TypeError), match=message):
        make()
