"""The log posterior and the Hough transform, against their definitions."""

from itertools import product

import numpy as np
import pytest

import lecturekit as lk
from tests.objects import brute
from tests.objects.brute import HOOK, LOPSIDED, NOISES, PRIORS, SHAPES

SIZES = [(1, 1), (1, 19), (19, 1), (2, 3), (9, 17)]


@pytest.mark.parametrize("blur", [None, LOPSIDED], ids=["sharp", "blurred"])
@pytest.mark.parametrize(("noise", "prior"), list(product(NOISES, PRIORS)))
def test_log_posterior_at_any_positions(noise, prior, blur):
    rng = np.random.default_rng(1)
    for shape in SHAPES.values():
        problem = brute.noisy((11, 14), shape, NOISES[noise], PRIORS[prior], blur)
        for n in (0, 1, 2, 5):
            variants = rng.integers(len(shape.variants), size=n)
            objects = np.column_stack([variants, rng.uniform(-0.5, (13.5, 10.5), (n, 2))])
            found = problem.log_posterior(brute.scene_of(problem, objects))
            assert found == pytest.approx(brute.log_posterior(problem, objects), abs=1e-8)


@pytest.mark.parametrize("blur", [None, LOPSIDED], ids=["sharp", "blurred"])
@pytest.mark.parametrize("noise", NOISES)
def test_hough_is_a_log_likelihood_ratio(noise, blur):
    problem = brute.noisy((5, 9), SHAPES["templates"], NOISES[noise], None, blur)
    y, x = np.argwhere(problem.hough().values[1] > -np.inf)[7]
    scene = [(1, x, y)]
    expected = np.empty((2, 5, 9))
    for v, y, x in np.ndindex(expected.shape):
        expected[v, y, x] = brute.log_posterior(problem, [*scene, (v, x, y)])
    expected -= brute.log_posterior(problem, scene)
    np.testing.assert_allclose(problem.hough(brute.scene_of(problem, scene)), expected, atol=1e-9)


@pytest.mark.parametrize("blur", [None, LOPSIDED.T], ids=["sharp", "blurred"])
@pytest.mark.parametrize("size", SIZES, ids=str)
@pytest.mark.parametrize("name", [*SHAPES, "huge", "speck", "off-center"])
def test_running_log_posterior_on_odd_shapes(name, size, blur):
    more = {
        "huge": lk.objects.Disc(11),
        "speck": lk.objects.Disc(0.3),
        "off-center": lk.objects.Template(np.pad(HOOK, ((0, 8), (9, 0)))),
    }
    prior = lk.objects.OverlapArea(-0.02, -0.2) if size[0] % 2 else lk.objects.Strauss(-1, -1)
    problem = brute.noisy(size, (SHAPES | more)[name], NOISES["gaussian"], prior, blur)
    for method, steps in (("birth-death", 1), ("metropolis", 300)):
        chain = problem.chain(method=method, shifts=True, rng=1)
        chain.advance(steps)
        afresh = brute.log_posterior(problem, brute.objects_of(problem, chain.state))
        assert chain.statistics()["log_posterior"] == pytest.approx(afresh, abs=1e-7)
    assert problem.log_posterior(problem.coarse_to_fine()) >= 0
    assert problem.log_posterior(problem.icm()) >= 0


@pytest.mark.parametrize("prior", [name for name in PRIORS if name != "none"])
@pytest.mark.parametrize("blur", [None, "4-2-1"])
def test_running_log_posterior_after_thousands_of_changes(prior, blur):
    shape = lk.objects.Disc([1, 1.5])
    problem = brute.noisy((9, 12), shape, NOISES["gaussian"], PRIORS[prior], blur)
    process, changes = problem.chain(shifts=True, rng=2), 0
    while changes < 2000:
        changes += sum(map(len, process.events(process.time + 1)))
    free = problem.chain(method="metropolis", rng=2)
    free.advance(10_000)
    for chain in (process, free):
        afresh = brute.log_posterior(problem, brute.objects_of(problem, chain.state))
        assert chain.statistics()["log_posterior"] == pytest.approx(afresh, abs=1e-7)
        assert chain.statistics()["count"] == len(chain.state)


@pytest.mark.parametrize("shape", SHAPES.values(), ids=SHAPES)
def test_silhouette_and_erosion(shape):
    size, inner = (12, 15), (slice(brute.MARGIN, -brute.MARGIN),) * 2
    problem = brute.noisy(size, shape, NOISES["flip"], None)
    scene = lk.objects.simulate_scene(size, shape, 4, rng=3)
    masks = [
        brute.pixels(shape, size, int(v), x, y) for v, x, y in brute.objects_of(problem, scene)
    ]
    assert np.sum(masks, axis=0).max() == 1
    covered = lk.objects.silhouette(scene, shape)
    np.testing.assert_array_equal(covered, np.any(masks, axis=0)[inner])

    noise = lk.imaging.FlipNoise(0.2, one_sided=True)
    image = noise.simulate(covered, rng=4).values
    eroded = lk.objects.erode(image, shape)
    everything = np.ndindex(len(shape.variants), *size[::-1])
    fitting = {o for o in everything if image[brute.pixels(shape, size, *o)[inner]].all()}
    assert set(map(tuple, brute.objects_of(problem, eroded))) == fitting
    likeliest = lk.objects.Recognition(image, shape, noise).steepest_ascent()
    np.testing.assert_array_equal(*(lk.objects.silhouette(s, shape) for s in (eroded, likeliest)))


def test_the_units_of_brightness_do_not_matter():
    problem, _ = brute.like_the_paper(0)
    noise = lk.imaging.GaussianNoise((7 - 0.1, 7 - 0.15), 0.05)
    other = lk.objects.Recognition(
        7 - problem.image / 1e3, problem.shape, noise, prior=problem.prior
    )
    np.testing.assert_array_equal(problem.steepest_ascent().xy, other.steepest_ascent().xy)


def test_match_pairs_each_object_once_and_as_many_as_possible():
    found, truth = [[1, 0], [-1.5, 0], [-1.6, 0], [50, 0]], [[0, 0], [3, 0]]
    assert lk.objects.match(found, truth) == {"precision": 0.5, "recall": 1.0}
    assert lk.objects.match(np.empty((0, 2)), truth) == {"precision": 1.0, "recall": 0.0}
