"""Restoration and component fields."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import ndimage

import lecturekit as lk
from benchmarks.measure import Figure, Ratio, best_time, in_turns, peak_megabytes

PENALIZED = lk.mrf.PenalizedIsing(0.483, 17)
PRIOR = lk.mrf.Ising(0.483, boundary="free")
NOISE = lk.imaging.GaussianNoise((0, 1), 1.25**0.5)


def _settled(side: int) -> Any:
    """From noise, a large image takes long to grow its components: start from tiles."""
    tile = PENALIZED.simulate((128, 128), sweeps=500, rng=1, progress=False).values
    chain: Any = PENALIZED.chain((side, side), start=np.tile(tile, (side // 128,) * 2), rng=1)
    chain.advance(100, progress=False)
    return chain


def _by_relabeling(ones: Any) -> float:
    """The log density of the penalized Ising model, from a fresh labeling."""
    unlike = np.count_nonzero(ones[1:] != ones[:-1]) + np.count_nonzero(ones[:, 1:] != ones[:, :-1])
    total = -PENALIZED.beta * 2 * (unlike + sum(ones.shape))
    for color in (ones, ~ones):
        areas = np.bincount(ndimage.label(color, np.ones((3, 3)))[0].ravel())[1:]
        total -= PENALIZED.gamma * np.sum(1 / areas)
    return float(total)


def _picture(side: int) -> tuple[Any, Any]:
    truth = ndimage.gaussian_filter(np.random.default_rng(1).normal(size=(side, side)), 8) > 0
    return truth, NOISE.simulate(truth, rng=2)


def penalized_ising_proposal() -> Ratio:
    chain = _settled(128)
    ones = chain.state.values > 0
    np.testing.assert_allclose(chain.statistics()["log_density"], _by_relabeling(ones))
    (ours, _), (theirs, _) = in_turns(
        lambda: chain.advance(50, progress=False),
        lambda: [_by_relabeling(ones) for _ in range(200)],
    )
    work = "A penalized Ising proposal, 128 x 128"
    return Ratio(work, "relabeling with scipy", ours / (50 * ones.size), theirs / 200, 200)


def penalized_ising_growth() -> Figure:
    small, large = _settled(128), _settled(512)
    (first, _), (second, _) = in_turns(
        lambda: small.advance(80, progress=False), lambda: large.advance(5, progress=False)
    )
    found = large.statistics()["log_density"]
    np.testing.assert_allclose(found, _by_relabeling(large.state.values > 0))
    return Figure("That proposal on 512 x 512", second / first, "times the cost", 3)


def exact_map() -> Figure:
    _, picture = _picture(512)
    seconds, found = best_time(lambda: lk.mrf.restore(picture, PRIOR, NOISE, method="graph-cut"))
    annealed = lk.mrf.restore(picture, PRIOR, NOISE, method="anneal", rng=1, progress=False)
    exact, near = (lk.mrf.log_posterior(picture, x, PRIOR, NOISE) for x in (found, annealed))
    assert 0 <= exact - near < 0.01 * picture.size
    assert found.equals(lk.mrf.restore(picture, PRIOR, NOISE, start=found))
    return Figure("The exact MAP of 512 x 512, noise variance 1.25", seconds, "s", 1)


def _large(method: str, name: str, bound: float) -> Figure:
    truth, picture = _picture(2048)
    seconds, found = best_time(
        lambda: lk.mrf.restore(picture, PRIOR, NOISE, method=method, rng=1, progress=False), 1
    )
    assert np.mean((found > 0) != truth) < 0.6 * np.mean((picture > 0.5) != truth)
    return Figure(f"{name} of 2048 x 2048", seconds, "s", bound)


def restore_icm() -> Figure:
    return _large("icm", "ICM", 10)


def restore_anneal() -> Figure:
    return _large("anneal", "Annealing", 10)


def restore_memory() -> Figure:
    code = (
        "from benchmarks.restoration import NOISE, PRIOR, _picture, lk;"
        "lk.mrf.restore(_picture(2048)[1], PRIOR, NOISE, method='anneal', schedule=[1], sweeps=1)"
    )
    return Figure("Peak memory of a process that anneals it", peak_megabytes(code), "MB", 600)


ROWS: list[Callable[[], object]] = [
    penalized_ising_proposal,
    penalized_ising_growth,
    exact_map,
    restore_icm,
    restore_anneal,
    restore_memory,
]
