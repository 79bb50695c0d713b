"""Object recognition, beside scikit-image; and tempering, beside the plain sampler."""

import time
from collections.abc import Callable
from itertools import product
from typing import Any

import numpy as np

import lecturekit as lk
from benchmarks.measure import Figure, best_time, need_module, peak_megabytes

DISC = lk.objects.Disc(4)
PRIOR = lk.objects.Strauss(np.log(0.0025), np.log(0.25))


def _scene(seed: int, side: int = 98, n: int = 20, sd: float = 50, overlap: bool = False) -> Any:
    rng, noise = np.random.default_rng(seed), lk.imaging.GaussianNoise((100, 150), sd)
    truth = lk.objects.simulate_scene((side, side), DISC, n, overlap=overlap, inside=True, rng=rng)
    image = noise.simulate(lk.objects.silhouette(truth, DISC), rng=rng).values
    return image, noise, truth


def _problem(image: Any, noise: Any) -> Any:
    return lk.objects.Recognition(image, DISC, noise, prior=PRIOR)


def objects_anneal() -> Figure:
    image, noise, truth = _scene(1)
    seconds, found = best_time(lambda: _problem(image, noise).anneal(rng=1, progress=False))
    assert min(lk.objects.match(found, truth).values()) >= 0.9
    return Figure("Annealing 20 discs in 98 x 98 pixels", seconds, "s", 1)


def _find_5000() -> float:
    image, noise, truth = _scene(1, 2048, 5000)
    _problem(image[:9, :9], noise).steepest_ascent()  # compiles
    start = time.process_time()
    found = _problem(image, noise).steepest_ascent(progress=False)
    seconds = time.process_time() - start
    assert min(lk.objects.match(found, truth).values()) >= 0.95
    return seconds


def objects_5000() -> Figure:
    return Figure("Steepest ascent, 5,000 discs in 2048 x 2048 pixels", _find_5000(), "s", 10)


def objects_5000_memory() -> Figure:
    code = "from benchmarks.objects import _find_5000; _find_5000()"
    return Figure("Peak memory of a process that finds them", peak_megabytes(code), "MB", 1000)


def objects_event_cost() -> Figure:
    costs = []
    for side in (128, 2048):
        image, noise, _ = _scene(1, side, side**2 // 1000)
        chain, events = _problem(image, noise).chain(rng=1), 0
        start = time.process_time()
        while events < 30_000:
            events += sum(map(len, chain.events(chain.time + 1)))
        costs.append((time.process_time() - start) / events)
    what = "Cost of an event in 2048 x 2048 pixels, against 128 x 128"
    return Figure(what, costs[1] / costs[0], "times", np.log(2048) / np.log(128))


def _blobs(image: Any, sigma: float, threshold: float) -> Any:
    from skimage.feature import blob_log

    return blob_log((image - 100) / 50, sigma, sigma, 1, threshold)[:, 1::-1]


def _circles(image: Any, sigma: float, edge: float, threshold: float) -> Any:
    from skimage.feature import canny
    from skimage.transform import hough_circle, hough_circle_peaks

    votes = hough_circle(canny((image - 100) / 50, sigma, edge / 2, edge), [4])
    return np.column_stack(hough_circle_peaks(votes, [4], 4, 4, threshold)[1:3])


def _score(find: Any, settings: tuple[float, ...], scenes: list[Any]) -> tuple[float, ...]:
    """F1, precision, recall, and the seconds for a scene."""
    start = time.process_time()
    found = [find(image, *settings) for image, _, _ in scenes]
    seconds = (time.process_time() - start) / len(scenes)
    scores = [lk.objects.match(f, scene[2]) for f, scene in zip(found, scenes, strict=True)]
    precision, recall = np.mean([list(score.values()) for score in scores], axis=0)
    return 2 * precision * recall / max(precision + recall, 1e-9), precision, recall, seconds


def _accuracy(sd: float, n: int, overlap: bool) -> Figure:
    """The peers get the best settings of a grid, chosen on other scenes of the same kind."""
    need_module("skimage")
    scenes = [_scene(seed, n=n, sd=sd, overlap=overlap) for seed in range(35)]
    tuning, scenes, noise = scenes[:5], scenes[5:], scenes[0][1]
    _problem(tuning[0][0], noise).anneal(rng=1)  # compiles
    rows = {"annealing": _score(lambda image: _problem(image, noise).anneal(rng=1), (), scenes)}
    peers = {
        "blob_log": (_blobs, product((2, 2.4, 2.8, 3.2, 3.6), np.arange(0.2, 0.75, 0.05))),
        "hough_circle": (_circles, product((1.5, 2, 2.5), (0.4, 0.7, 1, 1.3), (0.3, 0.4, 0.5))),
    }
    for name, (find, grid) in peers.items():
        best = max((_score(find, settings, tuning)[0], settings) for settings in grid)[1]
        rows[name] = _score(find, best, scenes)
    details = "; ".join(
        f"{name} {precision:.3f}, {recall:.3f}, {1e3 * seconds:.1f} ms"
        for name, (_, precision, recall, seconds) in rows.items()
    )
    what = f"{n} discs {'that may overlap' if overlap else 'apart'}, sd {sd:g}"
    lead = rows["annealing"][0] - max(rows[name][0] for name in peers)
    what = f"{what} (precision, recall, time: {details}), lead over the better peer"
    return Figure(what, lead, "in F1", 0, at_least=True)


def objects_accuracy_mild() -> Figure:
    return _accuracy(25, 20, False)


def objects_accuracy_noisy() -> Figure:
    return _accuracy(50, 20, False)


def objects_accuracy_very_noisy() -> Figure:
    return _accuracy(80, 20, False)


def objects_accuracy_overlapping() -> Figure:
    return _accuracy(50, 50, True)


def tempering_packed_discs() -> Figure:
    """Five discs on a torus lock into a lattice or its mirror image, which are equally likely."""
    square = lk.Window.rectangle((0, 1), (0, 1))

    def chain(beta: float, start: Any, rng: Any) -> Any:
        model = lk.gibbs.HardCore(beta, 0.41)
        return model.chain(square, start=start, periodic=True, moves=0.5, rng=rng)

    def share(sampler: Any, steps: int) -> float:
        sampler.advance(steps)
        seen, end = [], time.process_time() + 0.7
        while time.process_time() < end:
            sampler.advance(steps)
            xy = sampler.state.xy
            seen.append(((((xy - xy[:, None] + 0.5) % 1 - 0.5) @ [1, 1j]) ** 4).imag.sum() > 0)
        return float(np.mean(seen))

    ladder = lk.mcmc.Ladder([1e4, 1e5, 1e8], chain, lambda beta, x: len(x) * np.log(beta))
    tempered = np.array([share(ladder.parallel_tempering(steps=1000, rng=s), 5) for s in range(10)])
    plain = np.array([share(chain(1e8, None, s), 15_000) for s in range(10)])
    assert abs(tempered.mean() - 0.5) < 6 * tempered.std(ddof=1) / np.sqrt(10)
    gain = np.mean((plain - 0.5) ** 2) / np.mean((tempered - 0.5) ** 2)
    what = "Five packed discs, equal time: squared error of the plain sampler over tempering's"
    return Figure(what, float(gain), "times", 1, at_least=True)


ROWS: list[Callable[[], object]] = [
    objects_anneal,
    objects_5000,
    objects_5000_memory,
    objects_event_cost,
    objects_accuracy_mild,
    objects_accuracy_noisy,
    objects_accuracy_very_noisy,
    objects_accuracy_overlapping,
    tempering_packed_discs,
]
