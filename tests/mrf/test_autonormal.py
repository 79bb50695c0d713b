from functools import cache
from types import SimpleNamespace

import numpy as np
import pytest
from scipy import optimize

import lecturekit as lk
from lecturekit.mrf import Autonormal
from tests.helpers import assert_chain_mean, assert_rate

WEIGHTS = {(0, 1): 0.22, (1, 0): -0.12, (1, -2): 0.1}


@cache
def adjacency(offset, shape, boundary):
    matrix = np.zeros(shape + shape)
    for site in np.ndindex(shape):
        a, b = np.add(site, offset) % shape if boundary == "periodic" else np.add(site, offset)
        if 0 <= a < shape[0] and 0 <= b < shape[1]:
            matrix[site][a, b] += 1
            matrix[a, b][site] += 1
    return matrix.reshape(shape[0] * shape[1], -1)


def dense_precision(model, shape):
    links = sum(w * adjacency(offset, shape, model.boundary) for offset, w in model.weights.items())
    return (np.eye(len(links)) - links) / model.sd**2


def dense_covariance(model, shape):
    return np.linalg.inv(dense_precision(model, shape))


def log_likelihood(model, image):
    precision, x = dense_precision(model, image.shape), image.ravel() - model.mean
    return (np.linalg.slogdet(precision / (2 * np.pi))[1] - x @ precision @ x) / 2


def dense_maximum(image, model):
    def loss(p):
        try:
            return -log_likelihood(model._with(p), image)
        except ValueError:
            return np.inf

    options = {"xatol": 1e-7, "fatol": 1e-10, "maxfev": 5000}
    return optimize.minimize(loss, model._parameters(), method="Nelder-Mead", options=options).x


def test_covariance_inverts_the_precision():
    model = Autonormal(1, 0.5, WEIGHTS)
    by_offset = np.fft.ifftshift(model.covariance((5, 6)).values)
    np.testing.assert_allclose(by_offset.ravel(), dense_covariance(model, (5, 6))[0], atol=1e-14)


@pytest.mark.parametrize(("boundary", "noises"), [("periodic", 4 * 5), ("free", 5 * 7)])
def test_a_draw_by_fft_is_a_linear_map_with_the_exact_covariance(boundary, noises, monkeypatch):
    units = iter(np.eye(noises))
    rng = SimpleNamespace(standard_normal=lambda shape: next(units).reshape(shape))
    model = Autonormal(1, 0.5, WEIGHTS, boundary=boundary)
    chain = model.chain((4, 5), method="fft", rng=1)
    monkeypatch.setattr("lecturekit.core.streams.child", lambda key, index: rng)
    x = lk.mcmc.run(chain, noises, keep_states=True).state.values.reshape(noises, 20) - 1
    np.testing.assert_allclose(x.T @ x, dense_covariance(model, (4, 5)), atol=1e-9)


@pytest.mark.parametrize(
    ("method", "boundary", "thin"),
    [("gibbs", "periodic", 5), ("random", "free", 5), ("fft", "periodic", 1)],
)
def test_samplers_have_the_exact_moments(method, boundary, thin):
    model = Autonormal(1, 0.5, WEIGHTS, boundary=boundary)
    chain, covariance = model.chain((4, 5), method=method, rng=1), dense_covariance(model, (4, 5))
    chain.advance(50)
    x = np.empty((4000, 20))
    for row in x:  # the public `state` would take most of the time
        chain._sweep(thin)
        row[:] = chain._pixels[:-1, :-1].ravel() - 1
    products = {f"products{k}": row @ adjacency(k, (4, 5), boundary) @ row / 2 for k in WEIGHTS}
    expected = {"total": row.sum(), "squares": row @ row, **products}
    assert chain.statistics() == pytest.approx(expected)
    assert_chain_mean(x.sum(axis=1), 0)
    assert_chain_mean((x**2).sum(axis=1), np.trace(covariance))
    for a, b in [(0, 0), (0, 1), (0, 4), (0, 5), (2, 5), (2, 9), (7, 12)]:
        assert_chain_mean(x[:, a] * x[:, b], covariance[a, b])


@pytest.mark.parametrize("method", ["gibbs", "fft"])
def test_chunks_do_not_change_a_run(method):
    whole, pieces = (
        Autonormal(0, 1, WEIGHTS).chain((5, 5), method=method, rng=2) for _ in range(2)
    )
    whole.advance(9)
    pieces.advance(4)
    pieces.advance(5)
    assert whole.state.identical(pieces.state)


@pytest.mark.parametrize(
    ("boundary", "method"), [("periodic", "exact"), ("periodic", "mcmc"), ("free", "mcmc")]
)
def test_likelihood_fits_find_the_maximum_of_the_dense_likelihood(boundary, method):
    model = Autonormal(3, 0.5, {(0, 1): 0.2, (1, 0): -0.1}, boundary=boundary)
    image = model.simulate((9, 10), rng=3).values
    fit, best = lk.mrf.fit(image, model, method=method, rng=4), dense_maximum(image, model)
    if method == "exact":
        np.testing.assert_allclose(fit.estimate, best, atol=1e-5)
        assert fit.log_likelihood == pytest.approx(log_likelihood(fit.model, image))
    else:
        assert (abs(fit.estimate - best) < 4.5 * fit.monte_carlo_error + 1e-5).all()


@pytest.mark.parametrize(
    ("boundary", "method"), [("periodic", "exact"), ("free", "pseudolikelihood")]
)
def test_standard_errors_cover(boundary, method):
    model, rng = Autonormal(1, 0.5, WEIGHTS, boundary=boundary), np.random.default_rng(5)
    fits = [lk.mrf.fit(model.simulate((48, 48), rng=rng), model, method=method) for _ in range(400)]
    z = np.array([(fit.estimate - model._parameters()) / fit.stderr for fit in fits])
    for column in z.T:
        assert_rate((abs(column) < 1.645).sum(), 400, 0.9)


@pytest.mark.parametrize("method", ["pseudolikelihood", "exact", "mcmc"])
@pytest.mark.parametrize("unit", [1e-6, 1e6])
def test_the_unit_of_gray_does_not_matter(method, unit):
    model = Autonormal(0, 1, WEIGHTS)
    image = model.simulate((16, 16), rng=6)
    first, second = (
        lk.mrf.fit(x, model, method=method, draws=300, rng=7) for x in (image, unit * (image + 500))
    )
    scale = np.array([unit, unit, 1, 1, 1])
    np.testing.assert_allclose(
        second.estimate / scale - [500, 0, 0, 0, 0], first.estimate, atol=1e-5
    )
    np.testing.assert_allclose(second.stderr / scale, first.stderr, rtol=1e-3)


def test_ratio_tests_agree():
    full, small = Autonormal(0, 1, {(0, 1): 0.2, (1, 0): 0.05}), Autonormal(0, 1, {(0, 1): 0})
    image = full.simulate((20, 20), rng=8)
    exact, simulated = (
        lk.mcmc.likelihood_ratio_test(
            *(lk.mrf.fit(image, m, method=method, rng=9) for m in (full, small)), rng=1
        )
        for method in ("exact", "mcmc")
    )
    assert exact.degrees_of_freedom == simulated.degrees_of_freedom == 1
    assert abs(exact.statistic - simulated.statistic) < 4.5 * simulated.monte_carlo_error


def test_an_image_too_smooth_for_the_model_says_so():
    ramp = np.add.outer(np.arange(20.0), np.arange(20.0) ** 1.5) + np.random.default_rng(1).normal(
        0, 0.01, (20, 20)
    )
    with pytest.warns(UserWarning, match="did not converge.*edge"):
        fit = lk.mrf.fit(ramp, Autonormal(0, 1, {(0, 1): 0, (1, 0): 0}, boundary="free"))
    assert not fit.converged and "NOT CONVERGED" in repr(fit)
    assert np.isfinite(fit.model.simulate((8, 8))).all()


def test_weights_are_judged_by_the_spectrum_not_by_their_sum():
    assert Autonormal(0, 1, {(0, 1): 0.6, (0, 2): -0.15}).weights[0, 1] == 0.6
    assert Autonormal(0, 1, {(0, 1): 0.2, (0, -1): 0.2}) == Autonormal(0, 1, {(0, 1): 0.2})


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Autonormal(0, 1, {(0, 1): 0.25, (1, 0): -0.25}), "not positive definite"),
        (lambda: Autonormal(0, 1, {(0, 1): 0.3, (0, 2): -0.48}), "not positive definite"),
        (lambda: Autonormal(0, 1, {(0, 1): 0.2, (0, -1): 0.1}), "equal weights"),
        (lambda: Autonormal(0, 1, {(0, 0): 0.2}), "other than"),
        (lambda: Autonormal(0, 1, [0.2]), "must be a dict"),
        (lambda: Autonormal(0, 0, WEIGHTS), "sd must be above zero"),
        (lambda: Autonormal(0, 1, WEIGHTS).simulate((5, 2)), "its own neighbor"),
        (lambda: Autonormal(0, 1, WEIGHTS, boundary="free").covariance((5, 5)), "free boundary"),
        (
            lambda: lk.mrf.fit(
                np.eye(6), Autonormal(0, 1, WEIGHTS, boundary="free"), method="exact"
            ),
            "periodic",
        ),
    ],
)
def test_bad_input(make, message):
    with pytest.raises((ValueError, TypeError), match=message):
        make()
