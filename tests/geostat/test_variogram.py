"""Empirical variograms, and the two ways to fit a model."""

from itertools import product

import numpy as np
import pytest
import xarray as xr
from scipy import linalg, optimize, stats

import lecturekit as lk
from lecturekit import geostat
from lecturekit.geostat import (
    Exponential,
    Matern,
    Spherical,
    fit_likelihood,
    fit_variogram,
    variogram,
)
from tests.helpers import P_LIMIT, SQUARE, Z_LIMIT, assert_rate, reference

MEUSE = lk.datasets.meuse()
ZINC, EDGES = np.log(MEUSE.zinc), np.r_[0, np.arange(100.5, 1501, 100)]


def exact_variogram(model, directions=(0,)):
    h, turn = np.broadcast_arrays(np.linspace(0.03, 1, 20), np.radians(directions)[:, None])
    columns = {
        "distance": h,
        "semivariance": model.semivariance(h * np.cos(turn), h * np.sin(turn)),
        "pairs": 99 + 0 * h,
    }
    return xr.Dataset(
        {k: (("direction", "bin"), v) for k, v in columns.items()}, {"direction": list(directions)}
    )


def test_variogram_and_its_fit_agree_with_gstat():
    found, table = variogram(MEUSE, ZINC, EDGES), reference("variogram_meuse")
    for name in table:
        np.testing.assert_allclose(found[name], table[name], rtol=1e-9)
    gstat = {"variance": 0.590539, "scale": 937.942812, "nugget": 0.060159}
    assert fit_variogram(found, Spherical).estimate.to_dict() == pytest.approx(gstat, rel=0.02)


@pytest.mark.parametrize("edges", [np.arange(0.0, 13, 2), np.array([1, 2.5, 5, 13])])
@pytest.mark.parametrize("direction", [None, 0, 45, 110])
def test_agrees_with_the_definitions_on_a_grid_with_repeats(edges, direction):
    rng = np.random.default_rng(1)
    xy, drift = rng.integers(30, size=(400, 2)), rng.random(400)
    z = rng.normal(size=400) + xy[:, 0] + drift
    design = np.column_stack([np.ones(400), xy, drift])
    residuals = z - design @ np.linalg.lstsq(design, z)[0]
    i, j = np.triu_indices(400, 1)
    (dx, dy), change = (xy[i] - xy[j]).T, np.abs(residuals[i] - residuals[j])
    distance, off = (
        np.hypot(dx, dy),
        abs((np.degrees(np.arctan2(dy, dx)) - (direction or 0) + 90) % 180 - 90),
    )
    chosen = (off <= 45 + 1e-9) | (distance == 0) | (direction is None)
    which = np.searchsorted(edges, distance.clip(min=1e-9)) - 1
    groups = [change[chosen & (which == k)] for k in range(len(edges) - 1)]
    # In another unit, so that ties at the edges must survive rounding.
    options = {"direction": direction, "tolerance": 45, "trend": 1, "drift": drift}
    plain, robust = (
        variogram(xy * 0.1 + 7, z, edges * 0.1, estimator=e, **options)
        for e in ("matheron", "cressie")
    )
    assert plain.pairs.values.tolist() == [len(g) for g in groups]
    np.testing.assert_allclose(plain.semivariance, [np.mean(g**2) / 2 for g in groups])
    np.testing.assert_allclose(
        robust.semivariance, [np.mean(g**0.5) ** 4 / (0.914 + 0.988 / len(g)) for g in groups]
    )


def test_many_blocks_and_the_cloud_agree():
    rng = np.random.default_rng(2)
    xy, z = rng.random((30_000, 2)), rng.normal(size=30_000)
    cloud = geostat.variogram_cloud(xy, z, cutoff=0.03)
    binned = variogram(xy, z, [0, 0.03, 0.1]).isel(bin=0)
    assert binned.pairs == cloud.sizes["pair"]
    assert binned.semivariance.item() == pytest.approx(cloud.semivariance.mean().item())


def test_permutation_test_holds_its_level():
    rng, xy = np.random.default_rng(3), SQUARE.sample(40, rng=3)
    options = {"simulations": 9, "level": 0.2, "rng": rng}
    p_values = [
        geostat.variogram_envelope(xy, rng.exponential(size=40), **options).p_value
        for _ in range(400)
    ]
    assert_rate(np.sum(np.array(p_values) <= 0.2), 400, 0.2)


def test_image_covariance_by_definition_with_missing_pixels():
    image = np.random.default_rng(4).normal(size=(9, 12))
    image[2, 3:6] = np.nan
    found, x = geostat.image_covariance(image, lags=3), image - np.nanmean(image)
    assert found.along_x[2].item() == pytest.approx(np.nanmean(x[:, 2:] * x[:, :-2]))
    assert found.along_y[3].item() == pytest.approx(np.nanmean(x[3:] * x[:-3]))
    pairs = [x[1:] * x[:-1], x[:, 1:] * x[:, :-1], x[1:, 1:] * x[:-1, :-1], x[1:, :-1] * x[:-1, 1:]]
    ring = np.concatenate([p[~np.isnan(p)] for p in pairs])
    assert (found.isotropic[1].item(), found.pairs[1]) == (pytest.approx(ring.mean()), len(ring))
    assert geostat.image_covariance(lk.datasets.heather()).lag[1] == pytest.approx(0.1)
    assert fit_variogram(geostat.image_covariance(lk.datasets.heather()), Exponential).converged


@pytest.mark.parametrize(
    ("truth", "start", "options"),
    [
        (Spherical(2, 0.4, 0.3), Spherical, {}),
        (Matern(2e-8, 0.1, 1e-9, smoothness=0.9), Matern, {}),
        (geostat.Gaussian(5e6, 0.2, 1e6), geostat.Gaussian, {"fixed": {"nugget": 1e6}}),
        (Exponential(1, 0.3, 0.1, ratio=0.4, angle=150), Exponential, {"anisotropic": True}),
        (Spherical(1, 0.2, 0.1) + Spherical(2, 0.8), Spherical(1, 0.1) + Spherical(1, 0.5), {}),
        (
            (Wave := geostat.Covariance.from_correlation(lambda u: np.sin(u) / u))(1, 0.1, 0.2),
            Wave,
            {},
        ),
    ],
    ids=lambda value: getattr(value, "__name__", ""),
)
def test_least_squares_recovers_an_exact_curve(truth, start, options):
    fit = fit_variogram(exact_variogram(truth, (0, 45, 90, 135)), start, **options)
    assert fit.converged
    assert fit.model._parameters() == pytest.approx(truth._parameters(), rel=1e-4)


@pytest.mark.parametrize(
    ("model", "message"), [(Exponential(0, 1, 1), "no spatial"), (Exponential(1e4, 1e4), "no sill")]
)
def test_a_flat_or_ever_rising_variogram_does_not_converge(model, message):
    with pytest.warns(UserWarning, match=message):
        assert not fit_variogram(exact_variogram(model), Spherical).converged


@pytest.mark.parametrize("method", ["ml", "reml"])
def test_likelihood_fit_is_the_maximum_of_the_normal_density(method):
    xy = MEUSE[["x", "y"]].to_numpy(float)
    design = np.column_stack([np.ones(155), xy - xy.mean(axis=0)])
    contrasts = linalg.null_space(design.T)

    def height(p):
        c = Exponential(*np.abs(p)).matrix(xy)
        if method == "reml":
            return stats.multivariate_normal.logpdf(
                ZINC @ contrasts, cov=contrasts.T @ c @ contrasts
            ), None
        trend = np.linalg.solve(
            design.T @ np.linalg.solve(c, design), design.T @ np.linalg.solve(c, ZINC)
        )
        return stats.multivariate_normal.logpdf(ZINC, design @ trend, c), trend

    fit = fit_likelihood(MEUSE, ZINC, Exponential(1, 500), method=method, trend=1, fixed=["scale"])
    value, trend = height([fit.model.variance, 500, fit.model.nugget])
    assert fit.log_likelihood == pytest.approx(value)
    best = optimize.minimize(
        lambda p: -height([p[0], 500, p[1]])[0], [0.5, 0.1], method="Nelder-Mead"
    )
    assert fit.log_likelihood >= -best.fun - 1e-6
    if trend is not None:
        np.testing.assert_allclose(fit.estimate[["mean", "x", "y"]], trend)


@pytest.mark.parametrize("method", ["ml", "reml"])
def test_estimates_are_the_top_and_their_errors_the_expected_curvature(method):
    # Many scales across, and close pairs that show the nugget: where the errors are meant to hold.
    rng, truth = np.random.default_rng(5), Exponential(1, 0.05, 0.2)
    centers = SQUARE.sample(50, rng=rng)
    xy = np.vstack([centers + rng.normal(0, spread, (50, 2)) for spread in (0, 0.003, 0.03)])
    seen = linalg.null_space(np.ones((1, 150))) if method == "reml" else np.eye(150)

    def height(p, products):
        """The log likelihood; with the data's expected products, its expectation."""
        c = seen.T @ Exponential(*p).matrix(xy) @ seen
        return -(np.linalg.slogdet(c)[1] + np.trace(np.linalg.solve(c, products))) / 2

    for z in truth.simulate(xy, draws=3, rng=rng).values:
        fit = fit_likelihood(xy, z, Exponential, method=method)
        assert (abs(fit.estimate - [1, 0.05, 0.2, 0]) < Z_LIMIT * fit.stderr).all()
        top, errors, matrix = fit.estimate.values[:3], fit.stderr.values[:3], fit.model.matrix(xy)
        steps, left = np.diag(errors) / 1000, (z - fit.estimate["mean"]) @ seen
        observed, expected = np.outer(left, left), seen.T @ matrix @ seen
        # The slope, per standard error, is how many of those the estimate is from the top.
        slopes = [(height(top + h, observed) - height(top - h, observed)) * 500 for h in steps]
        np.testing.assert_allclose(slopes, 0, atol=1e-3)
        curvature = np.zeros((3, 3))
        for j, k, s, t in product(range(3), range(3), (1, -1), (1, -1)):
            curvature[j, k] -= s * t * height(top + s * steps[j] + t * steps[k], expected) / 4e-6
        np.testing.assert_allclose(np.diag(np.linalg.inv(curvature)), 1, rtol=1e-3)
        assert fit.stderr["mean"] == pytest.approx(np.linalg.inv(matrix).sum() ** -0.5)


def test_likelihood_finds_shape_and_anisotropy_and_ratio_tests_work():
    xy, truth = SQUARE.sample(200, rng=6), Exponential(1, 0.25, 0.02, ratio=0.25, angle=120)
    z = truth.simulate(xy, rng=6)
    fit, null = (fit_likelihood(xy, z, Exponential, anisotropic=v) for v in (True, False))
    within = abs(fit.estimate - [1, 0.25, 0.02, 0.25, 120, 0]) < 4.5 * fit.stderr
    assert all(name in fit.message for name in within.index[~within])  # flagged as at a bound
    at_truth = stats.multivariate_normal.logpdf(z, cov=truth.matrix(xy))
    assert 0 < 2 * (fit.log_likelihood - at_truth) < stats.chi2.isf(P_LIMIT, 6)
    assert lk.mcmc.likelihood_ratio_test(fit, null).p_value < 0.01
    assert (
        fit_likelihood(xy[:80], z[:80], Matern).log_likelihood
        >= fit_likelihood(xy[:80], z[:80], Exponential).log_likelihood - 1e-6
    )
    fits = [
        fit_likelihood(xy[:80], z[:80], truth, method="reml", trend=t, fixed=["scale"])
        for t in (1, 0)
    ]
    with pytest.raises(ValueError, match="same trend"):
        lk.mcmc.likelihood_ratio_test(*fits)


def test_constant_values_are_named():
    with pytest.warns(UserWarning, match="constant: every one is 7"):
        flat = variogram(MEUSE, np.full(155, 7))
    with pytest.raises(ValueError, match="constant"):
        fit_variogram(flat, Spherical)
    with pytest.raises(ValueError, match="constant"):
        fit_likelihood(MEUSE, MEUSE.x, Spherical, trend=1)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: variogram(MEUSE, ZINC, 15), "two or more increasing"),
        (lambda: variogram(MEUSE, ZINC, [0, 1]), "No pair"),
        (lambda: variogram(MEUSE[:1], ZINC[:1]), "at least 2"),
        (lambda: variogram(MEUSE, ZINC, direction=0, tolerance=0), "tolerance"),
        (lambda: fit_variogram(variogram(MEUSE, ZINC), "spherical"), "must be a class"),
        (lambda: fit_variogram(variogram(MEUSE, ZINC), Spherical, fixed={"range": 1}), "'scale'"),
        (lambda: fit_variogram(variogram(MEUSE, ZINC), Spherical, fixed=["nugget"]), "give values"),
        (lambda: fit_variogram(variogram(MEUSE, ZINC), Spherical, anisotropic=True), "direction="),
        (lambda: fit_variogram(variogram(MEUSE, ZINC, [0, 99, 999]), Spherical), "too few"),
        (lambda: geostat.image_covariance(np.ones(5)), "2-D"),
    ],
)
def test_bad_input(make, message):
    with pytest.raises((ValueError, TypeError), match=message):
        make()
