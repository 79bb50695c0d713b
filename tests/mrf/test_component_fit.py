"""Fits of component fields, fits through noise, and the checks of a fitted field."""

import numpy as np
import pytest
from scipy import optimize, special, stats

import lecturekit as lk
from lecturekit.mrf import ComponentField, GeometricField, GrainField, Ising, PenalizedIsing, fit
from tests.helpers import P_LIMIT, Z_LIMIT, assert_mean, assert_rate
from tests.mrf import shapes

TRUE = PenalizedIsing(0.3, 1.5)


def assert_recovers(found, **truth):
    assert found.converged
    for name, value in truth.items():
        assert abs(found.estimate[name] - value) < Z_LIMIT * found.stderr[name], found


def curved(component, parameters):
    return -parameters[0] * component.perimeter ** parameters[1]


@pytest.mark.parametrize(
    "model", [TRUE, ComponentField(curved, {"scale": 0.4, "power": 0.9}, colors=3, neighbors=4)]
)
def test_pseudolikelihood_against_brute_force(model):
    labels = np.searchsorted(model.values, model.simulate((9, 10), sweeps=50, rng=1))
    tables = []
    for i, j, color in np.ndindex(9, 10, model.colors):
        changed = labels.copy()
        changed[i, j] = color
        tables.append(shapes.measure(changed, model.neighbors))
    which = np.repeat(np.arange(len(tables)), [len(table) for table in tables])
    every = shapes.Component(*np.concatenate(tables).T.astype(float))

    def loss(theta):
        logs = np.bincount(which, model.log_weight(every, theta)).reshape(90, -1)
        return -special.log_softmax(logs, axis=1)[np.arange(90), labels.ravel()].sum()

    best = optimize.minimize(loss, model._parameters(), method="Nelder-Mead", tol=1e-9).x
    np.testing.assert_allclose(fit(labels, model).estimate, best, rtol=1e-3)


def test_pseudolikelihood_recovers_with_honest_errors():
    chain, scores = TRUE.chain((64, 64), rng=2), []
    for _ in range(60):
        chain.advance(25)
        found = fit(chain.state, PenalizedIsing(0, 0))
        scores.append((found.estimate - [0.3, 1.5]) / found.stderr)
    assert_mean(scores, 0)
    squares = np.square(scores).sum(axis=0)
    assert (stats.chi2.sf(squares, 60) > P_LIMIT).all()
    assert (stats.chi2.cdf(squares, 60) > P_LIMIT).all()


def test_pseudolikelihood_of_the_named_forms():
    image = GrainField(0.1, -0.5, 0.3, -0.5).simulate((96, 96), sweeps=100, rng=3)
    found = fit(image, GrainField(0, 0), fixed=["squared_area"])
    assert_recovers(found, area=0.1, perimeter=-0.5, euler=0.3, count=-0.5)
    image = GeometricField([0, 0.1], -0.3, 0.1).simulate((96, 96), sweeps=100, rng=3)
    start = GeometricField([0, 0], -0.3, 0.1)
    found = fit(image, start, fixed=[name for name in start._names() if name != "area_1"])
    assert_recovers(found, area_1=0.1)
    assert found.model.area == (0, found.estimate["area_1"])


def test_likelihood_against_enumeration():
    image = np.array([[1, 1, 0], [1, 1, 0], [0, 1, 1]])
    ends = PenalizedIsing(1, 0), PenalizedIsing(0, 1)
    every = np.column_stack([shapes.log_densities(model, (3, 3))[1] for model in ends])
    gaps = every - [shapes.log_density(model, image) for model in ends]
    best = optimize.minimize(lambda theta: special.logsumexp(gaps @ theta), [0, 0]).x
    found = fit(image, PenalizedIsing(0.2, 0), method="mcmc", draws=4000, rng=4)
    assert (np.abs(found.estimate - best) < Z_LIMIT * found.monte_carlo_error).all()


def test_likelihood_recovers():
    image = TRUE.simulate((40, 40), sweeps=200, rng=5)
    found = fit(image, PenalizedIsing(0.2, 0), method="mcmc", draws=400, rng=5)
    assert_recovers(found, beta=0.3, gamma=1.5)


@pytest.mark.parametrize(
    ("truth", "start", "fixed"),
    [
        (Ising(0.35, boundary="free"), Ising(0.1, boundary="free"), ["field"]),
        (TRUE, PenalizedIsing(0.2, 1.5), ["gamma"]),
    ],
)
def test_recovery_through_noise(truth, start, fixed):
    noise = lk.imaging.GaussianNoise((0, 1), 0.5)
    picture = noise.simulate(truth.simulate((40, 40), sweeps=200, rng=6), rng=6).values
    picture[5:10, 5:10] = np.nan
    found = fit(picture, start, method="mcmc", noise=noise, fixed=fixed, draws=400, rng=6)
    assert_recovers(found, beta=truth.beta)
    naive = fit(picture > 0.5, start, fixed=fixed).model.beta
    assert abs(found.model.beta - truth.beta) < abs(naive - truth.beta)


def test_envelopes_show_the_images_own_shares():
    image = TRUE.simulate((20, 20), sweeps=50, rng=7).values
    names = ["area", "perimeter", "shape"]
    found = lk.mrf.component_envelope(image, TRUE, names, color=1, sweeps=2, simulations=19, rng=7)
    _, area, perimeter, *_ = np.array(shapes.measure(image, 8, -1)).T
    for name, values in zip(names, (area, perimeter, perimeter / np.sqrt(area)), strict=True):
        expected = (values <= found[name][name].values[:, None] + 1e-9).mean(axis=1)
        np.testing.assert_allclose(found[name].observed, expected)


def test_level_and_power_of_the_envelope():
    options = {"sweeps": 20, "simulations": 19}
    images = [TRUE.simulate((12, 12), sweeps=50, rng=k) for k in range(40)]
    p = [
        lk.mrf.component_envelope(x, TRUE, rng=99 + k, **options).p_value
        for k, x in enumerate(images)
    ]
    assert_rate(np.sum(np.less_equal(p, 0.25)), 40, 0.25)
    image = PenalizedIsing(0.3, 10).simulate((48, 48), sweeps=100, rng=8)
    assert lk.mrf.component_envelope(image, Ising(0.3), rng=8, **options).p_value <= 0.05


def at_least(component, parameters):
    return -np.inf if component.area < 3 else -parameters[0] * component.perimeter


SPECKS = np.random.default_rng(0).random((12, 12)) < 0.3


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: fit(np.ones((5, 5)), TRUE), "does not exist"),
        (lambda: fit(SPECKS, ComponentField(at_least, {"b": 1})), "impossible"),
        (lambda: fit(SPECKS, ComponentField(curved, {"a": 1, "b": 1}), method="mcmc"), "linear"),
        (lambda: fit(SPECKS, GeometricField()), "area"),
        (lambda: fit(SPECKS, TRUE, noise=lk.imaging.FlipNoise(0.1)), "mcmc"),
        (lambda: lk.mrf.component_envelope(SPECKS, "ising"), "model"),
        (lambda: lk.mrf.component_envelope(SPECKS, TRUE, "volume"), "characteristic"),
        (lambda: lk.mrf.component_envelope(SPECKS, TRUE, color=0), "color"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises((ValueError, TypeError), match=message):
        call()


def test_no_estimate_is_reported():
    halves = np.arange(64).reshape(8, 8) < 32
    with pytest.warns(UserWarning, match="not to exist"):
        assert not fit(halves, PenalizedIsing(0, 0), fixed=["gamma"]).converged
