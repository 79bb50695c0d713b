"""Searches and annealing: modes, local maxima, and how many objects they get right."""

import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy import ndimage

import lecturekit as lk
from tests.helpers import interrupt_after
from tests.objects import brute
from tests.objects.brute import LOPSIDED, NOISES, PRIORS


@pytest.mark.parametrize("blur", [None, LOPSIDED], ids=["sharp", "blurred"])
@pytest.mark.parametrize("prior", PRIORS)
def test_searches_end_at_local_maxima_and_annealing_at_the_mode(prior, blur):
    problem = brute.tiny(prior=prior, blur=blur, variants=2)
    objects, present, heights = brute.enumerated(problem)
    flips = 1 << np.arange(len(objects))
    state, path = 0, []
    while heights[state ^ flips].max() > heights[state] + 1e-7:
        state ^= flips[heights[state ^ flips].argmax()]
        path.append(heights[state])
    np.testing.assert_allclose(
        problem.steepest_ascent(shifts=False, history=True)[1].log_posterior, path
    )
    start = brute.scene_of(problem, objects[[0, 4]])
    for search in (problem.icm, problem.steepest_ascent):
        for threshold in (0, 0.3):
            scene, history = search(threshold=threshold, start=start, history=True)
            found = (brute.objects_of(problem, scene)[:, None] == objects).all(axis=2).any(axis=0)
            rises = np.diff(history.log_posterior, prepend=heights[1 + 16])
            assert (rises > threshold).all()
            for row, height in zip(present, heights, strict=True):
                changed = objects[row != found]
                shift = len(changed) == 2 and row.sum() == found.sum()
                if len(changed) == 1 or (shift and np.ptp(changed, axis=0).max() == 1):
                    assert height <= heights[found @ flips] + threshold + 1e-6
    slow = lk.mcmc.geometric_schedule(1, 0.8, 12)
    best = max(problem.log_posterior(problem.anneal(schedule=slow, rng=s)) for s in range(5))
    assert best == pytest.approx(heights.max())


def test_precision_and_recall_on_scenes_like_the_papers():
    scores, gaps = [], []
    for seed in range(160):
        problem, truth = brute.like_the_paper(seed)
        scenes = problem.anneal(rng=seed), problem.steepest_ascent()
        scores.append([list(lk.objects.match(scene, truth).values()) for scene in scenes])
        gaps.append(problem.log_posterior(scenes[0]) - problem.log_posterior(scenes[1]))
    assert np.mean(scores, axis=0).min() >= 0.97
    assert np.mean(gaps) >= 0


def test_the_prior_cures_multiple_response():
    problem, truth = brute.like_the_paper(0)
    likeliest = brute.like_the_paper(0, prior=None)[0].steepest_ascent()
    assert len(likeliest) > len(truth) == len(problem.steepest_ascent())


@pytest.mark.parametrize(
    "shape",
    [
        lk.objects.Disc(range(8, 14)),
        lk.objects.Ellipse(12, 6, range(0, 180, 30)),
        lk.objects.Rectangle(22, 10, range(0, 180, 30)),
    ],
    ids=["discs", "ellipses", "rectangles"],
)
def test_sizes_and_angles_are_recovered(shape):
    noise = lk.imaging.GaussianNoise((0, 1), 0.4)
    # Well apart: two objects that touch can trap any search that only climbs.
    xy = [(20, 21), (63, 25), (118, 30), (33, 90), (80, 77), (144, 101)]
    truth = lk.PointPattern(xy, lk.Window.rectangle((-0.5, 149.5), (-0.5, 119.5)), shape.variants)
    image = noise.simulate(lk.objects.silhouette(truth, shape), rng=2)
    problem = lk.objects.Recognition(image, shape, noise, prior=lk.objects.HardObjects(-20))
    for scene in (problem.coarse_to_fine(), problem.steepest_ascent()):
        found, wanted = (set(map(tuple, brute.objects_of(problem, s))) for s in (scene, truth))
        assert found == wanted


def test_the_24_coins():
    photograph = pytest.importorskip("skimage.data").coins().astype(float)
    background = ndimage.grey_opening(ndimage.gaussian_filter(photograph, 2), 75)
    image = photograph - ndimage.gaussian_filter(background, 20)
    noise, shape = lk.imaging.estimate_noise(image), lk.objects.Disc(range(16, 34))
    problem = lk.objects.Recognition(image, shape, noise, prior=lk.objects.Strauss(-500, -1000))
    # Another way to the coins: the large connected regions of the thresholded picture.
    bright = ndimage.binary_opening(ndimage.binary_fill_holes(image > 45), iterations=5)
    regions, count = ndimage.label(bright)
    assert count == 24
    for scene in (problem.steepest_ascent(), problem.coarse_to_fine()):
        x, y = scene.xy.astype(int).T
        assert sorted(regions[y, x]) == list(range(1, 25))
        assert lk.imaging.misclassification_rate(lk.objects.silhouette(scene, shape), bright) < 0.05


def test_annealing_history():
    problem, truth = brute.like_the_paper(2)
    schedule = lk.mcmc.logarithmic_schedule(4, 5)
    options = {"schedule": schedule, "duration": 2, "polish": False, "rng": 1}
    scene, history = problem.anneal(history=True, truth=truth, **options)
    np.testing.assert_array_equal(scene.xy, problem.anneal(**options).xy)
    np.testing.assert_allclose(history.temperature, schedule.repeat(10))
    last = history.isel(time=-1)
    assert (last.time, last["count"]) == (10, len(scene))
    assert last.log_posterior == pytest.approx(problem.log_posterior(scene))
    shapes = (lk.objects.silhouette(each, problem.shape) for each in (scene, truth))
    assert last.distance == lk.imaging.delta_distance(*shapes)


def test_results_are_drawn_and_inputs_left_alone():
    problem, truth = brute.like_the_paper(2)
    image = problem.image.copy()
    again = lk.objects.Recognition(image, problem.shape, problem.noise, prior=problem.prior)
    results = [again.hough(), again.summarize(duration=5, rng=1), *again.icm(history=True)]
    for result in [*results, again.anneal(history=True, truth=truth, rng=1)[1]]:
        assert lk.plot(result, ax=Figure().subplots()).has_data()
    np.testing.assert_array_equal(image, problem.image)


def test_a_chain_goes_on_after_the_stop_button():
    problem = brute.like_the_paper(0)[0]
    chain = problem.chain(temperature=2, rng=1)
    with pytest.raises(KeyboardInterrupt), interrupt_after(0.2):
        chain.advance(10**9)
    chain.advance(1)
    assert chain.statistics()["log_posterior"] == pytest.approx(problem.log_posterior(chain.state))


def test_a_picture_that_allows_nothing():
    problem = lk.objects.Recognition(np.zeros((9, 9)), lk.objects.Disc(2), NOISES["one-sided"])
    for search in (problem.icm, problem.steepest_ascent, problem.anneal, problem.coarse_to_fine):
        assert len(search()) == 0
    assert problem.summarize(rng=1).probability.values.tolist() == [pytest.approx(1)]


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda p: lk.objects.Disc(0), "radius"),
        (lambda p: lk.objects.Disc([]), "radius"),
        (lambda p: lk.objects.Template(np.zeros((3, 3))), "true pixel"),
        (lambda p: lk.objects.Strauss(-1, 0.25), "logarithm"),
        (lambda p: lk.objects.Strauss(np.nan, -1), "log_beta"),
        (lambda p: lk.objects.Recognition(np.ones((0, 3)), p.shape, p.noise), "image"),
        (lambda p: lk.objects.Recognition([[np.inf]], p.shape, p.noise), "image"),
        (lambda p: lk.objects.Recognition([[1e200]], p.shape, p.noise).icm(), "image"),
        (lambda p: lk.objects.Recognition(p.image, 4, p.noise), "shape"),
        (lambda p: lk.objects.Recognition(p.image, p.shape, p.noise, centers=[[1]]), "centers"),
        (lambda p: lk.objects.simulate_scene((9, 9), lk.objects.Disc(4), 30), "room"),
        (lambda p: lk.objects.exact_law(brute.like_the_paper(0)[0]), "at most"),
        (lambda p: p.chain(birth_power=1.5), "birth_power must"),
        (lambda p: p.chain(temperature=0), "temperature"),
        (lambda p: p.chain(start=brute.scene_of(p, [(0, 7, 7), (0, 8, 7)])), "impossible"),
        (lambda p: p.icm(threshold=-1), "threshold"),
        (lambda p: p.anneal(schedule=[]), "schedule"),
        (lambda p: p.log_posterior([[1, 1]]), "scene"),
        (lambda p: p.summarize(region=np.ones((2, 2))), "region"),
    ],
)
def test_bad_input(call, words):
    with pytest.raises((ValueError, TypeError), match=words):
        call(brute.tiny(prior="hard"))
