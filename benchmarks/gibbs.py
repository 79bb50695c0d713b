"""Markov point processes, beside spatstat."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

import lecturekit as lk
from benchmarks.measure import Figure, Ratio, best_time, in_r, in_spatstat, in_turns

SQUARE = lk.Window.rectangle((0, 1), (0, 1))


def _proposals(n: int, target: float, repeats: int) -> Ratio:
    """Both start in equilibrium, and one proposal in five is a move."""
    model = lk.gibbs.Strauss(1.7 * n, 0.3, 0.5 / n**0.5)
    start = model.simulate(SQUARE, rng=1)
    call = (
        f"rmh(rmhmodel(cif='strauss', par=list(beta={model.beta}, gamma=0.3, r={model.radius}),"
        " w=square(1)), start=list(x.start=X), verbose=FALSE,"
        " control=list(nrep=1e6, p=0.2, expand=1, periodic=FALSE))"
    )
    theirs, count = in_spatstat(start, call, "result$n", repeats)
    chain = model.chain(SQUARE, start=start, rng=2)
    ours, _ = best_time(lambda: chain.advance(10**6))
    assert abs(len(chain.state) - count[0]) < 5 * (2 * n) ** 0.5, "the counts differ"
    work = f"A million Strauss proposals, about {n:,} points"
    return Ratio(work, "spatstat rmh", ours, theirs, target)


def proposals_100() -> Ratio:
    return _proposals(100, 3, 3)


def proposals_10_000() -> Ratio:
    return _proposals(10_000, 80, 1)


def perfect_strauss() -> Ratio:
    model, call = (
        lk.gibbs.Strauss(100, 0.3, 0.05),
        "rStrauss(100, 0.3, 0.05, expand=FALSE, nsim=100)",
    )
    theirs, expected = in_r("spatstat", "", call, "sapply(result, npoints)", 3)
    ours, counts = best_time(
        lambda: [len(model.simulate(SQUARE, method="perfect", rng=seed)) for seed in range(100)]
    )
    error = np.sqrt((np.var(counts) + expected.var()) / 100)
    assert abs(np.mean(counts) - expected.mean()) < 5 * error, "the counts differ"
    return Ratio("100 perfect Strauss draws", "spatstat rStrauss", ours, theirs, 1)


def pseudolikelihood() -> Ratio:
    model = lk.gibbs.Strauss(7500, 0.3, 0.007)
    pattern = model.simulate(SQUARE, rng=1)
    call = "ppm(X, ~1, Strauss(0.007), nd=1024)"
    theirs, expected = in_spatstat(pattern, call, "exp(coef(result))", 1)
    ours, found = best_time(lambda: lk.gibbs.fit(pattern, model))
    np.testing.assert_allclose(found.estimate, expected, rtol=0.02)
    work = f"Strauss pseudolikelihood, {len(pattern):,} points"
    return Ratio(work, "spatstat ppm, nd=1024", ours, theirs, 20)


def _finite_range(n: int) -> list[Any]:
    """Models with about n points, each with a fixed number of neighbors."""
    gibbs, r = lk.gibbs, 0.5 / n**0.5
    return [
        gibbs.Strauss(1.5 * n, 0.3, r),
        gibbs.Multiscale(1.5 * n, (r / 2, r), (0.1, 0.5)),
        gibbs.DiggleGratton(1.5 * n, 1, r),
        gibbs.Saturation(0.7 * n, 1.3, r, 2),
        gibbs.Triplets(n, 1, 0.2, 1.5 * r),
        gibbs.AreaInteraction(0.7 * n, 3, 0.8 * r),
        gibbs.Quermass(n, 0.6 * r, euler=0.3),
        gibbs.DistancePotential(n, (r / 4, r / 2), (n, n / 2)),
    ]


def proposal_growth() -> Figure:
    growth = {}
    for small, large in zip(_finite_range(300), _finite_range(30_000), strict=True):
        chains = [model.chain(SQUARE, rng=1) for model in (small, large)]
        for chain in chains:
            chain.advance(400_000)
        times = in_turns(*(partial(chain.advance, 50_000) for chain in chains))
        growth[type(small).__name__] = times[1][0] / times[0][0]
    worst = max(growth, key=lambda name: growth[name])
    what = f"Cost of a proposal from 300 to 30,000 points, worst growth ({worst})"
    return Figure(what, growth[worst], "times", 2)


def amacrine_pair_potential() -> Figure:
    cells = lk.datasets.amacrine()
    on = cells[(cells.marks["type"] == "on").to_numpy()]
    runs = [best_time(partial(lk.gibbs.pair_potential, on, 120, rng=seed), 1) for seed in range(3)]
    assert np.ptp([found.interaction for _, found in runs], axis=0).max() < 0.05, "the seeds differ"
    slowest = max(seconds for seconds, _ in runs)
    return Figure("Pair potential of the amacrine cells, slowest of three seeds", slowest, "s", 5)


ROWS: list[Callable[[], object]] = [
    proposals_100,
    proposals_10_000,
    perfect_strauss,
    pseudolikelihood,
    proposal_growth,
    amacrine_pair_potential,
]
