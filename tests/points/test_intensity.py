"""Kernel estimates, and the three ways to fit a point process."""

from dataclasses import dataclass

import numpy as np
import pytest
import shapely
from scipy import optimize, special, stats

import lecturekit as lk
from lecturekit import points as pp
from tests.helpers import HOLED, SQUARE, Z_LIMIT, assert_mean, uniform_pattern

ADULTS = (pines := lk.datasets.longleaf())[pines.marks.diameter >= 30]
CHORLEY, INCINERATOR = lk.datasets.chorley(), (354.5, 413.6)


def kernels(at, xy, sd):
    return stats.norm.pdf(at[:, None], xy, sd).prod(axis=-1)


@pytest.mark.parametrize("correction", ["uniform", "diggle", "none"])
@pytest.mark.parametrize("window", [SQUARE, HOLED], ids=["square", "holed"])
def test_kernel_estimate_by_definition(window, correction):
    pattern, fine = uniform_pattern(25, window), window.grid((400, 400))

    def share(at):
        across, up = (stats.norm.pdf(fine[v], at[:, [k]], 0.12) for k, v in enumerate("xy"))
        return (up @ fine.values * across).sum(axis=1) * np.prod(window.sides) / 400**2

    found = pp.kernel_intensity(pattern, 0.12, shape=(4, 5), correction=correction)
    centers = np.stack(np.meshgrid(found.x, found.y), axis=-1)[found.notnull()]
    at_points = pp.kernel_intensity(pattern, 0.12, at="points", correction=correction)
    for at, values, own in [
        (centers, found.values[found.notnull()], 0),
        (pattern.xy, at_points, np.eye(25)),
    ]:
        terms = (
            kernels(at, pattern.xy, 0.12)
            * (1 - own)
            / (share(pattern.xy) if correction == "diggle" else 1)
        )
        expected = terms.sum(axis=1) / (share(at) if correction == "uniform" else 1)
        np.testing.assert_allclose(values, expected, rtol=1e-7 if correction == "none" else 2e-3)


@pytest.mark.parametrize("shape", [(1, 2), (3, 4000)])
@pytest.mark.parametrize("sd", [1e-9, 1e-4, 0.02, 1e4])
def test_a_map_is_exact_far_into_the_tails_of_any_kernel(shape, sd):
    pattern = lk.PointPattern([[0, 0.5], [0.25, 0.5], [0.6181, 0.4], [1, 1]], SQUARE)
    found = pp.kernel_intensity(pattern, sd, shape=shape, correction="none")
    centers = np.stack(np.meshgrid(found.x, found.y), axis=-1).reshape(-1, 2)
    expected = kernels(centers, pattern.xy, sd).sum(axis=1)
    # Rounding builds up along a row by about its length squared times 1e-16.
    np.testing.assert_allclose(found.values.ravel(), expected, rtol=2e-9, atol=1e-100)


def test_a_map_on_a_polygon_serves_as_an_intensity_up_to_the_boundary():
    trees = lk.datasets.urkiola()
    surface = pp.kernel_intensity(trees, 15, shape=(60, 80), correction="diggle")
    assert np.isfinite(pp.k_function(trees, intensity=surface).estimate).all()
    assert_mean(
        [len(pp.Poisson(surface).simulate(trees.window, rng=s)) for s in range(40)], len(trees)
    )


def test_likelihood_bandwidth_by_definition():
    xy, tried = ADULTS.xy, [8, 20, 150]
    choice = pp.choose_bandwidth(ADULTS, candidates=tried)
    for sd, loss in zip(tried, choice.loss, strict=True):
        share = (special.ndtr((200 - xy) / sd) - special.ndtr(-xy / sd)).prod(axis=1)
        others = (kernels(xy, xy, sd) * (1 - np.eye(len(xy)))) @ (1 / share)
        assert loss.item() == pytest.approx(len(xy) - np.log(others).sum())
    assert (
        pp.kernel_intensity(ADULTS, "likelihood").attrs["bandwidth"]
        == pp.choose_bandwidth(ADULTS).bandwidth
    )


def test_diggles_criterion_is_the_mean_square_error_of_a_thomas_process():
    model, sd = pp.Thomas(200, 8, 0.015), np.array([0.005, 0.012, 0.04])
    exact = (
        1 / (4 * np.pi * 1600 * sd**2)
        + (1 / (4 * np.pi * (sd**2 + 0.015**2)) - 1 / (np.pi * (sd**2 + 2 * 0.015**2))) / 200
    )
    choices = [
        pp.choose_bandwidth(model.simulate(SQUARE, rng=s), method="diggle", candidates=sd)
        for s in range(60)
    ]
    assert_mean([choice.loss for choice in choices], exact)


def test_relative_risk_finds_a_known_share():
    rng = np.random.default_rng(1)
    xy = SQUARE.sample(20_000, rng=rng)
    pattern = lk.PointPattern(
        xy, SQUARE, np.where(rng.random(20_000) < 0.1 + 0.4 * xy[:, 0], "ill", "well")
    )
    risk = pp.relative_risk(pattern, "ill", "well", 0.05, shape=(2, 2))
    error = np.sqrt(0.25 / (20_000 * 4 * np.pi * 0.05**2))
    np.testing.assert_allclose(risk.probability, [[0.2, 0.4]] * 2, atol=4.5 * error)
    counts = pattern.marks.mark.value_counts()
    np.testing.assert_allclose(
        risk.relative_risk, risk.probability / (1 - risk.probability) * counts.well / counts.ill
    )


def test_poisson_fit_agrees_with_spatstat_and_beats_a_constant():
    fit, flat = pp.fit_poisson(ADULTS, trend=1), pp.fit_poisson(ADULTS)
    assert fit.estimate.to_dict() == pytest.approx(
        {"intercept": -4.465024, "x": -0.006933, "y": 0.000838}, rel=0.02
    )
    assert flat.aic == pytest.approx(2 - 2 * 271 * (np.log(271 / 200**2) - 1))
    assert flat.stderr["intercept"] == pytest.approx(271**-0.5)
    assert fit.aic < flat.aic and lk.mcmc.likelihood_ratio_test(fit, flat).p_value < 1e-6
    # The integral is a midpoint rule, on cells of a 40th of the bandwidth.
    residuals = [pp.residuals(ADULTS, each.model, 40) for each in (flat, fit)]
    np.testing.assert_allclose(
        residuals[0],
        pp.kernel_intensity(ADULTS, 40) - 271 / 200**2,
        atol=271 / 200**2 * (1 / 40) ** 2 / 24,
    )
    assert abs(residuals[1]).max() < abs(residuals[0]).max()


def test_polynomial_coefficients_are_for_the_given_coordinates_wherever_the_origin_is():
    fit = pp.fit_poisson(ADULTS, trend=(2, 1))
    assert list(fit.estimate.index) == ["intercept", "x", "y", "x**2", "x*y", "x**2*y"]
    assert fit.model.intensity(30, 70) == pytest.approx(
        np.exp(fit.estimate @ [1, 30, 70, 900, 2100, 63_000])
    )
    far = lk.PointPattern(ADULTS.xy + 5e6, lk.Window.rectangle((5e6, 5e6 + 200), (5e6, 5e6 + 200)))
    assert pp.fit_poisson(far, trend=(2, 1)).log_likelihood == pytest.approx(fit.log_likelihood)


def test_a_raster_on_a_polygon_gives_the_poisson_regression_of_its_cells():
    rng, grid = np.random.default_rng(2), HOLED.grid((7, 9))
    soil = grid.copy(data=rng.normal(size=grid.shape))
    x, y = np.linspace(0, 1.2, 10), np.linspace(0, 1.1, 8)
    boxes = shapely.box(x[:-1], y[:-1, None], x[1:], y[1:, None]).ravel()
    areas = shapely.area(shapely.intersection(boxes, HOLED.geometry))
    design = np.column_stack([np.ones(63), soil.values.ravel()])
    for _ in range(10):
        pattern = pp.Poisson(np.exp(5.5 + 0.6 * soil)).simulate(HOLED, rng=rng)
        fit = pp.fit_poisson(pattern, covariates={"soil": soil}, shape=(3, 3))
        counts = np.histogram2d(*pattern.xy.T[::-1], (y, x))[0].ravel()
        expected = areas * np.exp(design @ fit.estimate.values)
        np.testing.assert_allclose(expected @ design, counts @ design, rtol=1e-6)  # no slope
        information = design.T * expected @ design
        np.testing.assert_allclose(fit.stderr**2, np.diag(np.linalg.inv(information)), rtol=1e-6)
        assert (abs(fit.estimate - [5.5, 0.6]) < Z_LIMIT * fit.stderr).all()


def test_a_covariate_that_separates_is_not_fitted_in_silence():
    left = lk.PointPattern(SQUARE.sample(30, rng=3) * (0.5, 1), SQUARE)
    with pytest.warns(UserWarning, match="seems not to exist"):
        pp.fit_poisson(left, covariates={"right": lambda x, y: x > 0.5})


def test_raised_incidence_on_chorley_maximizes_the_logistic_likelihood():
    fit, null = (pp.fit_raised_incidence(CHORLEY, "larynx", "lung", s) for s in (INCINERATOR, None))
    squared, ill = ((CHORLEY.xy - INCINERATOR) ** 2).sum(axis=1), CHORLEY.marks.cancer == "larynx"

    def loss(p):
        odds = p[0] * (1 + p[1] * np.exp(-squared / p[2] ** 2))
        return -stats.bernoulli.logpmf(ill, odds / (1 + odds)).sum()

    best = optimize.minimize(
        loss, [0.05, 20, 1], method="Nelder-Mead", options={"xatol": 1e-6, "fatol": 1e-10}
    )
    np.testing.assert_allclose(fit.estimate, best.x, rtol=1e-3)
    assert (null.estimate["ratio"], null.stderr["ratio"]) == pytest.approx(
        (58 / 978, 58 / 978 * (1 / 58 + 1 / 978) ** 0.5), rel=1e-4
    )
    assert lk.mcmc.likelihood_ratio_test(fit, null).statistic == pytest.approx(
        2 * (loss([58 / 978, 0, 1]) - best.fun)
    )
    assert_mean(
        [
            (fit.model.simulate(CHORLEY.window, rng=s).marks.cancer == "larynx").sum()
            for s in range(50)
        ],
        58,
    )


@pytest.mark.parametrize("bandwidth", [None, 0.2])
def test_raised_incidence_recovers_its_parameters(bandwidth):
    cases = pp.Poisson(
        lambda x, y: 500 * (1 + 6 * np.exp(-((x - 0.4) ** 2 + (y - 0.5) ** 2) / 0.01))
    )
    pattern = pp.Superposition({"ill": cases, "well": pp.Poisson(10_000)}).simulate(SQUARE, rng=4)
    fit = pp.fit_raised_incidence(pattern, "ill", "well", (0.4, 0.5), bandwidth=bandwidth)
    assert (abs(fit.estimate - [0.05, 6, 0.1]) < 4.5 * fit.stderr).all()


def test_thomas_fit_agrees_with_spatstat():
    fit = pp.fit_minimum_contrast(
        lk.datasets.redwood(), pp.Thomas, r_max=0.25, simulations=20, rng=5
    )
    assert (fit.model.parents, fit.model.sd) == pytest.approx((23.546712, 0.047049), rel=0.02)
    assert fit.model.mean_intensity == pytest.approx(62) and (fit.stderr > 0).all()


@pytest.mark.parametrize("statistic", ["k_function", "pair_correlation"])
@pytest.mark.parametrize(
    "truth", [pp.Thomas(150, 8, 0.012), pp.MaternCluster(150, 8, 0.03)], ids=repr
)
def test_minimum_contrast_recovers_parameters_within_its_bootstrap_errors(truth, statistic):
    fit = pp.fit_minimum_contrast(
        truth.simulate(SQUARE, rng=6),
        type(truth),
        statistic=statistic,
        r_max=0.08,
        simulations=30,
        rng=7,
    )
    assert (
        abs(fit.estimate - [getattr(truth, name) for name in fit.estimate.index]) < 4.5 * fit.stderr
    ).all()


def test_the_bootstrap_error_is_the_spread_over_fresh_patterns():
    truth, options = pp.Thomas(100, 6, 0.015), {"r_max": 0.08, "fixed": ["sd"]}
    fit = pp.fit_minimum_contrast(
        truth.simulate(SQUARE, rng=8), truth, simulations=100, rng=9, **options
    )
    fresh = [
        pp.fit_minimum_contrast(
            fit.model.simulate(SQUARE, rng=s), truth, simulations=0, **options
        ).estimate
        for s in range(100)
    ]
    assert (abs(np.log(fit.stderr / np.std(fresh, axis=0))) < 4.5 / 100**0.5).all()
    assert fit.model.sd == 0.015


def test_a_users_model_and_a_hard_core_can_be_fitted():
    @dataclass(frozen=True)
    class Twins:
        mean_intensity: float
        sd: float

        def simulate(self, window, rng):
            return pp.NeymanScott(self.mean_intensity / 2, 2, self.sd).simulate(window, rng=rng)

        def k_function(self, r):
            return pp.NeymanScott(self.mean_intensity / 2, 2, self.sd).k_function(r)

    for truth, start, name in [
        (Twins(800.0, 0.004), Twins(300.0, 0.01), "sd"),
        (pp.MaternHardCore(2000, 0.02), pp.MaternHardCore, "distance"),
    ]:
        fit = pp.fit_minimum_contrast(
            truth.simulate(SQUARE, rng=10), start, r_max=0.05, simulations=20, rng=11
        )
        assert abs(fit.estimate[name] - getattr(truth, name)) < 4.5 * fit.stderr[name]


def test_a_cluster_model_on_a_regular_pattern_says_that_it_does_not_suit():
    with pytest.warns(UserWarning, match="may not suit"):
        pp.fit_minimum_contrast(lk.datasets.amacrine()[:152], pp.Thomas)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: pp.kernel_intensity(ADULTS, 0), "above zero"),
        (lambda: pp.kernel_intensity(ADULTS, "scott"), "'likelihood'"),
        (lambda: pp.fit_raised_incidence(CHORLEY, "lung", "lung", None), "two different"),
        (lambda: pp.fit_poisson(ADULTS[:0]), "one point"),
        (
            lambda: pp.fit_poisson(ADULTS, trend=1, covariates={"east": lambda x, y: 2 * x}),
            "'east'.*repeats",
        ),
        (lambda: pp.fit_poisson(ADULTS, covariates={"one": lambda x, y: 0.1}), "'one' is constant"),
        (
            lambda: pp.fit_poisson(ADULTS, covariates={"soil": SQUARE.grid((3, 3))}),
            "not the whole window",
        ),
        (lambda: pp.fit_minimum_contrast(ADULTS, pp.Uniform(3)), "method k_function"),
        (lambda: pp.fit_minimum_contrast(ADULTS, pp.Thomas, r_min=99), "below r_max"),
    ],
)
def test_bad_input(make, message):
    with pytest.raises((ValueError, TypeError), match=message):
        make()
