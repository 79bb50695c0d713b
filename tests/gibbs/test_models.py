"""Densities and conditional intensities against brute force, shapely and scipy."""

import pickle
from dataclasses import dataclass

import numpy as np
import pytest
from scipy.sparse.csgraph import connected_components
from scipy.spatial.distance import pdist

import lecturekit as lk
from tests.gibbs import models
from tests.gibbs.models import MODELS, gibbs, moved, plain_log_density
from tests.helpers import HOLED, SQUARE, uniform_pattern

both_boundaries = pytest.mark.parametrize("periodic", [False, True])
PINES = lk.datasets.swedishpines()


@both_boundaries
@pytest.mark.parametrize("name", MODELS)
def test_density_and_conditional_intensity(name, periodic):
    model = MODELS[name]
    pattern = model.simulate(SQUARE, n=20, periodic=periodic, steps=200, rng=1)
    whole = plain_log_density(model, pattern.xy, periodic)
    error = 1e-3 if hasattr(model, "eta") or name in ("quermass", "distance potential") else 1e-9
    assert model.log_density(pattern, periodic=periodic) == pytest.approx(whole, abs=error)
    places = np.array([[0.01, 0.98], [0.5, 0.4], pattern.xy[3]])
    logs = [plain_log_density(model, np.vstack([pattern.xy, u]), periodic) for u in places[:2]]
    logs.append(2 * whole - plain_log_density(model, np.delete(pattern.xy, 3, 0), periodic))
    found = model.conditional_intensity(places, pattern, periodic=periodic)
    np.testing.assert_allclose(found, np.exp(np.array(logs) - whole), rtol=error)


@both_boundaries
@pytest.mark.parametrize(("n", "radius"), [(1, 0.1), (40, 0.08), (60, 0.07), (30, 0.16)])
def test_union_of_discs_matches_shapely(n, radius, periodic):
    pattern = uniform_pattern(n, seed=n)
    found = gibbs.Quermass(1, radius).statistics(pattern, periodic=periodic)
    area, perimeter, euler = models.union_measures(pattern.xy, radius, periodic)
    assert [found["area"], found["perimeter"]] == pytest.approx([area, perimeter], rel=3e-4)
    assert found["euler"] == euler


@pytest.mark.parametrize("hole", [0, 0.08, 0.1, 0.12, 0.16])
def test_a_disc_in_a_crowd_matches_shapely(hole):
    """Most of the crowd is no Voronoi neighbor; without a hole the new disc is wholly covered."""
    crowd, center, model = SQUARE.sample(90, rng=1) * 0.4 + 0.3, [0.5, 0.5], gibbs.Quermass(1, 0.1)
    crowd = crowd[np.hypot(*(crowd - center).T) > hole]
    both = crowd, np.vstack([crowd, center])
    found = [list(model.statistics(lk.PointPattern(xy, SQUARE)).values())[1:] for xy in both]
    expected = [models.union_measures(xy, 0.1, False) for xy in both]
    np.testing.assert_allclose(found, expected, rtol=1e-4)


@both_boundaries
@pytest.mark.parametrize("n", [4, 9, 30, 150, 500])
def test_components_and_delaunay_edges_match_scipy(n, periodic):
    for seed, reach in enumerate([0.8, 1.2, 1.6, 9]):  # 1.2 is where the discs percolate
        pattern, radius = uniform_pattern(n, seed=seed), reach / np.sqrt(n)
        radius = min(radius, 0.25) if periodic else radius
        touching = models.distances(pattern.xy, pattern.xy, periodic) <= radius
        joins = gibbs.RandomCluster(1, 2, radius / 2).statistics(pattern, periodic=periodic)
        assert joins["joins"] == n - connected_components(touching)[0]
        edges = gibbs.DelaunayStrauss(1, 2, radius).statistics(pattern, periodic=periodic)
        assert edges["edges"] == models.delaunay_edges(pattern.xy, radius, periodic)


@pytest.mark.parametrize(("unit", "origin"), [(1, 0), (0.1, 0), (0.1, 5e6), (1e-7, 0), (1e5, 0)])
def test_ties_on_a_lattice_count_alike_everywhere(unit, origin):
    xy = np.random.default_rng(0).permutation(np.argwhere(np.ones((6, 6))))
    lattice = moved(lk.PointPattern(xy, lk.Window.rectangle((0, 6), (0, 6))), unit, origin)
    for model, name, expected in [
        (gibbs.Strauss(1, 0.5, unit), "pairs", 60),
        (gibbs.Saturation(1, 2, unit, 3), "saturated_neighbors", 32 * 3 + 4 * 2),
        (gibbs.Triplets(1, 1, 0.5, unit * 2**0.5), "triangles", 4 * 25),
        (gibbs.RandomCluster(1, 2, unit / 2), "joins", 35),
        (gibbs.DelaunayStrauss(1, 2, 9 * unit), "edges", 60),
        (gibbs.Quermass(1, unit / 2), "euler", 1 - 25),
        (gibbs.Quermass(1, unit * 0.5**0.5), "euler", 1),
        (gibbs.Quermass(1, unit), "euler", 1),
    ]:
        assert model.statistics(lattice)[name] == pytest.approx(expected, abs=1e-3), model


def test_repeated_points():
    once = uniform_pattern(25)
    twice = lk.PointPattern(np.vstack([once.xy[:8], once.xy]), SQUARE)
    for model, more in [
        (gibbs.Quermass(1, 0.1), {}),
        (gibbs.DelaunayStrauss(1, 2, 0.3), {}),
        (gibbs.RandomCluster(1, 2, 0.1), {"joins": 8}),
        (gibbs.AreaInteraction(1, 2, 0.1), {"overlap": 8}),
    ]:
        before, more = model.statistics(once), more | {"points": 8}
        expected = {name: value + more.get(name, 0) for name, value in before.items()}
        assert model.statistics(twice) == pytest.approx(expected)


@pytest.mark.parametrize("name", MODELS)
def test_empty_pattern_and_pickling(name):
    model, empty = pickle.loads(pickle.dumps(MODELS[name])), uniform_pattern(0)
    assert model == MODELS[name]
    assert model.log_density(empty) == 0
    assert not any(model.statistics(empty).values())
    assert model.conditional_intensity(np.empty((0, 2)), empty).shape == (0,)


def test_statistics_do_not_depend_on_the_factors():
    pairs = np.sum(pdist(PINES.xy) <= 7.1)
    assert gibbs.Strauss(1, 0, 7.1).statistics(PINES) == {"points": 71, "pairs": pairs}
    assert models.OwnStrauss(1, 0, 7.1).statistics(PINES)["gamma_statistic"] == pytest.approx(pairs)


def test_map_with_a_varying_activity():
    pattern, grid = uniform_pattern(30, HOLED), HOLED.grid((12, 14))
    found = gibbs.Strauss(lambda x, y: 9 * x + y, 0.5, 0.2).conditional_intensity(grid, pattern)
    x, y = np.meshgrid(grid.x, grid.y)
    close = models.distances(np.column_stack([x.ravel(), y.ravel()]), pattern.xy) <= 0.2
    expected = (9 * x + y) * 0.5 ** close.sum(axis=1).reshape(x.shape)
    np.testing.assert_allclose(found, np.where(grid, expected, np.nan))


@pytest.mark.parametrize(
    "model",
    [
        gibbs.Strauss(10, 1.1, 0.1),
        gibbs.Multiscale(10, (0.05, 0.1), (0.5, 2)),
        gibbs.DiggleGratton(10, -0.5, 0.1),
        gibbs.Triplets(10, 0.5, 1.1, 0.1),
        gibbs.Triplets(10, 1.1, 1, 0.1),
        gibbs.PairPotential(10, lambda r: -1.0, 0.1),
    ],
    ids=repr,
)
def test_no_density_is_refused_unless_the_count_is_fixed(model):
    for method in ("metropolis", "birth-death", "perfect"):
        with pytest.raises(ValueError, match=r"no density.*pile"):
            model.simulate(SQUARE, method=method)
    assert len(model.simulate(SQUARE, n=7, rng=0)) == 7


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: gibbs.Strauss(-1, 0.5, 1), "beta"),
        (lambda: gibbs.Strauss(1, -0.5, 1), "gamma"),
        (lambda: gibbs.Strauss(1, np.nan, 1), "gamma"),
        (lambda: gibbs.Strauss(1, 0.5, 0), "radius"),
        (lambda: gibbs.Strauss(1, "half", 1), "gamma"),
        (lambda: gibbs.StraussHardCore(1, 2, 1, 1), "hard_core"),
        (lambda: gibbs.Multiscale(1, (2, 1), (1, 1)), "radii"),
        (lambda: gibbs.Multiscale(1, (1, 2), (1,)), "gammas"),
        (lambda: gibbs.AreaInteraction(1, 0, 1), "eta"),
        (lambda: gibbs.RandomCluster(1, 0, 1), "gamma"),
        (lambda: gibbs.PairPotential(1, 3, 1), "potential"),
        (lambda: gibbs.StraussHardCore(1, 1, 7, 5).statistics(PINES), "forbids"),
        (lambda: MODELS["strauss"].log_density(PINES.xy), "pattern"),
        (lambda: MODELS["strauss"].conditional_intensity([[np.nan, 0]], PINES), "xy"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises((ValueError, TypeError), match=message):
        call()


def test_slips_in_a_model_of_ones_own():
    @dataclass(frozen=True)
    class Blank(gibbs.MarkovProcess):
        beta: float
        radius: float

    with pytest.raises(TypeError, match="log_interaction"):
        Blank(1, 1)
    with pytest.raises(ValueError, match="NaN"):
        models.OwnStrauss(100, -1, 0.2).simulate(SQUARE, rng=0)
    with pytest.raises(ValueError, match="no density"):
        models.Cone(100, -0.1, 2).simulate(SQUARE, rng=0)
    with pytest.raises(ValueError, match="rose"):
        models.Cone(100, -1, 0.2).simulate(SQUARE, method="perfect", rng=0)
