"""Noise models against SciPy's laws, and their estimates."""

import numpy as np
import pytest
from scipy import stats

import lecturekit as lk
from tests.helpers import P_LIMIT, Z_LIMIT, assert_counts

LAWS = {
    "gaussian": (lk.imaging.GaussianNoise((1, 4), 2), lambda s: stats.norm(s, 2)),
    "poisson": (lk.imaging.PoissonNoise((5, 0.5)), stats.poisson),
    "speckle": (lk.imaging.MultiplicativeNoise((1, 4), 0.5), lambda s: stats.gamma(4, 0, s / 4)),
    "flip": (lk.imaging.FlipNoise(0.2), lambda s: stats.bernoulli(0.2 + 0.6 * s)),
    "one-sided": (
        lk.imaging.FlipNoise(0.2, one_sided=True),
        lambda s: stats.bernoulli(0.2 + 0.8 * s),
    ),
}


@pytest.mark.parametrize("blur", [None, "4-2-1"])
@pytest.mark.parametrize(("noise", "law"), LAWS.values(), ids=LAWS)
def test_draws_and_densities(noise, law, blur):
    rng = np.random.default_rng(0)
    scene = rng.random((150, 200)) < 0.4
    signal = np.take(noise.levels, scene)
    law = law(signal if blur is None else lk.imaging.blur(signal).values)
    image = noise.simulate(scene, blur=blur, rng=1).values.astype(float)
    np.testing.assert_array_equal(image, noise.simulate(2 * scene - 1, blur=blur, rng=1))
    discrete = hasattr(law.dist, "pmf")
    ranks = law.cdf(image) - (law.pmf(image) * rng.random(image.shape) if discrete else 0)
    assert stats.kstest(ranks.ravel(), "uniform").pvalue > P_LIMIT
    logs = (law.logpmf if discrete else law.logpdf)(image)
    image[0], logs[0] = np.nan, 0
    assert noise.log_likelihood(image, scene, blur=blur) == pytest.approx(logs.sum())
    if blur is None:
        np.testing.assert_allclose(np.choose(scene, noise.log_densities(image).values), logs)


def test_flips_among_several_colors():
    noise = lk.imaging.FlipNoise(0.3, colors=4)
    image = noise.simulate(np.full((100, 100), 2), rng=1).values
    assert_counts(np.bincount(image.ravel()), [0.1, 0.1, 0.7, 0.1])
    np.testing.assert_allclose(np.exp(noise.log_densities([[2]])[:, 0, 0]), [0.1, 0.1, 0.7, 0.1])


def test_estimate_is_the_best_cut():
    values = np.random.default_rng(0).gamma(2, size=(6, 7))
    classes = [(values[values <= t], values[values > t]) for t in np.sort(values, None)[:-1]]
    spreads = [sum(len(c) * c.var() for c in pair) / values.size for pair in classes]
    found = lk.imaging.estimate_noise(values)
    assert found.sd**2 == pytest.approx(min(spreads))
    assert found.levels == pytest.approx([c.mean() for c in classes[np.argmin(spreads)]])
    assert lk.imaging.estimate_noise([[0, 2, 4, 10]], threshold=1).levels == (0, 16 / 3)


def test_smoothing_recovers_heavy_noise():
    scene = np.indices((200, 200))[1] >= 100
    image = lk.imaging.GaussianNoise((100, 150), 50).simulate(scene, rng=1)
    found = lk.imaging.estimate_noise(image, smoothing=3)
    assert found.levels == pytest.approx((100, 150), abs=Z_LIMIT * 50 / np.sqrt(20_000))
    assert found.sd == pytest.approx(50, abs=Z_LIMIT * 50 / np.sqrt(80_000))


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: lk.imaging.GaussianNoise((1, 1), 1), "distinct"),
        (lambda: lk.imaging.GaussianNoise((0, 1), 0), "sd"),
        (lambda: lk.imaging.FlipNoise(1.5), "rate"),
        (lambda: lk.imaging.PoissonNoise((0, 1)), "above 0"),
        (lambda: LAWS["poisson"][0].log_densities([[0.5]]), "counts"),
        (lambda: LAWS["speckle"][0].log_densities([[0]]), "above zero"),
        (lambda: LAWS["flip"][0].log_densities([[0, 255]]), "0 to 1"),
        (lambda: LAWS["gaussian"][0].simulate([[0, 2]]), "scene"),
        (lambda: lk.imaging.estimate_noise(np.ones((3, 3))), "one value"),
        (lambda: lk.imaging.estimate_noise([[np.nan]]), "image"),
        (lambda: lk.imaging.estimate_noise([[0, 1, 1]]), "FlipNoise"),
    ],
)
def test_bad_input(call, words):
    with pytest.raises(ValueError, match=words):
        call()
