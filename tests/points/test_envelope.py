import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from unittest import mock

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import lecturekit as lk
from lecturekit.core import ranks as _ranks
from lecturekit.points import Poisson, envelope, k_function, l_function
from tests.helpers import HOLED, SQUARE, assert_counts, uniform_pattern

R = np.linspace(0, 0.25, 26)


def leaves(result):
    return (result.observed < result.lower) | (result.observed > result.upper)


def each_against_the_others(**options):
    """Under the null hypothesis the observed pattern is any of the 20, with equal chances."""
    patterns = [Poisson(60).simulate(SQUARE, rng=seed) for seed in range(20)]
    for k, pattern in enumerate(patterns):
        others = mock.Mock(**{"simulate.side_effect": patterns[:k] + patterns[k + 1 :]})
        yield envelope(pattern, model=others, r=R, simulations=19, level=0.1, **options)


def test_global_test_has_exactly_its_level():
    results = list(each_against_the_others())
    p_values = np.array([result.p_value for result in results])
    np.testing.assert_allclose(np.sort(p_values), np.arange(1, 21) / 20)
    assert not any(leaves(result).any() for result in results if result.p_value > 0.1)


def test_pointwise_band_has_exactly_its_level_at_one_r_but_not_over_all():
    out = np.array([leaves(result) for result in each_against_the_others(kind="pointwise")])
    assert out[:, -1].sum() == out.sum(axis=0).max() == 2  # ties, at small r, make it fewer
    assert out.any(axis=1).sum() > 2


@pytest.mark.parametrize("model", [None, Poisson(40)], ids=["fixed count", "Poisson"])
def test_simulations_are_independent_draws_from_the_null_model(model):
    """So they are exchangeable with the data, which is all that the two tests above assume."""
    seen = []
    envelope(uniform_pattern(40), lambda p: seen.append(p.xy) or 0, model, simulations=999, rng=1)
    counts, xy = np.array([len(each) for each in seen[1:]]), np.vstack(seen)
    if model is None:
        assert set(counts) == {40}
    else:
        assert_counts(np.bincount(counts, minlength=99), stats.poisson.pmf(range(99), 40))
    assert len(np.unique(xy)) == xy.size
    assert_counts(np.histogram2d(*xy.T, 10, [(0, 1), (0, 1)])[0], np.ones(100))


@given(st.integers(0, 10**6), st.sampled_from([2, 5, 10**9]))
def test_rank_length_p_values_by_definition_with_and_without_ties(seed, distinct):
    curves = np.random.default_rng(seed).integers(distinct, size=(20, 4)).astype(float)
    ranks = stats.rankdata(curves, axis=0)
    keys = [sorted(row) for row in np.minimum(ranks, 21 - ranks).tolist()]
    p_values = _ranks.rank_length_p_values(curves)
    assert p_values.tolist() == [np.mean([other <= key for other in keys]) for key in keys]
    assert np.mean(p_values <= 0.25) <= 0.25
    if distinct == 10**9:
        lower, upper = _ranks.global_band(curves, p_values, 0.25)
        assert np.array_equal(((curves < lower) | (curves > upper)).any(axis=1), p_values <= 0.25)


def test_it_sees_clustering_and_regularity():
    clustered = envelope(lk.datasets.redwood(), simulations=499, rng=3)
    regular = envelope(lk.datasets.amacrine()[:152], simulations=499, rng=3)
    assert max(clustered.p_value, regular.p_value) <= 0.02
    assert (clustered.observed > clustered.upper).any() and (regular.observed < regular.lower).any()


def test_one_type_is_compared_with_its_own_count_and_marks():
    cells, seen = lk.datasets.amacrine(), set()

    def record(pattern):
        seen.add((len(pattern), *pattern.marks["type"].unique()))
        return pattern.xy[:, 0].mean()

    assert envelope(cells[cells.marks["type"] == "off"], record, simulations=19).sizes == {"r": 1}
    assert seen == {(142, "off")}


def test_a_users_model_and_statistic():
    class Corner:
        def simulate(self, window, rng):
            return lk.PointPattern(rng.random((30, 2)) / 2, window)

    result = envelope(
        uniform_pattern(30), lambda p: p.xy.mean(axis=0), Corner(), simulations=39, rng=4
    )
    assert result.p_value <= 0.05
    assert result.central.values == pytest.approx(0.25, abs=4.5 * 0.5 / (12 * 30 * 39) ** 0.5)


def test_one_seed_one_result_by_any_route():
    pattern, statistic = uniform_pattern(60, HOLED), partial(k_function, correction="none")
    options = {"simulations": 25, "rng": 5}
    expected = envelope(pattern, lambda p: statistic(p), **options)
    assert envelope(pattern, statistic, **options).identical(expected)
    with ThreadPoolExecutor(3) as executor:  # tests/test_workers.py has processes and a cluster
        assert envelope(pattern, statistic, executor=executor, **options).identical(expected)


def test_a_few_hundred_points_take_megabytes():
    pines = lk.datasets.longleaf()
    envelope(pines, simulations=19)
    tracemalloc.start()
    envelope(pines, simulations=199)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 10e6


def test_nearly_empty_simulations_are_drawn_again():
    assert np.isfinite(envelope(uniform_pattern(3), model=Poisson(1), rng=6).upper).all()


def test_undefined_distances_are_left_out_with_one_warning():
    statistic = partial(l_function, r=[0.02, 0.4], correction="border")
    pattern = lk.PointPattern([(0.5, 0.5), *SQUARE.sample(19, rng=7)], SQUARE)
    with pytest.warns(UserWarning, match="leaves out 1 of 2") as caught:
        result = envelope(pattern, statistic, rng=7)
    assert len(caught) == 1
    assert np.isnan(result.upper).values.tolist() == [False, True]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"simulations": 18}, "at least 19"),
        ({"simulations": 19, "kind": "pointwise"}, "at least 39"),
        ({"level": 5}, "between 0 and 1"),
        ({"kind": "rank"}, "'global'"),
        ({"statistic": l_function(uniform_pattern(5))}, "without calling it"),
        ({"statistic": lambda p: p.xy}, "a number or a curve"),
        ({"statistic": lambda p: p.xy[:, 0], "model": Poisson(99)}, "fixed distances"),
        ({"statistic": partial(l_function, intensity=np.ones(9))}, "function or a raster"),
        ({"model": Poisson}, "must have simulate"),
        ({"model": Poisson(0)}, "too few points"),
        ({"executor": 4}, "Executor"),
    ],
)
def test_bad_input(options, message):
    with pytest.raises((ValueError, TypeError), match=message):
        envelope(uniform_pattern(9), **options)
