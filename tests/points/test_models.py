"""Simulations against each model's theory."""

import numpy as np
import pytest
from scipy import integrate, stats
from scipy.spatial.distance import pdist

import lecturekit as lk
from lecturekit import points as pp
from tests.helpers import HOLED, SQUARE, assert_mean, uniform_pattern

R = np.array([0.02, 0.05, 0.08, 0.15])
MODELS = [
    pp.Thomas(20, 5, 0.04),
    pp.MaternCluster(15, 6, 0.07),
    pp.NeymanScott(50, 2, 0.01),
    pp.NeymanScott(30, stats.geom(0.3), 0.05),
    pp.MaternHardCore(150, 0.045, kind=1),
    pp.MaternHardCore(400, 0.045),
    pp.Thinned(pp.Thomas(20, 10, 0.04), 0.4),
    pp.Superposition([pp.Thomas(10, 5, 0.03), pp.MaternHardCore(90, 0.06), pp.Poisson(20)]),
    pp.Boolean(90, stats.expon(scale=0.02)),
]
RADII = stats.expon(scale=0.01)


def name_of(model):
    return type(model).__name__


@pytest.mark.parametrize("model", MODELS, ids=name_of)
def test_intensity_and_k_hold_up_to_the_edge(model):
    rng = np.random.default_rng(1)
    patterns = [model.simulate(HOLED, rng=rng) for _ in range(500)]
    assert_mean([p.intensity for p in patterns], model.mean_intensity)
    curves = [pp.k_function(p, R, intensity=model.mean_intensity).estimate for p in patterns]
    assert_mean(curves, model.k_function(R))


@pytest.mark.parametrize("model", MODELS, ids=name_of)
def test_pair_correlation_is_the_slope_of_k_and_a_seed_repeats(model):
    slope = (model.k_function(R + 1e-6) - model.k_function(R - 1e-6)) / 2e-6
    np.testing.assert_allclose(
        model.pair_correlation(R), slope / (2 * np.pi * R), rtol=1e-3, atol=1e-9
    )
    assert np.array_equal(model.simulate(SQUARE, rng=2).xy, model.simulate(SQUARE, rng=2).xy)


def test_parents_are_returned_and_some_lie_outside():
    model = pp.NeymanScott(40, 3, lambda rng, n: rng.uniform(-0.1, 0.1, (n, 2)), reach=0.1)
    offspring, parents = model.simulate(SQUARE, return_parents=True, rng=3)
    own = parents.xy[offspring.marks.parent]
    assert np.abs(offspring.xy - own).max() <= 0.1 and not SQUARE.contains(own).all()
    assert np.array_equal(offspring.xy, model.simulate(SQUARE, rng=3).xy)


def test_sequential_inhibition_is_the_plain_algorithm_and_says_when_it_jams():
    kept = []
    for offer in HOLED.sample(2 * 60 + 1000, rng=4):
        if len(kept) < 60 and all(np.hypot(*(offer - other)) >= 0.08 for other in kept):
            kept.append(offer)
    assert np.array_equal(pp.SequentialInhibition(60, 0.08).simulate(HOLED, rng=4).xy, kept)
    with pytest.warns(UserWarning, match="of 500 points found room"):
        assert pdist(pp.SequentialInhibition(500, 0.1).simulate(SQUARE, rng=4).xy).min() >= 0.1


@pytest.mark.parametrize(
    "model",
    [
        pp.ThinnedDiscs(1000, RADII, "equal"),
        pp.ThinnedDiscs(1000, RADII, "larger"),
        pp.ThinnedDiscs(1000, RADII, "random"),
        pp.ThinnedDiscs(1000, RADII, "random", pairwise=True),
        pp.ThinnedDiscs(600, stats.uniform(0, 0.04), lambda radius, u: u / (radius + 0.01)),
        pp.ThinnedDiscs(600, 0.02, lambda radius, u: u.round(), pairwise=True),
    ],
    ids=range(6),
)
def test_thinned_discs_have_their_intensity_and_radii_and_never_overlap(model):
    rng, at = np.random.default_rng(5), np.array([0.004, 0.012, 0.03, 9])
    patterns = [model.simulate(SQUARE, rng=rng) for _ in range(150)]
    counts = [(p.marks.radius.to_numpy()[:, None] <= at).sum(axis=0) for p in patterns]
    assert_mean(counts, model.mean_intensity * model.radius_distribution(at))
    radius, (i, j) = patterns[0].marks.radius.to_numpy(), np.triu_indices(len(patterns[0]), 1)
    assert (pdist(patterns[0].xy) >= radius[i] + radius[j]).all()


def test_disc_integrals_against_closed_forms():
    def rivals(r):
        return 1000 * np.pi * (r**2 + 0.02 * r + 2e-4)

    for weight, kept in [("equal", lambda a: np.exp(-a)), ("random", lambda a: -np.expm1(-a) / a)]:
        exact = (
            1000 * integrate.quad(lambda r, kept=kept: kept(rivals(r)) * RADII.pdf(r), 0, 0.5)[0]
        )
        assert pp.ThinnedDiscs(1000, RADII, weight).mean_intensity == pytest.approx(exact, rel=1e-4)


def test_a_boolean_model_covers_its_share_up_to_the_edge():
    model, grid, rng = (
        pp.Boolean(20, stats.expon(scale=0.07)),
        SQUARE.grid((12, 12)),
        np.random.default_rng(6),
    )
    images = np.array(
        [pp.render_discs(model.simulate(SQUARE, overhang=True, rng=rng), grid) for _ in range(500)]
    )
    assert_mean(images.mean(axis=(1, 2)), model.coverage)
    assert_mean(images[:, 0].mean(axis=1), model.coverage)


def test_spots_are_normal_densities_plus_noise():
    two = lk.PointPattern([(0.3, 0.6), (0.5, 0.5)], SQUARE, {"s": [2, 5]})
    shape, grid = np.array([[0.01, 0.004], [0.004, 0.003]]), SQUARE.grid((50, 60))[::-1]
    image = pp.render_spots(two, grid, covariance=shape, strength="s")
    pixels = np.stack(np.meshgrid(grid.x, grid.y), axis=-1)
    expected = sum(
        s * stats.multivariate_normal(c, shape).pdf(pixels)
        for s, c in zip([2, 5], two.xy, strict=True)
    )
    np.testing.assert_allclose(image, expected, atol=1e-5)
    noise = pp.render_spots(two, grid, sd=0.1, noise=3, rng=7) - pp.render_spots(two, grid, sd=0.1)
    assert_mean(noise.values.ravel() ** 2, 9)


def test_thinning_by_a_function_or_a_raster_and_superposition():
    raster = SQUARE.grid((1, 2)).copy(data=[[0.2, 0.8]])
    for probability in (raster, lambda x, y: np.where(x < 0.5, 0.2, 0.8)):
        model = pp.Thinned(pp.Uniform(100), probability)
        assert_mean(
            [np.bincount(model.simulate(SQUARE, rng=s).xy[:, 0] > 0.5) for s in range(200)],
            [10, 40],
        )
    both = pp.Superposition({"a": pp.Uniform(2), "b": pp.Uniform(3)}).simulate(SQUARE)
    assert both.marks["type"].tolist() == list("aabbb")
    assert len(pp.Superposition(pp.Uniform(n) for n in (2, 3)).simulate(SQUARE)) == 5


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: pp.Thomas(1e9, 1e6, 0.1).simulate(SQUARE), r"e\+15 points"),
        (lambda: pp.MaternHardCore(1e14, 0.1).simulate(SQUARE), r"e\+14 points"),
        (lambda: pp.Thomas(1, 1, 0), "sd must be above zero"),
        (lambda: pp.MaternHardCore(1, 1, kind=3), "one of 1, 2"),
        (lambda: pp.NeymanScott(1, 2.5, 0.1), "whole number"),
        (lambda: pp.NeymanScott(1, 2, lambda rng, n: 0), "give reach"),
        (
            lambda: pp.NeymanScott(99, 2, lambda rng, n: np.ones((n, 2)), reach=0.1).simulate(
                SQUARE
            ),
            "step of 1",
        ),
        (lambda: pp.Boolean(1, stats.norm()), "positive numbers"),
        (lambda: pp.Boolean(1, stats.pareto(1.5)), "finite variance"),
        (lambda: pp.ThinnedDiscs(1, 1, "largest"), "'larger'"),
        (lambda: pp.Superposition([]), "at least one"),
        (lambda: pp.ThinnedDiscs(1, 1).retention(-1), "radius must not"),
        (lambda: pp.thin(uniform_pattern(3), 2), "at most 1"),
        (lambda: pp.superpose([uniform_pattern(3), uniform_pattern(3, HOLED)]), "same window"),
        (lambda: pp.render_discs(uniform_pattern(3), (5, 5)), "no marks"),
        (lambda: pp.render_spots(uniform_pattern(3), (5, 5), sd=0), "above zero"),
    ],
)
def test_bad_input(make, message):
    with pytest.raises((ValueError, TypeError), match=message):
        make()


@pytest.mark.parametrize("kind", [1, 2])
def test_a_hard_core_from_a_crowd_of_mutual_neighbors(kind):
    xy = pp.MaternHardCore(2e5, 0.3, kind).simulate(SQUARE, rng=8).xy
    assert len(xy) == 0 if kind == 1 else pdist(xy).min() >= 0.3
