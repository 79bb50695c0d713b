import numpy as np
import pytest
from scipy import optimize, special

import lecturekit as lk
from lecturekit.mrf import Ising, Potts, fit
from tests.helpers import assert_rate
from tests.mrf import enumeration

SMALL = np.array([[1, 1, 1, 0], [1, 1, 0, 0], [1, 0, 1, 0], [1, 1, 0, 0]])


def exact_fit(model, image):
    """The estimate, its standard error, and the gain in log likelihood over theta = 0."""
    every = np.column_stack([*enumeration.law(model, image.shape)[1].values()])
    y = np.hstack([*enumeration.statistics(model, image.reshape(1, -1), image.shape).values()])
    best = optimize.minimize(lambda t: special.logsumexp((every - y) @ t), 0 * y, tol=1e-10)
    information = np.cov(every.T, aweights=special.softmax(every @ best.x), ddof=0)
    stderr = np.sqrt(np.diag(np.linalg.inv(np.atleast_2d(information))))
    return best.x, stderr, np.log(len(every)) - best.fun


@pytest.mark.parametrize(
    ("model", "image"),
    [
        (Ising(0, boundary="free"), 2 * SMALL - 1),
        (Ising(0, neighbors=8), 2 * SMALL - 1),
        (Ising(0, boundary="free"), (2 * SMALL - 1) * (-1) ** np.indices((4, 4)).sum(axis=0)),
        (Potts(0, 3, boundary="free"), np.array([[0, 0, 1], [0, 2, 1], [0, 0, 1]])),
    ],
)
def test_monte_carlo_fit_and_ratio_test_match_enumeration(model, image):
    estimate, stderr, gain = exact_fit(model, image)
    found = fit(image, model, method="mcmc", draws=8000, rng=1)
    assert found.converged
    assert (abs(found.estimate - estimate) < 4.5 * found.monte_carlo_error).all()
    assert (found.monte_carlo_error < 0.1 * stderr).all()
    np.testing.assert_allclose(found.stderr, stderr, rtol=0.15)  # 4.5 errors of an sd, at 500 draws
    test = lk.mcmc.likelihood_ratio_test(
        found, dict.fromkeys(found.estimate.index, 0), draws=4000, rng=2
    )
    assert abs(test.statistic - 2 * gain) < 4.5 * test.monte_carlo_error


def test_pseudolikelihood_is_a_logistic_regression_in_any_coding():
    heather = lk.datasets.heather()
    x = np.pad(2 * heather.values - 1, 1)
    sums, spins = x[:-2, 1:-1] + x[2:, 1:-1] + x[1:-1, :-2] + x[1:-1, 2:], x[1:-1, 1:-1]
    loss = lambda t: -special.log_expit(2 * spins * (t[0] * sums + t[1])).mean()  # noqa: E731
    expected = optimize.minimize(loss, [0, 0], tol=1e-12).x
    for image in (heather, heather > 0, 2.0 * heather.values - 1):
        found = fit(image, Ising(5, boundary="free"))
        np.testing.assert_allclose(found.estimate, expected, atol=1e-5)
    assert found.model == Ising(*found.estimate, boundary="free")


def test_two_color_potts_is_ising_with_twice_the_beta():
    heather = lk.datasets.heather()
    ising, potts = fit(heather, Ising(0), fixed=["field"]), fit(heather, Potts(0, 2))
    np.testing.assert_allclose(potts.table, 2 * ising.table, rtol=1e-6)
    assert fit(heather, Ising(0, 0.25), fixed="field").model.field == 0.25


@pytest.mark.parametrize(
    ("model", "method", "trials"),
    [
        (Ising(0.3, 0.03, boundary="free"), "pseudolikelihood", 400),
        (Potts(0.35, 3, neighbors=8), "pseudolikelihood", 300),
        (Ising(0.2, 0.03), "mcmc", 120),
    ],
    ids=str,
)
def test_standard_errors_cover(model, method, trials):
    rng, shape = np.random.default_rng(3), (20, 20) if method == "mcmc" else (48, 48)
    options = {"method": method, "draws": 300, "rng": rng}
    sampler, sweeps = ("gibbs", 200) if isinstance(model, Ising) else ("swendsen-wang", 30)
    chain, fits = model.chain(shape, method=sampler, rng=rng), []
    for _ in range(trials):
        chain.advance(sweeps)  # this far from the critical point, the last image is forgotten
        fits.append(fit(chain.state, model, **options))
    z = np.array([(found.estimate - model._parameters()) / found.stderr for found in fits])
    for column in z.T:
        assert_rate((abs(column) < 1.645).sum(), trials, 0.9)
        assert_rate((abs(column) < 0.674).sum(), trials, 0.5)


def test_the_heather_fit_solves_the_likelihood_equation():
    heather = lk.datasets.heather()
    found = fit(heather, Ising(0, boundary="free"), method="mcmc", draws=500, rng=4)
    trace = lk.mcmc.run(
        found.model.chain(heather.shape, method="swendsen-wang", rng=5), 3000, burn=200
    )
    gap = trace.agreement.mean() - found.model.statistics(heather)["agreement"]
    # The estimate's own error moves the mean by the statistic's variance times that error.
    error = np.hypot(
        lk.mcmc.standard_error(trace.agreement),
        trace.agreement.var() * found.monte_carlo_error["beta"],
    )
    assert found.converged and abs(gap) < 4.5 * error


@pytest.mark.parametrize("method", ["pseudolikelihood", "mcmc"])
@pytest.mark.parametrize(
    ("image", "fixed"),
    [
        (np.ones((8, 8)), []),
        (np.zeros((8, 8), bool), ["field"]),
        (np.indices((8, 8)).sum(axis=0) % 2, []),
        (np.indices((8, 8)).sum(axis=0) % 2, ["field"]),
    ],
    ids=["one color", "one color, no field", "checkerboard", "checkerboard, no field"],
)
def test_an_estimate_that_does_not_exist_is_refused(image, fixed, method):
    with pytest.raises(ValueError, match="does not exist"):
        fit(image, Ising(0), method=method, fixed=fixed, rng=1)


def test_two_halves_have_a_likelihood_estimate_but_no_pseudolikelihood_one():
    halves, model = np.indices((8, 8))[0] < 4, Ising(0, boundary="free")
    with pytest.raises(ValueError, match="no pixel of image goes against"):
        fit(halves, model)
    assert fit(halves, model, method="mcmc", rng=1).converged


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"model": Ising}, "must be an Ising"),
        ({"method": "exact"}, "Autonormal"),
        ({"fixed": ["h"]}, "'beta', 'field'"),
        ({"fixed": ["beta", "field"]}, "leave one"),
        ({"image": np.where(SMALL, np.nan, 1)}, "nan at row 0"),
        ({"image": SMALL * 255}, "Threshold"),
    ],
)
def test_bad_input(options, message):
    with pytest.raises((ValueError, TypeError), match=message):
        fit(**{"image": SMALL, "model": Ising(0), **options})


def test_a_search_that_runs_away_is_not_taken_for_a_missing_estimate():
    model = Ising(0.3, boundary="free")
    problem = lk.mrf.family(model, (32, 32)), model.statistics(model.simulate((32, 32), rng=1))
    options = {"start": [0.8, 0], "fixed": ["field"], "iterations": 25, "draws": 500, "rng": 1}
    with pytest.warns(UserWarning, match="did not converge"):
        lk.mcmc.maximum_likelihood(*problem, search="newton", **options)
    assert lk.mcmc.maximum_likelihood(*problem, search="marquardt", **options).converged
