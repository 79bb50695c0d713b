"""Square roots of a covariance, against the covariance itself at every lag of the grid."""

import numpy as np
import pytest
from scipy import fft

from lecturekit import geostat as gs
from lecturekit.cox._roots import Circulant, Dense, root_of

TILTED = {"ratio": 0.4, "angle": 30}
MODELS = [
    gs.Exponential(2, 0.02),
    gs.Exponential(2, 0.3),
    gs.Exponential(2, 5),
    gs.Exponential(1, 0.05, **TILTED),
    gs.Exponential(1, 3, **TILTED),
    gs.Gaussian(1, 0.1),
    gs.Gaussian(1, 0.15, **TILTED),
    gs.Gaussian(1, 8),
    gs.Spherical(1, 0.3),
    gs.Stable(1, 0.1),
    gs.Matern(1, 0.05),
    gs.CardinalSine(1, 0.1),
    gs.CardinalSine(1, 0.2, **TILTED),
    gs.Spherical(1, 0.4, **TILTED) + gs.Gaussian(0.5, 0.05),
    gs.Exponential(1, 4) + gs.Gaussian(0.5, 0.2, **TILTED),
]


def at_every_lag(model, shape, steps):
    """The lags in cells, and the covariance there."""
    rows, columns = np.meshgrid(*(np.arange(1 - side, side) for side in shape), indexing="ij")
    return rows, columns, model(columns * steps[1], rows * steps[0])


def column_of(root, cell):
    """The covariance of one cell with all."""
    unit = np.zeros(root.shape)
    unit[cell] = 1
    return root.field(root.transposed(unit))


@pytest.mark.parametrize("model", MODELS, ids=repr)
@pytest.mark.parametrize("shape", [(1, 1), (1, 9), (8, 1), (2, 2), (5, 8), (13, 7), (40, 33)])
def test_a_root_gives_the_covariance(model, shape):
    steps = 0.8 / shape[0], 1 / shape[1]
    root, (rows, columns) = root_of(model, shape, steps), np.indices(shape)
    for row, column in [(0, 0), (0, shape[1] - 1), (shape[0] // 2, shape[1] // 2)]:
        exact = model((columns - column) * steps[1], (rows - row) * steps[0])
        np.testing.assert_allclose(column_of(root, (row, column)), exact, atol=2e-4 * model.sill)


@pytest.mark.parametrize("torus", [(5, 5), (5, 6), (6, 5), (6, 8), (1, 5), (1, 6), (6, 1), (5, 2)])
def test_odd_and_even_tori_as_matrices(torus):
    shape, model = tuple((side + 1) // 2 for side in torus), gs.Exponential(1.5, 0.8, **TILTED)
    dy, dx = (fft.fftfreq(side) * side for side in torus)
    root = Circulant(shape, torus, np.sqrt(fft.rfft2(model(dx[None], dy[:, None])).real))
    matrix = np.array([root.field(unit).ravel() for unit in np.eye(root.size)])
    xy = np.indices(shape).reshape(2, -1).T[:, ::-1]
    np.testing.assert_allclose(matrix.T @ matrix, model.matrix(xy), atol=1e-12)
    image = np.random.default_rng(0).normal(size=shape)
    np.testing.assert_allclose(root.transposed(image), matrix @ image.ravel(), atol=1e-12)


def test_far_reaching_models_get_the_root_that_suits_them():
    grid = (64, 64), (1 / 64, 1 / 64)
    assert isinstance(root_of(gs.Exponential(1, 5), *grid), Circulant)
    assert root_of(gs.Gaussian(1, 5), *grid).size < 20
    sine = root_of(gs.CardinalSine(1, 0.04), *grid)
    assert isinstance(sine, Dense)
    exact = np.sinc(np.hypot(*np.indices((64, 64))) / 64 / 0.04 / np.pi)
    np.testing.assert_allclose(column_of(sine, (0, 0)), exact, atol=1e-4)


def test_what_is_no_covariance_is_refused():
    box = gs.Covariance.from_correlation(lambda u: 1.0 * (u < 1))
    with pytest.raises(ValueError, match="not positive definite"):
        root_of(box(1, 0.3), (12, 12), (0.1, 0.1))


@pytest.mark.parametrize("model", [MODELS[k] for k in (0, 1, 3, 5, 6, 8, 9, 10, 13)], ids=repr)
@pytest.mark.parametrize(
    ("shape", "steps"),
    [
        ((50, 64), (0.02, 0.02)),
        ((45, 9), (-0.03, 0.1)),
        ((3, 200), (0.01, 0.01)),
        ((1, 70), (1.0, 0.02)),
        ((70, 1), (0.02, 1.0)),
    ],
)
def test_the_embedding_is_right_at_every_lag(model, shape, steps):
    torus, root = model._embed(shape, steps)
    rows, columns, exact = at_every_lag(model, shape, steps)
    embedded = fft.irfft2(root**2, torus)[rows % torus[0], columns % torus[1]]
    np.testing.assert_allclose(embedded, exact, rtol=0, atol=1e-7 * model.sill)


def test_a_short_covariance_gets_a_tight_torus():
    assert gs.Spherical(1, 10)._embed((100, 100), (1.0, 1.0))[0] == (120, 120)
