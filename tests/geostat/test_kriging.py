import tracemalloc
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from unittest import mock

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st

import lecturekit as lk
from lecturekit import geostat
from lecturekit.geostat import Exponential, Gaussian, Matern, Spherical, cross_validate, krige
from tests.helpers import HOLED, assert_mean, reference

MEUSE = lk.datasets.meuse()
ZINC, MODEL = np.log(MEUSE.zinc), Spherical(0.59, 897, nugget=0.05)
MIXED = Exponential(1, 0.4, 0.1, ratio=0.4, angle=30) + Matern(0.5, 0.1, smoothness=0.8)
KINDS = [{}, {"mean": 0.3}, {"trend": 1}, {"trend": 2}, {"drift": lambda x, y: np.sin(3 * x) * y}]


def scattered(seed, n=30):
    rng = np.random.default_rng(seed)
    return rng.random((n, 2)), rng.normal(size=n), rng.random((5, 2))


def plain_kriging(xy, z, model, place, mean=None, trend=0, drift=None):
    """The kriging equations, solved as they are written."""
    every = np.vstack([xy, place])
    x, y = every.T
    terms = [x**i * y**j for i in range(trend + 1) for j in range(trend + 1 - i)]
    terms = np.reshape(
        [] if mean is not None else terms + ([drift(x, y)] if drift else []), (-1, len(x))
    )
    c = model(x[:, None] - x, y[:, None] - y)
    left = np.block([[c[:-1, :-1], terms[:, :-1].T], [terms[:, :-1], np.zeros((len(terms),) * 2)]])
    right = np.r_[c[:-1, -1], terms[:, -1]]
    solution = np.linalg.solve(left, right)
    weights, known = solution[: len(z)], mean or 0
    return known + weights @ (z - known), model.sill - solution @ right, weights


@pytest.mark.parametrize("kind", ["simple", "ordinary", "nearest", "radius", "linear", "drift"])
def test_agrees_with_gstat(kind):
    table = reference("kriging_meuse").query("kind == @kind")
    options = {
        "simple": {"mean": 5.9},
        "nearest": {"neighbors": 20},
        "radius": {"radius": 600},
        "linear": {"trend": 1},
        "drift": {"drift": (np.sqrt(MEUSE.dist), np.sqrt(table.dist))},
    }
    result = krige(MEUSE[["x", "y"]], ZINC, MODEL, table[["x", "y"]], **options.get(kind, {}))
    for name in ("prediction", "variance"):
        np.testing.assert_allclose(result[name], table[name], rtol=1e-9)


def test_cross_validation_agrees_with_gstat():
    table, result = reference("cross_validation_meuse"), cross_validate(MEUSE, ZINC, MODEL)
    for name in ("prediction", "variance"):
        np.testing.assert_allclose(result[name], table[name], rtol=1e-9)


@pytest.mark.parametrize(
    "search", [{}, {"neighbors": 12}, {"radius": 0.6}, {"neighbors": 14, "radius": 0.55}]
)
@pytest.mark.parametrize("kind", KINDS)
def test_solves_the_kriging_equations(kind, search):
    xy, z, places = scattered(1, 50)
    result = krige(xy, z, MIXED, places, weights=True, **kind, **search)
    check = cross_validate(xy, z, MIXED, **kind, **search)
    for k, place in enumerate([*places, xy[7]]):
        distance = np.linalg.norm(xy - place, axis=1)
        near = np.argsort(distance)[int(k == 5) :][: search.get("neighbors")]
        near = near[distance[near] <= search.get("radius", np.inf)]
        prediction, variance, weights = plain_kriging(xy[near], z[near], MIXED, place, **kind)
        found = result.isel(place=k) if k < 5 else check.isel(sample=7)
        np.testing.assert_allclose(
            [found.prediction, found.variance], [prediction, variance], rtol=1e-8
        )
        if k < 5:
            np.testing.assert_allclose(found.weights, np.bincount(near, weights, 50), atol=1e-9)


@given(
    st.integers(0, 10**6), st.sampled_from([None, 9]), st.sampled_from([0, 0.2]), st.integers(0, 1)
)
def test_exact_at_the_data_with_weights_that_sum_to_one(seed, neighbors, nugget, trend):
    xy, z, places = scattered(seed)
    at = np.vstack([xy, xy + 1e-8, places])
    result = krige(
        xy, z, Exponential(1, 0.3, nugget), at, neighbors=neighbors, trend=trend, weights=True
    )
    assert np.array_equal(result.prediction[:30], z) and not result.variance[:30].any()
    np.testing.assert_allclose(result.weights.sum("sample"), 1)
    np.testing.assert_allclose(result.weights.values @ z, result.prediction, atol=1e-9)
    assert np.allclose(result.prediction[30:60], z, atol=1e-4) == (nugget == 0)


@given(
    st.sampled_from([1e-4, 0.3048, 1e4]),
    st.floats(-1e5, 1e5),
    st.sampled_from([{}, {"trend": 2}, {"neighbors": 6}, {"neighbors": 11, "trend": 1}]),
)
def test_origin_and_units_do_not_matter_even_with_tied_neighbors(unit, origin, options):
    xy, z = np.indices((6, 5)).reshape(2, -1).T * 1.0, scattered(2)[1]
    places = xy[:8] + 0.5
    plain = krige(xy, z, Exponential(1, 2, 0.1), places, **options)
    model = Exponential(1e6, 2 * unit, 1e5)
    moved = krige((xy + origin) * unit, 1e3 * z + 1e7, model, (places + origin) * unit, **options)
    np.testing.assert_allclose((moved.prediction - 1e7) / 1e3, plain.prediction, atol=1e-7)
    np.testing.assert_allclose(moved.variance / 1e6, plain.variance, rtol=1e-7)


@pytest.mark.parametrize("neighbors", [None, 10])
def test_the_two_readings_of_the_nugget_differ_by_it_away_from_the_data(neighbors):
    xy, z, places = scattered(3)
    at = np.vstack([places, xy[0], xy[0] + 1e-8])
    noisy, clean = (
        krige(xy, z, MIXED, at, neighbors=neighbors, noise_free=v) for v in (False, True)
    )
    np.testing.assert_allclose(clean.prediction[:5], noisy.prediction[:5])
    np.testing.assert_allclose(clean.variance[:5] + 0.1, noisy.variance[:5])
    assert clean.prediction[5].item() == pytest.approx(clean.prediction[6].item(), abs=1e-5)
    assert 0 < clean.variance[5] < 0.1


@pytest.mark.parametrize("search", [{}, {"radius": 5}])
def test_a_block_is_the_average_of_its_points_with_the_stated_error(search):
    xy, _, _ = scattered(4, 20)
    model, offsets = Matern(1, 0.15, 0.1), (np.indices((30, 30)).reshape(2, -1).T + 0.5) / 30 - 0.5
    inside = 0.5 + offsets * (0.3, 0.2)
    options = {"trend": 2, "weights": True, **search}
    block = krige(xy, xy[:, 0], model, [(0.5, 0.5)], block=(0.3, 0.2), block_points=12, **options)
    points = krige(xy, xy[:, 0], model, inside, **options)
    np.testing.assert_allclose(
        block.weights[0], points.weights.mean("place"), atol=2e-4
    )  # midpoint rule
    contrast = np.r_[block.weights[0], np.full(900, -1 / 900)]
    covariance = Matern(1, 0.15).matrix(np.vstack([xy, inside])) + np.diag(
        np.r_[[0.1] * 20, [0] * 900]
    )
    assert block.variance.item() == pytest.approx(contrast @ covariance @ contrast, rel=2e-3)


def test_a_grid_keeps_its_coordinates_and_its_outside_is_nan():
    xy, z, _ = scattered(5)
    grid = HOLED.grid((7, 9))
    cover = lk.Window.rectangle((-1, 2), (-1, 2)).grid((40, 40))
    raster = cover * 0 + cover.x**2
    for drift in (raster, (xy[:, 0] ** 2, grid * 0 + grid.x**2)):
        result = krige(xy, xr.DataArray(z), MIXED, grid.T, drift=drift)
        assert result.prediction.notnull().equals(grid)
    point = krige(xy, pd.Series(z), MIXED, [(grid.x[6], grid.y[2])], drift=lambda x, y: x**2)
    assert result.prediction[2, 6].item() == pytest.approx(point.prediction.item())


def test_places_without_enough_neighbors_get_nan_and_one_warning():
    xy, z, _ = scattered(6)
    for options, at in [
        ({"radius": 0.3}, [(9, 9), (0.5, 0.5), (8, 8)]),
        ({"neighbors": 2, "trend": 1}, [(0.5, 0.5)]),
    ]:
        with pytest.warns(UserWarning, match="no neighbor") as caught:
            result = krige(xy, z, MIXED, at, **options)
        assert len(caught) == 1
        assert result.variance.isnull().values.tolist() == [True, False, True][: len(at)]


@pytest.mark.parametrize("neighbors", [None, 3])
def test_repeated_locations_need_a_nugget(neighbors):
    xy, z = [(0, 0), (1, 0), (0, 1), (1, 0), (5, 5)], [1, 2, 3, 4, 0]
    with pytest.raises(ValueError, match=r"rows 1 and 3.*nugget, or average"):
        krige(xy, z, Exponential(1, 1), [(0.5, 0.5)], neighbors=neighbors)
    result = krige(xy, z, Exponential(1, 1, 0.2), [(1, 0), (0.9, 0)], neighbors=neighbors)
    assert result.prediction[0] == 3 and result.variance[1] > 0.2


@pytest.mark.parametrize("neighbors", [None, 30])
def test_a_gaussian_model_gives_no_wild_map_in_silence(neighbors):
    grid = lk.datasets.meuse_grid()
    with pytest.warns(UserWarning, match="add a nugget"):
        krige(MEUSE, ZINC, Gaussian(0.6, 350), grid, neighbors=neighbors)
    with pytest.raises(ValueError, match="Add a nugget"):
        krige(MEUSE, ZINC, Gaussian(0.6, 5000), grid, neighbors=neighbors)
    assert (
        krige(MEUSE, ZINC, Gaussian(0.6, 350, 0.1), grid, neighbors=neighbors).prediction.max() < 8
    )


def test_too_many_samples_are_refused_with_the_memory_and_the_way_out():
    xy, z, places = scattered(7, 100_000)
    with pytest.raises(ValueError, match=r"160 GB of memory.*neighbors="):
        krige(xy, z, MIXED, places)


def test_memory_does_not_grow_with_samples_times_places():
    xy, z, _ = scattered(8, 300)
    places = np.random.default_rng(8).random((150_000, 2))
    tracemalloc.start()
    krige(xy, z, Exponential(1, 0.2), places)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 8 * 300 * 150_000 / 3


def test_fill_holes_is_kriging_from_the_known_pixels():
    image = np.random.default_rng(9).normal(size=(6, 7))
    image[4:, 2:] = np.nan
    known, model = np.argwhere(~np.isnan(image))[:, ::-1], Exponential(1, 3)
    filled = geostat.fill_holes(image, model, neighbors=None)
    expected = plain_kriging(known, image[~np.isnan(image)], model, (3, 5))
    assert (filled.prediction[5, 3].item(), filled.variance[5, 3].item()) == pytest.approx(
        expected[:2]
    )
    assert np.array_equal(filled.prediction[:4], image[:4]) and not filled.variance[:4].any()


@pytest.mark.parametrize("neighbors", [None, 99])
@pytest.mark.parametrize("kind", KINDS[:3])
def test_conditional_draws_have_the_kriging_moments(kind, neighbors):
    xy, z, places = scattered(10, 15)
    at = np.vstack([places, places[0] + 0.03, xy[3]])
    fields = geostat.simulate_conditional(
        xy, z, MIXED, at, draws=20_000, neighbors=neighbors, rng=1, **kind
    )
    kriged = krige(xy, z, MIXED, at, weights=True, **kind)
    errors = fields.values - kriged.prediction.values
    assert_mean(errors, 0)
    assert_mean(errors**2, kriged.variance.values)
    contrasts = np.hstack([kriged.weights, -np.eye(7)])[[0, 5], :-1]
    assert_mean(
        errors[:, 0] * errors[:, 5],
        contrasts[0] @ MIXED.matrix(np.vstack([xy, at[:-1]])) @ contrasts[1],
    )


def test_sequential_draws_on_a_grid_have_the_models_roughness():
    grid, model = lk.Window.rectangle((0, 40), (0, 40)).grid((40, 40)), Exponential(1, 3)
    fields = geostat.simulate_conditional(
        [(99, 99)], [0], model, grid, mean=0, neighbors=32, draws=100, rng=2
    )
    assert_mean((fields.diff("x") ** 2 / 2).mean(("y", "x")), model.semivariance(1))


@pytest.mark.parametrize("pool", [ThreadPoolExecutor, ProcessPoolExecutor])
def test_sequential_draws_do_not_depend_on_the_executor(pool):
    xy, z, _ = scattered(11)
    problem, options = (xy, z, MIXED, HOLED.grid((150, 150))), {"neighbors": 6, "draws": 2}
    serial = geostat.simulate_conditional(*problem, rng=3, **options)
    with pool(2) as executor, mock.patch.object(executor, "submit", wraps=executor.submit) as used:
        shared = geostat.simulate_conditional(*problem, rng=3, executor=executor, **options)
    assert used.called and shared.identical(serial)


LINE = np.column_stack([np.arange(5.0)] * 2)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"values": [1, np.nan, 3, np.nan, 5]}, r"2 rows, first in row 1 \(then 3\)"),
        ({"values": pd.Series([1, 2, None, 4, 5], dtype="Int64")}, "row 2"),
        ({"values": [1, 2]}, "each of the 5 rows"),
        ({"trend": 1}, "singular.*on a line"),
        ({"trend": 2}, "6 terms, but there are only 5"),
        ({"drift": (np.ones(5), [1])}, "singular.*constant"),
        ({"drift": np.arange(5)}, "at the places too"),
        ({"drift": (np.arange(5), [1, 2])}, "each of the 1 places"),
        ({"mean": 0, "trend": 1}, "only one"),
        ({"covariance": Exponential}, "model with its parameters"),
        ({"neighbors": 0}, "at least 1"),
        ({"block": (1, 0)}, "above zero"),
        ({"at": HOLED}, "window.grid"),
    ],
)
def test_bad_input(options, message):
    with pytest.raises((ValueError, TypeError), match=message):
        krige(
            **{"xy": LINE, "values": np.arange(5), "covariance": MIXED, "at": [(1, 2)], **options}
        )
