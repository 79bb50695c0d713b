"""The typical component against the counts of small polyominoes, and against labeled noise."""

import numpy as np
import pytest
from scipy import stats
from skimage import measure

from lecturekit.mrf import typical_components
from tests.helpers import P_LIMIT, Z_LIMIT


def test_small_shapes_have_the_weights_of_the_perimeter_polynomials():
    p, q = 0.35, 0.65
    weights = {
        (1, 4): p * q**4,
        (2, 6): 2 * p**2 * q**6,
        (3, 8): p**3 * (2 * q**8 + 4 * q**7),
        (4, 8): p**4 * q**8,
        (4, 10): p**4 * (2 * q**10 + 8 * q**9 + 8 * q**8),
    }
    counts = typical_components(p, draws=10_000, rng=1).value_counts(["area", "perimeter"])
    observed, expected = counts[list(weights)].to_numpy(), np.array(list(weights.values()))
    assert stats.chisquare(observed, expected / expected.sum() * observed.sum()).pvalue > P_LIMIT


@pytest.mark.parametrize(("rate", "neighbors"), [(0.4, 4), (0.25, 8)])
def test_the_means_are_those_of_a_large_image(rate, neighbors):
    noise = np.random.default_rng(2).random((600, 600)) < rate
    ids = measure.label(noise, connectivity=neighbors // 4)
    area = np.bincount(ids.ravel())
    joined = np.r_[ids[1:][ids[1:] == ids[:-1]], ids[:, 1:][ids[:, 1:] == ids[:, :-1]]]
    ratio = 4 - 2 * np.bincount(joined, minlength=len(area)) / area
    # Choosing by the first pixel, well away from the edge, favors no size.
    row, column = np.divmod(np.unique(ids, return_index=True)[1], 600)
    inner = (np.minimum(row, column) >= 50) & (np.maximum(row, column) < 550)
    table = typical_components(rate, neighbors=neighbors, draws=5000, rng=3)
    for ours, theirs in [(table.area, area[inner]), (table.ratio, ratio[inner])]:
        assert abs(stats.ttest_ind(ours, theirs).statistic) < Z_LIMIT


@pytest.mark.parametrize(("rate", "neighbors"), [(0.6, 4), (0.41, 8), (0, 4)])
def test_a_rate_with_no_typical_component_is_refused(rate, neighbors):
    with pytest.raises(ValueError, match="rate"):
        typical_components(rate, neighbors=neighbors)
