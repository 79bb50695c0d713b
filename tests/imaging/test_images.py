"""Blur and distances, against their definitions."""

import numpy as np
import pytest
from scipy.spatial.distance import cdist, directed_hausdorff

import lecturekit as lk


def test_a_point_is_blurred_into_the_kernel():
    kernel, point = np.arange(15.0).reshape(3, 5), np.zeros((5, 7))
    point[2, 3] = 1
    np.testing.assert_allclose(lk.imaging.blur(point, kernel), np.pad(kernel, 1) / kernel.sum())
    np.testing.assert_allclose(lk.imaging.blur([[3.0, 3.0]], kernel), 3)
    for bad in ([[1, 1]], [[1, -1, 1]], [[0]], "box"):
        with pytest.raises(ValueError, match="kernel"):
            lk.imaging.blur(point, bad)


@pytest.mark.parametrize(("p", "cutoff"), [(1, 1.5), (2, 4), (3.5, np.inf)])
def test_delta_distance(p, cutoff):
    a, b = np.random.default_rng(0).random((2, 13, 17)) < 0.03
    near, far = (cdist(np.argwhere(a | ~a), np.argwhere(each)).min(axis=1) for each in (a, b))
    expected = np.mean(abs(near.clip(max=cutoff) - far.clip(max=cutoff)) ** p) ** (1 / p)
    assert lk.imaging.delta_distance(a, b, p=p, cutoff=cutoff) == pytest.approx(expected)


def test_hausdorff_and_empty_images():
    a, b = np.random.default_rng(1).random((2, 13, 17)) < 0.05
    expected = max(directed_hausdorff(*map(np.argwhere, pair))[0] for pair in ((a, b), (b, a)))
    assert lk.imaging.delta_distance(a, b, p=np.inf, cutoff=np.inf) == pytest.approx(expected)
    assert lk.imaging.delta_distance([[0, 0]], [[0, 0]]) == 0
    assert lk.imaging.delta_distance([[0, 0]], [[1, 0]], p=1) == 3.5
    with pytest.raises(ValueError, match="shape"):
        lk.imaging.delta_distance(a, b.T)


def test_misclassification_rate():
    assert lk.imaging.misclassification_rate([[0, 1, 2, 2]], [[0, 2, 2, 2]]) == 0.25
    assert (
        lk.imaging.misclassification_rate([[-1, 1, 1, -1]], [[False, True, False, False]]) == 0.25
    )
