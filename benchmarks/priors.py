"""Texture priors, mosaics and gamma fields: the cost of a move as the size grows."""

import math
import time
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

import lecturekit as lk
from benchmarks.measure import Figure

NOISE = lk.imaging.GaussianNoise((0, 1), 0.7)

# A chain at some multiple of the chapter's size, the steps to time, and the moves in a step.
Case = tuple[Any, int, int]


def _lattice(model: Any, times: int) -> Case:
    side = round(128 * math.sqrt(times))
    return model.chain((side, side), rng=1), 20 // times, side**2


def _filters(times: int) -> Case:
    bank = lk.mrf.filter_bank()
    return _lattice(lk.mrf.FilterField(bank, [lambda r: 0.1 * np.abs(r)] * len(bank), 8), times)


def _morphological(times: int) -> Case:
    return _lattice(lk.mrf.MorphologicalField(1.0, np.ones((3, 3))), times)


def _double(times: int) -> Case:
    textures = [lk.mrf.Autonormal(0, 1, {offset: 0.4}) for offset in ((0, 1), (1, 0))]
    return _lattice(lk.mrf.DoubleField(0.4, textures), times)


def _pattern(times: int) -> lk.PointPattern:
    window = lk.Window.rectangle((0, math.sqrt(times)), (0, math.sqrt(times)))
    return lk.PointPattern(window.sample(500 * times, rng=1), window)


def _voronoi(prior: str, cells: float, times: int) -> Case:
    model = lk.mosaics.Voronoi(cells, math.log(500), 1, prior=prior)
    return lk.mosaics.posterior(_pattern(times), model, rng=1), 5000, 1


def _triangulation(times: int) -> Case:
    y, x = np.indices((round(64 * math.sqrt(times)),) * 2)
    picture = NOISE.simulate(np.sin(x / 7) * np.sin(y / 9) > 0.2, rng=1)
    prior = lk.mosaics.Triangulation(0.03, 0.5)
    return lk.mosaics.posterior(picture, prior, NOISE, rng=1), 100_000, 1


def _gamma(times: int) -> Case:
    model = lk.cox.GammaField(500, 50, 0.05)
    chain = lk.cox.posterior(_pattern(times), model, tune=0, rng=1, progress=False)
    return chain, 200 // times, 500 * times


def _check(chain: Any, times: int) -> None:
    """What the moves have kept up must agree with the data, or with a count from scratch."""
    found = chain.statistics()
    if "expected_points" in found:
        assert abs(found["expected_points"] - 500 * times) < 5 * math.sqrt(500 * times)
    elif "log_density" in found:
        np.testing.assert_allclose(found["log_density"], chain.model.log_density(chain.state))
    elif "faces" in found:
        sides = np.diff(chain.state.corners, axis=1)
        np.testing.assert_allclose(np.linalg.det(sides).sum() / 2, chain.image.size)
    else:  # the two textures mirror each other
        assert 0.3 < found["area_0"] / (found["area_0"] + found["area_1"]) < 0.7


def _growth(name: str, case: Callable[[int], Case], bound: float = 1.5) -> Figure:
    cases, best = [case(1), case(10)], [math.inf, math.inf]
    for _ in range(6):  # in turns; the first round compiles
        for k, (chain, steps, moves) in enumerate(cases):
            start = time.process_time()
            chain.advance(steps, progress=False)
            best[k] = min(best[k], 1e9 * (time.process_time() - start) / (steps * moves))
    _check(cases[0][0], 1)
    _check(cases[1][0], 10)
    what = f"{name}, {best[0]:,.0f} ns, and {best[1]:,.0f} ns at ten times the size"
    return Figure(what, best[1] / best[0], "times as long", bound)


def filter_field() -> Figure:
    return _growth("A pixel of a filter field (14 filters, 8 levels, 128 x 128)", _filters)


def morphological_field() -> Figure:
    return _growth("A pixel of a morphological field (3 x 3 element, 128 x 128)", _morphological)


def double_field() -> Figure:
    return _growth("A pixel of a double field (2 textures, 128 x 128)", _double)


def voronoi_joint() -> Figure:
    return _growth("A Voronoi move (joint prior, 500 points)", partial(_voronoi, "joint", 150))


def voronoi_hierarchical() -> Figure:
    # The exact determinant is not local: its banded factor takes n squared operations.
    case = partial(_voronoi, "hierarchical", 50)
    return _growth("A Voronoi move with the exact determinant (50 cells)", case, 100)


def triangulation() -> Figure:
    return _growth("A move of a triangulation (64 x 64 picture)", _triangulation)


def gamma_field() -> Figure:
    return _growth("A point's share of a gamma field's sweep (500 points)", _gamma)


ROWS: list[Callable[[], object]] = [
    filter_field,
    morphological_field,
    double_field,
    voronoi_joint,
    voronoi_hierarchical,
    triangulation,
    gamma_field,
]
