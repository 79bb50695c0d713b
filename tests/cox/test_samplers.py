"""The chains of the field, against importance sampling, finite differences and the prior."""

from functools import cache

import numpy as np
import pytest
import shapely
from scipy import optimize, special, stats

import lecturekit as lk
from lecturekit import geostat as gs
from lecturekit.cox import LogGaussian, _proposals, posterior
from tests.helpers import (
    HOLED,
    SQUARE,
    Z_LIMIT,
    assert_chain_mean,
    assert_counts,
    assert_mean,
    interrupt_after,
    uniform_pattern,
)

METHODS = ["hamiltonian", "mala", "truncated", "random-walk"]
PATTERN = uniform_pattern(7, HOLED, seed=2)
MODEL = LogGaussian(lambda x, y: 1 + x, gs.Exponential(1.2, 0.5, ratio=0.6, angle=30))
FLAT = LogGaussian(1.5, MODEL.covariance)
SMOOTH = LogGaussian(1.0, gs.CardinalSine(1.5, 0.3))
REGION = lk.Window.rectangle((0, 2.4), (0, 1.1))


def by_hand(model, region, shape):
    """The prior covariance, the counts and the observed areas of the cells."""
    left, bottom, right, top = region.bounds
    x, y = np.linspace(left, right, shape[1] + 1), np.linspace(bottom, top, shape[0] + 1)
    boxes = shapely.box(x[:-1], y[:-1, None], x[1:], y[1:, None]).ravel()
    covariance = model.covariance.matrix(shapely.get_coordinates(shapely.centroid(boxes)))
    counts = np.histogram2d(*PATTERN.xy.T[::-1], (y, x))[0].ravel()
    return covariance, counts, shapely.area(shapely.intersection(boxes, HOLED.geometry))


@cache
def weighted_fields(model, region, shape):
    covariance, counts, areas = by_hand(model, region, shape)
    rng = np.random.default_rng(0)
    fields = rng.multivariate_normal(np.full(len(areas), model.mean), covariance, 300_000)
    return fields, special.softmax(fields @ counts - np.exp(fields) @ areas)


def assert_agree(draws, values, weights):
    exact = weights @ values
    batches = draws.reshape(100, -1, draws.shape[1]).mean(axis=1)
    error = np.sqrt(batches.var(axis=0, ddof=1) / 100 + weights**2 @ (values - exact) ** 2)
    assert (np.abs(draws.mean(axis=0) - exact) < Z_LIMIT * error).all()


@pytest.mark.parametrize(
    ("model", "method"),
    [*((FLAT, method) for method in METHODS), (SMOOTH, "hamiltonian"), (SMOOTH, "mala")],
    ids=[*METHODS, "dense hamiltonian", "dense mala"],
)
def test_each_method_matches_importance_sampling(model, method):
    """The right half of the region is unobserved, and the truncation is low enough to bite."""
    options = {"truncation": 3.0} if method == "truncated" else {}
    chain = posterior(PATTERN, model, shape=(2, 4), region=REGION, method=method, rng=1, **options)
    draws, noises = [], []
    for _ in range(6000 if method == "hamiltonian" else 20_000):
        chain._step(1)
        draws.append(chain._here.field.ravel())
        noises.append(chain._here.noise)
    fields, weights = weighted_fields(model, REGION, (2, 4))
    center = weights @ fields
    assert_agree(*(np.c_[f, (f - center) ** 2] for f in (np.array(draws), fields)), weights)
    # By parts, the noise times the gradient of minus the log posterior averages its dimension.
    _, counts, areas = by_hand(model, REGION, (2, 4))
    pulls = ((np.array(draws) - model.mean) * (counts - areas * np.exp(draws))).sum(axis=1)
    assert_chain_mean(np.square(noises).sum(axis=1) - pulls, len(noises[0]))


@pytest.mark.parametrize("ceiling", [np.inf, 3.0])
def test_the_langevin_ratio_is_that_of_the_densities(ceiling):
    chain = posterior(PATTERN, FLAT, shape=(2, 3), rng=0)
    target, size, (_, counts, areas) = chain._target, 0.4, by_hand(FLAT, HOLED, (2, 3))
    root = np.array([target.root.field(unit).ravel() for unit in np.eye(target.root.size)])

    def log_flow(start, end):
        field = 1.5 + start @ root
        gradient = root @ (counts - areas * np.minimum(np.exp(field), ceiling)) - start
        move = stats.norm.logpdf(end, start + size**2 / 2 * gradient, size).sum()
        return counts @ field - areas @ np.exp(field) - start @ start / 2 + move

    here = target.at(chain._here.noise, ceiling)
    new, ratio = _proposals.langevin(target, here, size, np.random.default_rng(0), ceiling)
    assert ratio == pytest.approx(log_flow(new.noise, here.noise) - log_flow(here.noise, new.noise))


def test_the_hamiltonian_ratio_is_the_loss_of_energy():
    """The same path by matrices: half a kick, a rotation and half a kick, again and again."""
    chain = posterior(PATTERN, FLAT, shape=(2, 3), rng=0)
    target, mode, spread = chain._target, chain._mode.noise, chain._spread
    _, counts, areas = by_hand(FLAT, HOLED, (2, 3))
    root = np.array([target.root.field(unit).ravel() for unit in np.eye(target.root.size)])

    def energy(state):
        noise = mode + spread * state[0]
        field = 1.5 + noise @ root
        return (noise @ noise + state[1] @ state[1]) / 2 + areas @ np.exp(field) - counts @ field

    def kicked(state):
        noise = mode + spread * state[0]
        force = spread * (root @ (counts - areas * np.exp(1.5 + noise @ root)) - noise) + state[0]
        return np.array([state[0], state[1] + angle / 2 * force])

    rng, copy = np.random.default_rng(0), np.random.default_rng(0)
    new, ratio = _proposals.hamiltonian(target, chain._here, 0.5, rng, mode, spread)
    time = np.pi / 2 * copy.uniform(0.8, 1.2)
    leaps = int(time / 0.5 + copy.random())
    angle = time / leaps
    turn = np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])
    start = state = np.array([(chain._here.noise - mode) / spread, copy.normal(size=len(mode))])
    for _ in range(leaps):
        state = kicked(turn @ kicked(state))
    np.testing.assert_allclose(new.noise, mode + spread * state[0], atol=1e-10)
    assert ratio == pytest.approx(energy(start) - energy(state))


@pytest.mark.parametrize("method", METHODS)
def test_the_ratio_of_a_reversible_move_has_a_fair_sign(method):
    """At equilibrium a log ratio d is exp(-d) times as common as -d, so a function that is odd
    in d, over 1 + exp(-d), averages zero."""
    chain, ratios = posterior(PATTERN, SMOOTH, shape=(1, 2), method=method, rng=0), []
    target, rng, here = chain._target, np.random.default_rng(0), chain._here
    propose, size, more = {
        "hamiltonian": (_proposals.hamiltonian, 1.4, (chain._mode.noise, chain._spread)),
        "random-walk": (_proposals.random_walk, 0.5, ()),
    }.get(method, (_proposals.langevin, 0.6, (chain._ceiling,)))
    for _ in range(25_000):
        new, ratio = propose(target, here, size, rng, *more)
        here = new if np.log(rng.random()) < ratio else here
        ratios.append(ratio)
    for width in (0.2, 2):
        assert_chain_mean(np.tanh(np.divide(ratios, width)) * special.expit(ratios), 0)


@pytest.mark.parametrize("model", [MODEL, SMOOTH], ids=["circulant", "dense"])
def test_the_gradient_by_finite_differences(model):
    target = posterior(PATTERN, model, shape=(3, 4), tune=0)._target
    noise = np.random.default_rng(0).normal(size=target.root.size)
    slopes = [
        (target.at(noise + h).log_likelihood - target.at(noise - h).log_likelihood) / 2e-5
        for h in 1e-5 * np.eye(len(noise))
    ]
    np.testing.assert_allclose(target.at(noise).pull, slopes, atol=1e-6)


def test_the_chain_starts_at_the_mode():
    covariance, counts, areas = by_hand(FLAT, REGION, (3, 4))
    exact = optimize.root(
        lambda y: y - 1.5 - covariance @ (counts - areas * np.exp(y)), np.full(12, 1.5)
    ).x
    mode = lk.cox.posterior_mode(PATTERN, FLAT, shape=(3, 4), region=REGION)
    np.testing.assert_allclose(mode.values.ravel(), exact, atol=1e-3)
    chain = posterior(PATTERN, FLAT, shape=(3, 4), region=REGION, tune=0)
    np.testing.assert_array_equal(chain.state, mode)
    assert chain.statistics()["expected_points"] == pytest.approx(areas @ np.exp(exact), rel=1e-3)


@pytest.mark.parametrize(("method", "thin"), [("hamiltonian", 2), ("mala", 25)])
def test_calibration(method, thin):
    """The true field's rank among posterior draws is uniform, so intervals cover at their level."""
    model, rng = LogGaussian(3.0, gs.Exponential(1, 0.25)), np.random.default_rng(0)
    ranks, covered = [], []
    for _ in range(80):
        pattern, truth = model.simulate(HOLED, shape=(6, 6), return_field=True, rng=rng)
        chain = posterior(pattern, model, shape=(6, 6), method=method, tune=40, rng=rng)
        inside, below = truth.notnull().values, np.zeros((6, 6), int)
        for _ in range(9):
            chain._step(thin)
            below += chain._here.field < truth.values
        ranks.append(below[2, 4] // 2)
        covered.append([((below > 0) & (below < 9))[inside].mean(), below[inside].mean()])
    assert_counts(np.bincount(ranks, minlength=5), np.ones(5))
    assert_mean(covered, [0.8, 4.5])


@pytest.mark.parametrize(
    ("method", "goal"), [*zip(METHODS, [0.8, 0.574, 0.574, 0.234], strict=True)]
)
def test_tuning_finds_the_acceptance_rate(method, goal):
    model = LogGaussian(-0.6, gs.Exponential(1.7, 0.3))
    chain = posterior(lk.datasets.finpines(), model, shape=(24, 24), method=method, tune=400, rng=0)
    chain.advance(600)
    assert abs(chain.acceptance_rate - goal) < 0.15


@pytest.mark.parametrize("method", METHODS)
def test_a_seed_gives_one_chain_however_it_is_split(method):
    whole, split = (posterior(PATTERN, MODEL, shape=(5, 4), method=method, rng=4) for _ in "ab")
    whole.advance(30)
    for steps in (1, 0, 22, 7):
        split.advance(steps)
        split.state.values[:] = 0
        split.predict_points()
    np.testing.assert_array_equal(whole.state, split.state)
    assert whole.statistics() == split.statistics()
    assert isinstance(whole, lk.mcmc.Chain)


def test_an_interrupted_chain_goes_on():
    chain = posterior(PATTERN, MODEL, shape=(8, 8), rng=0)
    with pytest.raises(KeyboardInterrupt), interrupt_after(0.1):
        chain.advance(10**9)
    steps = chain.steps
    chain.advance(3)
    assert chain.steps == steps + 3


def test_predicted_points_lie_where_no_one_looked():
    chain = posterior(PATTERN, FLAT, shape=(2, 4), region=REGION, rng=0)
    unseen = REGION.area / 8 - by_hand(FLAT, REGION, (2, 4))[2]
    patterns = [chain.predict_points(rng=seed) for seed in range(400)]
    assert not any(HOLED.contains(each.xy).any() for each in patterns)
    assert_mean([len(each) for each in patterns], unseen @ np.exp(chain.state.values.ravel()))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "nuts"}, "method"),
        ({"truncation": 5}, "truncated"),
        ({"step_size": 0}, "step_size"),
        ({"tune": -1}, "tune"),
        ({"shape": (4, 0)}, "shape"),
        ({"shape": (10**6, 10**6)}, "memory"),
        ({"region": SQUARE}, "must contain"),
        ({"model": gs.Exponential(1, 1)}, "LogGaussian"),
        ({"model": LogGaussian(500, gs.Exponential(1, 1))}, "log intensity"),
    ],
)
def test_bad_input(options, message):
    with pytest.raises((ValueError, TypeError), match=message):
        posterior(PATTERN, **{"model": MODEL, **options})
