"""Voronoi step functions, against shapely, numpy's determinant and the laws of their priors."""

import numpy as np
import pytest
import shapely
from scipy import spatial, stats

import lecturekit as lk
from lecturekit.mosaics import Voronoi, intensity, posterior
from lecturekit.mosaics._voronoi_moves import measure
from tests.helpers import (
    HOLED,
    SQUARE,
    WINDOWS,
    Z_LIMIT,
    assert_chain_mean,
    assert_counts,
    assert_mean,
    uniform_pattern,
)

PRIORS = ["hierarchical", "joint"]


def generators(xy, levels, window=SQUARE):
    left, bottom, right, top = window.bounds
    return lk.PointPattern(xy, lk.Window.rectangle((left, right), (bottom, top)), {"level": levels})


def laplacian(xy):
    """In the unit square, for a stack of patterns: two generators are neighbors if some stretch of
    their bisector is nearer to them than to any other, and inside."""
    n = xy.shape[1]
    near = np.zeros((len(xy), n, n))
    for i, j in zip(*np.triu_indices(n, 1), strict=True):
        middle, along = (xy[:, i] + xy[:, j]) / 2, (xy[:, i] - xy[:, j])[:, ::-1] * (1, -1)
        others = np.delete(xy, [i, j], axis=1)
        gaps = others - xy[:, [i]]
        room = (gaps * (others + xy[:, [i]] - 2 * middle[:, None])).sum(axis=2) / 2
        slopes = np.hstack([(gaps * along[:, None]).sum(axis=2), along, -along])
        ends = np.hstack([room, 1 - middle, middle]) / slopes
        low, high = np.where(slopes < 0, ends, -np.inf), np.where(slopes > 0, ends, np.inf)
        near[:, i, j] = near[:, j, i] = low.max(axis=1) < high.min(axis=1)
    return near.sum(axis=2)[..., None] * np.eye(n) - near


def counts_of(chain, draws, thin):
    counts = np.empty(draws, int)
    for k in range(draws):
        chain._step(thin)
        counts[k] = chain._mosaic.counts[0]
    return counts


@pytest.mark.parametrize("window", WINDOWS.values(), ids=WINDOWS)
def test_cells_and_the_determinant_after_many_moves(window):
    pattern, box = uniform_pattern(200, window), shapely.box(*window.bounds)
    start = generators([(0.1, 0.2)], [5.0], window)  # so that the arrays have to grow
    chain = posterior(pattern, Voronoi(80, 5, 0.7, 1.5), start=start, rng=1)
    chain.advance(4000)
    xy, levels = chain.state.xy, chain.state.marks["level"].to_numpy()
    assert len(xy) > 66
    diagram = shapely.voronoi_polygons(shapely.multipoints(xy), extend_to=box, ordered=True)
    cells = shapely.get_parts(diagram)
    near = (
        shapely.length(shapely.intersection(shapely.intersection(cells, cells[:, None]), box)) > 0
    )
    np.fill_diagonal(near, False)
    areas = shapely.area(shapely.intersection(cells, window.geometry))
    counts = np.array([shapely.contains_xy(cell, pattern.xy).sum() for cell in cells])
    gaps = (near * (levels - levels[:, None]) ** 2).sum(axis=1)
    found = [measure(chain._data, chain._mosaic, k) for k in range(len(xy))]
    np.testing.assert_allclose(
        found, np.c_[areas, counts, near.sum(1), near @ levels, gaps], atol=1e-10
    )
    matrix = np.diag(1 + 1.5 * near.sum(axis=1)) - 1.5 * near
    assert chain._mosaic.log_determinant[0] == pytest.approx(np.linalg.slogdet(matrix)[1])
    expected, numbers = areas @ np.exp(levels), chain.statistics()
    assert numbers["expected_points"] == pytest.approx(expected)
    assert numbers["log_likelihood"] == pytest.approx(counts @ levels - expected)
    field = chain.field((9, 11))
    for cell, level in zip(cells, levels, strict=True):
        inside = shapely.contains_xy(cell & window.geometry, *np.meshgrid(field.x, field.y))
        assert (field.values[inside] == level).all()


@pytest.mark.parametrize("side", [4, 5])
def test_on_a_lattice_cells_that_only_touch_are_no_neighbors(side):
    xy = (np.argwhere(np.ones((side, side))) + 0.5) / side
    corners = lk.PointPattern(np.argwhere(np.ones((9, 9))) / 8, SQUARE)
    chain = posterior(corners, Voronoi(20, 3, 1), start=generators(xy, np.ones(len(xy))), rng=1)
    path = 2 - 2 * np.cos(np.pi * np.arange(side) / side)  # the eigenvalues of a path's Laplacian
    assert chain._mosaic.log_determinant[0] == pytest.approx(np.log1p(path + path[:, None]).sum())
    if side == 4:  # points lie exactly on sides and corners, and each counts once
        assert chain.statistics()["log_likelihood"] == pytest.approx(81 - np.e)


def test_the_hierarchical_priors_count_is_poisson_but_never_zero():
    window = lk.Window.polygon([(0, 0), (2, 0), (0, 0.75)])  # its box has area 1.5
    counts = counts_of(Voronoi(2, 1, 0.5, 3).chain(window, rng=2), 24_000, 30)
    assert_chain_mean(counts, 3 / (1 - np.exp(-3)))
    chances = stats.poisson.pmf(np.arange(30), 3) * (np.arange(30) > 0)
    assert_counts(np.bincount(counts[::10], minlength=30), chances)


def test_the_joint_priors_count_agrees_with_importance_sampling_and_is_lower():
    rng, n, draws = np.random.default_rng(3), np.arange(1, 10), 2000
    weights = np.transpose(
        [np.linalg.det(np.eye(k) + laplacian(rng.random((draws, k, 2)))) ** -0.5 for k in n]
    ) * stats.poisson.pmf(n, 3)
    mean = weights.sum(axis=0) @ n / weights.sum()
    error = (weights @ (n - mean)).std() / np.sqrt(draws) / weights.sum(axis=1).mean()
    counts = counts_of(Voronoi(3, 1, 0.5, prior="joint").chain(SQUARE, rng=4), 24_000, 30)
    batches = counts.reshape(100, -1).mean(axis=1)
    assert abs(batches.mean() - mean) < Z_LIMIT * np.hypot(error, batches.std(ddof=1) / 10)
    assert mean < 0.7 * 3


@pytest.mark.parametrize("prior", PRIORS)
def test_given_the_generators_the_levels_are_the_autoregression(prior):
    chain, seen = Voronoi(6, 1, 0.5, 2, prior=prior).chain(SQUARE, rng=5), {}
    for k in range(6000):
        chain._step(30)
        mosaic, n = chain._mosaic, chain._mosaic.counts[0]
        seen.setdefault(n, []).append((k, mosaic.points.xy[:n].copy(), mosaic.levels[:n] - 1))
    excess, totals, spreads = np.empty((3, 6000))
    for n, rows in seen.items():
        k, xy, z = map(np.array, zip(*rows, strict=True))
        excess[k] = np.einsum("ki,kij,kj->k", z, np.eye(n) + 2 * laplacian(xy), z) / 0.25 - n
        totals[k], spreads[k] = z.sum(axis=1), ((xy - 0.5) ** 2).mean(axis=(1, 2))
    assert_chain_mean(excess, 0)
    assert_chain_mean(totals, 0)
    if prior == "hierarchical":
        assert_chain_mean(spreads, 1 / 12)


@pytest.mark.parametrize("prior", PRIORS)
def test_points_and_mosaic_drawn_in_turn_keep_the_joint_law(prior):
    """A mosaic from the prior, points from the mosaic, and some moves given the points: no summary
    of the two may drift."""
    model, rng, rows = Voronoi(5, 2.5, 1, 0.5, prior=prior), np.random.default_rng(6), []
    source = model.chain(HOLED, rng=rng)
    source.advance(2000)

    def summaries(chain, n):
        cells, level, expected, fit = chain.statistics().values()
        return np.array([cells, level, expected, fit, (n - expected) ** 2 / expected])

    for _ in range(600):
        source.advance(200)
        start = source.state
        rates = np.exp(start.marks["level"].to_numpy())
        xy = HOLED.sample(rng.poisson(HOLED.area * rates.max()), rng=rng)
        own = rates[spatial.distance.cdist(xy, start.xy).argmin(axis=1)]
        pattern = lk.PointPattern(xy[rng.random(len(xy)) * rates.max() < own], HOLED)
        chain = posterior(pattern, model, start=start, rng=rng)
        before = summaries(chain, len(pattern))
        chain._step(150)
        rows.append(summaries(chain, len(pattern)) - before)
    assert_mean(rows, 0)


def test_simulated_counts_have_the_lognormal_mean():
    rng, model = np.random.default_rng(7), Voronoi(4, 3, 0.5, 0)
    counts = [len(model.simulate(HOLED, rng=rng)) for _ in range(80)]
    assert_mean(counts, HOLED.area * np.exp(3 + 0.5**2 / 2))


def test_the_map_finds_a_step():
    rng = np.random.default_rng(8)
    xy = np.vstack([rng.random((400, 2)) * (0.5, 1), rng.random((40, 2)) * (0.5, 1) + (0.5, 0)])
    pattern = lk.PointPattern(xy, SQUARE)
    found = intensity(pattern, Voronoi(8, 5.5, 1.5), shape=(10, 10), thresholds=250, rng=rng)
    for side, n in ((found.intensity[:, :4], 400), (found.intensity[:, 6:], 40)):
        assert abs(side.mean() / 2 - n) < Z_LIMIT * np.sqrt(n)
    assert found.exceedance[:, :4].mean() > 0.95 and found.exceedance[:, 6:].mean() < 0.05
    assert lk.plot(found).images
    with pytest.warns(UserWarning, match="too noisy"):
        intensity(pattern, Voronoi(8, 5.5, 1.5), shape=(4, 4), draws=50, thin=1, rng=1)


@pytest.mark.parametrize("prior", PRIORS)
@pytest.mark.parametrize("n", [0, 1, 40])
def test_steps_origin_and_unit_change_nothing(prior, n):
    pattern = lk.PointPattern(np.repeat(HOLED.sample(n, rng=1), 2, axis=0), HOLED)
    window = lk.Window.from_shapely(shapely.transform(HOLED.geometry, lambda xy: 50 * xy + 1e5))
    whole, parts = (posterior(pattern, Voronoi(20, 3, 1, prior=prior), rng=9) for _ in range(2))
    model = Voronoi(20 / 2500, 3 - np.log(2500), 1, prior=prior)
    far = posterior(lk.PointPattern(50 * pattern.xy + 1e5, window), model, rng=9)
    for chain, steps in ((whole, 900), (parts, 1), (parts, 899), (far, 900)):
        chain.advance(steps)
    assert whole.statistics() == parts.statistics()
    np.testing.assert_allclose((far.state.xy - 1e5) / 50, whole.state.xy, atol=1e-9)
    np.testing.assert_allclose(far.field() + np.log(2500), whole.field(), atol=1e-7)


def test_the_start_is_left_alone():
    start = generators([(0, 0), (1, 1)], [1.0, 2.0])
    chain = Voronoi(5, 0, 1).chain(SQUARE, start=start, rng=1)
    chain.advance(100)
    assert start.xy.tolist() == [[0, 0], [1, 1]] and start.marks["level"].tolist() == [1, 2]
    assert isinstance(chain, lk.mcmc.Chain) and "100 steps" in repr(chain)


MODEL, PATTERN = Voronoi(5, 0, 1), uniform_pattern(5)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Voronoi(0, 0, 1), "cells"),
        (lambda: Voronoi(1, 1000, 1), "log intensity"),
        (lambda: Voronoi(1, 0, 1, -1), "smoothing"),
        (lambda: Voronoi(1, 0, 1, prior="flat"), "prior"),
        (lambda: Voronoi(1e12, 0, 1).chain(SQUARE), "Lower cells"),
        (lambda: Voronoi(1, 100, 1).simulate(SQUARE), "Lower the mean"),
        (lambda: MODEL.chain(SQUARE, start=PATTERN), "level"),
        (lambda: MODEL.chain(SQUARE, start=generators([(0, 0), (0, 0)], [1, 2])), "distinct"),
        (lambda: MODEL.chain(SQUARE, start=generators([(0, 0)], [np.nan])), "level"),
        (lambda: MODEL.chain(SQUARE, start=generators([(0, 0)], [800.0])), "log intensit"),
        (lambda: MODEL.chain(SQUARE, start=generators([(1.1, 1)], [0], HOLED)), "outside"),
        (lambda: posterior(PATTERN.xy, MODEL), "PointPattern"),
        (lambda: posterior(PATTERN, MODEL, lk.imaging.FlipNoise(0.1)), "noise"),
        (lambda: posterior(PATTERN, "Voronoi"), "prior"),
        (lambda: intensity(PATTERN, MODEL, draws=3), "draws"),
        (lambda: intensity(PATTERN, MODEL, thresholds=-1), "thresholds"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises((ValueError, TypeError), match=message):
        call()
