"""The models, and fields drawn from them."""

import numpy as np
import pytest
from scipy import special

import lecturekit as lk
from lecturekit import geostat
from lecturekit.geostat import (
    CardinalSine,
    Cauchy,
    Exponential,
    Gaussian,
    Matern,
    Spherical,
    Stable,
)
from tests.helpers import HOLED, SQUARE, assert_mean

U = np.array([0.01, 0.4, 1, 2.5])
Circular = geostat.Covariance.from_correlation(lambda u: np.exp(-u) * np.cos(u / 2))


def matern(nu):
    return 2 ** (1 - nu) / special.gamma(nu) * U**nu * special.kv(nu, U)


@pytest.mark.parametrize(
    ("model", "correlation"),
    [
        (Exponential(2, 3, 0.5), np.exp(-U)),
        (Gaussian(2, 3, 0.5), np.exp(-(U**2))),
        (Spherical(2, 3, 0.5), (1 - 1.5 * U + 0.5 * U**3) * (U < 1)),
        (Cauchy(2, 3, 0.5, decay=1.5), (1 + U**2) ** -1.5),
        (Stable(2, 3, 0.5), np.exp(-np.sqrt(U))),
        (CardinalSine(2, 3, 0.5), np.sin(U) / U),
        *[(Matern(2, 3, 0.5, smoothness=nu), matern(nu)) for nu in (0.2, 0.5, 1, 1.5, 2.5, 30)],
    ],
    ids=lambda value: repr(value) if callable(value) else "",
)
def test_formula_nugget_and_practical_range(model, correlation):
    np.testing.assert_allclose(model(3 * U), 2 * correlation, atol=1e-12)
    assert (model(0), model.semivariance(0), model.sill) == (2.5, 0, 2.5)
    assert model(1e-200) == pytest.approx(2)
    assert model(model.practical_range) == pytest.approx(0 if isinstance(model, Spherical) else 0.1)
    assert model.least_variance(SQUARE.sample(60, rng=1) * 10).variance >= 0.5 - 1e-9


def test_anisotropy_turns_from_x_toward_y():
    model, (cos, sin) = Exponential(1, 10, ratio=0.25, angle=30), (3**0.5 / 2, 0.5)
    assert [model(10), model(10 * cos, 10 * sin), model(-2.5 * sin, 2.5 * cos)] == pytest.approx(
        [np.exp(-1)] * 3
    )


def test_sums_add_and_have_one_nugget():
    first, second = Exponential(1, 2, 0.1), Spherical(3, 9, 0.2, ratio=0.5)
    total = first + second + first
    np.testing.assert_allclose(
        total([0, 1], [0, 2]), 2 * first([0, 1], [0, 2]) + second([0, 1], [0, 2])
    )
    assert (total.nugget, total.variance) == pytest.approx((0.4, 5))
    assert total(total.practical_range) == pytest.approx(0.25)
    assert geostat.CovarianceSum([first, second, first]) == total


def test_a_function_that_is_not_positive_definite_is_shown_up_and_refused(monkeypatch):
    monkeypatch.setattr("lecturekit.geostat._fields._MOST_CELLS", 2**16)  # give up sooner
    tent = geostat.Covariance.from_correlation(lambda u: np.maximum(1 - u, 0))(1, 2**0.5)
    xy = np.indices((8, 8)).reshape(2, -1).T
    least = tent.least_variance(xy)
    assert least.weight.values @ tent.matrix(xy) @ least.weight.values == pytest.approx(
        least.variance.item()
    )
    assert least.variance < 0 < tent.least_variance(xy[:8]).variance
    grid = lk.Window.rectangle((0, 8), (0, 8)).grid((8, 8))
    for call in (tent.simulate, lambda xy: geostat.krige(xy, xy[:, 0], tent, [(0.5, 0.5)])):
        with pytest.raises(ValueError, match="positive definite"):
            call(xy)
    with pytest.raises(ValueError, match=r"negative eigenvalues.*cholesky"):
        tent.simulate(grid)


@pytest.mark.parametrize("method", ["circulant", "cholesky"])
@pytest.mark.parametrize(
    "model",
    [
        Exponential(2, 0.3, 0.4),
        Gaussian(1, 0.9),
        Spherical(1, 0.9, ratio=0.4, angle=40) + Matern(1, 0.1),
        Circular(1, 0.2),
    ],
    ids=repr,
)
def test_fields_have_the_covariance(model, method):
    grid = lk.Window.rectangle((0, 1), (5, 6.5)).grid((5, 4))[::-1]
    fields = model.simulate(grid, draws=5000, method=method, rng=1).values.reshape(5000, -1)
    xy = np.stack(np.meshgrid(grid.x, grid.y), axis=-1).reshape(-1, 2)
    assert_mean(fields, 0)
    assert_mean(fields * fields[:, [0]], model.matrix(xy)[0])
    assert_mean(fields[:, 4:10] * fields[:, [3]], model.matrix(xy)[3, 4:10])


def test_a_field_is_nan_outside_its_window_and_repeats_with_its_seed():
    model, grid = Exponential(1, 0.2), HOLED.grid((20, 30))
    field = model.simulate(grid, rng=2)
    assert field.notnull().equals(grid) and field.identical(model.simulate(grid, rng=2))
    assert model.simulate(SQUARE.grid((1, 9))).shape == (1, 9)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Exponential(-1, 1), "variance must be at least 0"),
        (lambda: Exponential(1, 0), "scale must be above zero"),
        (lambda: Exponential(1, 1, ratio=2), "at most 1"),
        (lambda: Stable(1, 1, power=3), "at most 2"),
        (lambda: Matern(1, 1, smoothness=0), "above zero"),
        (
            lambda: geostat.Covariance.from_correlation(lambda u: 1 / u)(1, 1)(0.5),
            "between -1 and 1",
        ),
        (lambda: Exponential(1, 1).simulate([(0, 0)], method="circulant"), "needs a grid"),
        (lambda: Exponential(1, 1).simulate(np.zeros((10**6, 2))), "GB of memory"),
    ],
)
def test_bad_input(make, message):
    with pytest.raises((ValueError, TypeError), match=message):
        make()


@pytest.mark.parametrize("nu", [0.05, 0.3, 0.99, 1, 2, 3.7, 12, 30])
def test_the_matern_table_matches_the_bessel_function(nu):
    u = np.geomspace(1e-8 if nu > 1 else 1e-30, 600, 20_001)
    logs = (1 - nu) * np.log(2) - special.gammaln(nu) + nu * np.log(u) - u
    found = Matern(1, 1, smoothness=nu).correlation
    np.testing.assert_allclose(found(u), np.exp(logs + np.log(special.kve(nu, u))), rtol=1e-12)
    assert found(np.array([0, 1e3, 1e40])).tolist() == [1, 0, 0]
