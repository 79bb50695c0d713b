"""Each sampler against exact laws, spatstat's moments, and the Georgii-Nguyen-Zessin identity."""

from dataclasses import replace
from itertools import cycle, product

import numpy as np
import pytest
from scipy import special, stats
from scipy.spatial.distance import pdist

import lecturekit as lk
from lecturekit.core import region
from tests.gibbs.models import MODELS, REPULSIVE_OR_AREA, distances, gibbs, moved
from tests.helpers import (
    HOLED,
    ISLANDS,
    P_LIMIT,
    SQUARE,
    WINDOWS,
    Z_LIMIT,
    assert_chain_mean,
    assert_counts,
    assert_mean,
    assert_rate,
    interrupt_after,
    reference,
    uniform_pattern,
)

METHODS = ["metropolis", "birth-death", "perfect"]
STRAUSS = MODELS["strauss"]


def draws(model, window, method, count, gap, **options):
    """Patterns that are exact, or `gap` steps apart."""
    rng = np.random.default_rng(1)
    if method == "perfect":
        return [model.simulate(window, method=method, rng=rng, **options).xy for _ in range(count)]
    chain, found = model.chain(window, method=method, rng=rng, **options), []
    chain.advance(20 * gap)
    for _ in range(count):
        chain._step(gap)  # without the checks, which would take longer than the steps
        found.append(chain._free().copy())
    return found


def setting(name, place):
    """The model, its window, its options, and a window that also holds the given points."""
    model = MODELS[name]
    if place == "torus":
        return model, SQUARE, {"periodic": True, "given": np.array([[0.02, 0.97]])}, SQUARE
    around = lk.Window.rectangle((-0.1, 1.3), (-0.1, 1.2))
    grid = around.grid((5, 6))
    beta = model.beta * (0.5 + grid.x + 0.3 * grid.y).transpose("y", "x")
    given = np.array([[0.8, 0.4], [0.45, 0.33], [0.5, -0.02], [0.01, 0.5]])
    return replace(model, beta=beta), HOLED, {"periodic": False, "given": given}, around


def probes(places, xy, periodic):
    """Functions of a place and of the other points: 1, x, and the neighbors at two scales."""
    d = distances(places, xy, periodic)
    close = [((d > 0) & (d < r)).sum(axis=1) for r in (0.08, 0.16)]
    return np.column_stack([np.ones(len(places)), places[:, 0], *close])


def in_turn(names, *places):
    """The samplers share their search, so a model need not meet each of them in both places."""
    return list(zip(names, cycle(places)))


@pytest.mark.parametrize(
    ("name", "place", "method"),
    [
        *product(MODELS, ["polygon", "torus"], ["metropolis"]),
        *((*case, "birth-death") for case in in_turn(MODELS, "torus", "polygon")),
        *((*case, "perfect") for case in in_turn(REPULSIVE_OR_AREA, "polygon", "torus")),
    ],
)
def test_georgii_nguyen_zessin(name, method, place):
    model, window, options, around = setting(name, place)
    periodic, sums = options["periodic"], []
    nodes = window.sample(50 * 60, rng=2).reshape(50, 60, 2)
    for xy, places in zip(draws(model, window, method, 50, 120, **options), nodes, strict=True):
        everyone = lk.PointPattern(np.vstack([xy, options["given"]]), around)
        rates = model.conditional_intensity(places, everyone, periodic=periodic)
        integral = window.area * rates @ probes(places, everyone.xy, periodic) / len(places)
        sums.append(probes(xy, everyone.xy, periodic).sum(axis=0) - integral)
    for column in np.transpose(sums):
        if column.any():
            assert_chain_mean(column, 0, batches=25)


@pytest.mark.parametrize(("name", "place"), in_turn(MODELS, "torus", "polygon"))
def test_fixed_count_exchanges(name, place):
    """Given the rest, a point's density is the conditional intensity: so for a uniform u, the mean
    of (f(x) - f(u)) λ(u) / (λ(u) + λ(x)) is zero."""
    model, window, options, around = setting(name, place)
    periodic, sums = options["periodic"], []
    nodes = window.sample(75 * 20, rng=2).reshape(75, 20, 2)
    patterns = draws(model, window, "metropolis", 75, 80, n=14, **options)
    for xy, places in zip(patterns, nodes, strict=True):
        rest = lk.PointPattern(np.vstack([xy[1:], options["given"]]), around)
        places = np.vstack([xy[0], places])
        rates = model.conditional_intensity(places, rest, periodic=periodic)
        values = probes(places, rest.xy, periodic)[:, 1:]
        sums.append(rates / (rates + rates[0]) @ (values[0] - values))
    for column in np.transpose(sums):
        if column.any():
            assert_chain_mean(column, 0, batches=25)


@pytest.mark.parametrize("method", METHODS)
def test_exact_law_of_the_count(method):
    """Every pair interacts, also with the given point, so that only the count matters."""
    model, n = gibbs.Strauss(4, 0.8, 3), np.arange(30)
    law = (4 * ISLANDS.area) ** n * 0.8 ** (n * (n + 1) / 2) / special.factorial(n)
    size = 12_000 if method == "metropolis" else 2500
    counts = list(map(len, draws(model, ISLANDS, method, size, 100, given=[[2, 0]])))
    assert_counts(np.bincount(counts, minlength=30), law)
    assert_mean(counts, n @ law / law.sum())


def test_exact_law_where_births_are_often_refused():
    """A ratio above 1 hides its own errors. Here that of every birth is below 1, and an error of
    5% in it moves the mean by some 9 standard errors."""
    n = np.arange(15)
    law = 0.9**n * 0.95 ** (n * (n - 1) / 2) / special.factorial(n)
    model = gibbs.Strauss(0.9, 0.95, 3)
    counts = list(map(len, draws(model, SQUARE, "metropolis", 50_000, 20, moves=0)))
    assert_chain_mean(counts, n @ law / law.sum(), batches=200)


@pytest.mark.parametrize("method", METHODS)
def test_a_large_pattern_has_as_many_points_as_its_rates_say(method):
    """Some 70,000 points show an error of a few percent in a ratio. Strips give the error."""
    model, steps = gibbs.Strauss(1e5, 0.5, 0.0015), None if method == "perfect" else 2_000_000
    pattern = model.simulate(SQUARE, method=method, steps=steps, rng=1)
    places = SQUARE.sample(200_000, rng=2)
    rates, strips = model.conditional_intensity(places, pattern), (50 * places[:, 0]).astype(int)
    expected = np.bincount(strips, rates) / np.bincount(strips) / 50
    assert_mean(np.histogram(pattern.xy[:, 0], 50, (0, 1))[0] - expected, 0)


@pytest.mark.parametrize("method", METHODS[:2])
def test_exact_law_with_attraction(method):
    """Here the conditional intensity exceeds beta, which slows the deaths in continuous time."""
    n = np.arange(40)
    law = 2.0**n * 1.3 ** (n * np.clip(n - 1, 0, 2)) / special.factorial(n)
    counts = list(map(len, draws(gibbs.Saturation(2, 1.3, 2, 2), SQUARE, method, 4000, 100)))
    assert_counts(np.bincount(counts, minlength=40), law)
    assert_mean(counts, n @ law / law.sum())


def test_exact_law_of_two_points():
    patterns = draws(gibbs.Strauss(1, 6, 0.25), SQUARE, "metropolis", 6000, 80, n=2, periodic=True)
    steps = np.diff(patterns, axis=1)
    close = np.sum(np.linalg.norm(steps - np.rint(steps), axis=-1) < 0.25)
    assert_rate(close, len(patterns), 6 * np.pi / 16 / (1 + 5 * np.pi / 16))


@pytest.mark.parametrize(("method", "n"), [*((m, None) for m in METHODS), ("metropolis", 1000)])
def test_an_activity_that_is_a_function(method, n):
    model = gibbs.Strauss(lambda x, y: 3000 * x**2, 1, 0.01)
    x = model.simulate(SQUARE, method=method, n=n, rng=1).xy[:, 0]
    assert abs(len(x) - 1000) < Z_LIMIT * 1000**0.5
    assert stats.kstest(x**3, "uniform").pvalue > P_LIMIT


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    "row", list(reference("gibbs_moments").itertuples()), ids=lambda r: r.model
)
def test_spatstat_moments(row, method):
    values = {k: float(v) for k, v in (pair.split("=") for pair in row.parameters.split())}
    model = getattr(gibbs, row.model)(radius=row.radius, **values)
    if method == "perfect" and row.model == "Saturation":
        with pytest.raises(ValueError, match="repulsive"):
            model.simulate(SQUARE, method=method)
        return
    count = 100 if method == "perfect" else 400
    found = [
        (len(xy), np.sum(pdist(xy) <= row.radius))
        for xy in draws(model, SQUARE, method, count, 400)
    ]
    means = np.reshape(found, (50, -1, 2)).mean(axis=1)
    error = np.hypot(means.std(axis=0, ddof=1) / 50**0.5, [row.n_se, row.pairs_se])
    assert (abs(means.mean(axis=0) - [row.n, row.pairs]) <= 4 * error).all()


@pytest.mark.parametrize("method", METHODS[:2])
@pytest.mark.parametrize(
    ("model", "count"), [(gibbs.HardCore(75, 0.1), 120), (gibbs.AreaInteraction(4, 8, 0.12), 50)]
)
def test_default_length_agrees_with_perfect_draws(model, count, method):
    rng = np.random.default_rng(1)
    pairs = [
        [len(model.simulate(SQUARE, method=each, rng=rng)) for each in (method, "perfect")]
        for _ in range(count)
    ]
    assert_mean(np.diff(pairs), 0)


def test_a_lone_point_lives_one_unit_of_time():
    chain = gibbs.Strauss(5000, 1, 0.001).chain(SQUARE, method="birth-death", rng=1)
    chain.advance(10_000)
    mean = 5000 * (1 - np.exp(-chain.time))
    assert abs(len(chain.state) - mean) < Z_LIMIT * mean**0.5


def test_cells_keep_up_with_a_count_far_above_beta():
    """Few points a cell is what keeps the cost of a proposal from growing."""
    chain = gibbs.Quermass(3000, 1e-4, euler=-6).chain(SQUARE, start=uniform_pattern(3000), rng=1)
    assert len(chain._state.points.first) > 3000
    chain = gibbs.Saturation(100, 60, 0.005, 1).chain(SQUARE, rng=1)
    chain.advance(300_000)
    assert len(chain._state.points.first) > len(chain.state) > 1000


@pytest.mark.parametrize("options", [{}, {"method": "birth-death"}, {"n": 50}])
@pytest.mark.parametrize("model", [gibbs.Saturation(250, 2, 0.03, 1), MODELS["delaunay"]], ids=repr)
def test_one_seed_however_steps_are_split(model, options):
    whole, parts = (model.chain(HOLED, rng=3, **options) for _ in range(2))
    whole.advance(6000)
    for steps in (1, 0, 999, 5000):
        parts.advance(steps)
    np.testing.assert_array_equal(whole.state.xy, parts.state.xy)
    assert parts.steps == 6000
    assert parts.statistics() == model.statistics(whole.state)


@pytest.mark.parametrize("method", METHODS)
def test_origin_and_unit(method):
    here = gibbs.AreaInteraction(30, 2, 0.06).simulate(HOLED, method=method, rng=1)
    there = moved(here, 1000, 5e6)
    again = gibbs.AreaInteraction(30e-6, 2, 60).simulate(there.window, method=method, rng=1)
    np.testing.assert_allclose(again.xy, there.xy, rtol=0, atol=1e-5)


@pytest.mark.parametrize("name", WINDOWS)
def test_the_kernels_window_is_shapelys(name):
    window, places = WINDOWS[name], np.random.default_rng(0).uniform(-0.1, 1.4, (3000, 2))
    found = [region.contains(region.region_of(window), x, y) for x, y in places]
    np.testing.assert_array_equal(found, window.contains(places))


def test_nothing_to_simulate():
    for method in METHODS:
        assert len(gibbs.Strauss(0, 0.5, 0.1).simulate(SQUARE, method=method)) == 0
    assert len(STRAUSS.simulate(SQUARE, n=0)) == 0


@pytest.mark.parametrize(
    "model", [gibbs.Strauss(1e9, 1e-8, 0.255), gibbs.Triplets(1e12, 1, 1e-14, 0.4)], ids=repr
)
def test_a_huge_activity_that_repulsion_holds_down(model):
    assert 10 < len(model.simulate(SQUARE, steps=20_000, rng=1)) < 60


@pytest.mark.parametrize("name", REPULSIVE_OR_AREA)
def test_the_ceiling_changes_no_decision(name):
    quick, plain = (MODELS[name].chain(HOLED, rng=1) for _ in range(2))
    plain._ceiling = np.inf
    for chain in quick, plain:
        chain.advance(2000)
    np.testing.assert_array_equal(quick.state.xy, plain.state.xy)


def test_inputs_stay_as_they_are():
    start, given = SQUARE.sample(9, rng=1), SQUARE.sample(3, rng=2)
    before = np.vstack([start, given])
    STRAUSS.chain(SQUARE, start=start, given=given, rng=1).advance(500)
    np.testing.assert_array_equal(np.vstack([start, given]), before)


def test_a_chain_goes_on_after_an_interrupt():
    chain, twin = (STRAUSS.chain(SQUARE, rng=1) for _ in range(2))
    chain.advance(1)
    with pytest.raises(KeyboardInterrupt), interrupt_after(0.05):
        chain.advance(10**12)
    chain.advance(100)
    twin.advance(chain.steps)
    np.testing.assert_array_equal(chain.state.xy, twin.state.xy)


def test_no_coalescence_stops():
    with pytest.raises(RuntimeError, match="did not coalesce"):
        gibbs.HardCore(500, 0.1).simulate(SQUARE, method="perfect", rng=1)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: STRAUSS.chain((0, 1)), "window"),
        (lambda: STRAUSS.chain(SQUARE, method="perfect"), "method"),
        (lambda: STRAUSS.chain(SQUARE, n=-1), "n "),
        (lambda: STRAUSS.chain(SQUARE, n=3, method="birth-death"), "count"),
        (lambda: STRAUSS.chain(SQUARE, n=3, start=[[0.5, 0.5]]), "start"),
        (lambda: STRAUSS.chain(SQUARE, start=[[2, 2]]), "outside"),
        (lambda: STRAUSS.chain(SQUARE, moves=1), "moves"),
        (lambda: STRAUSS.chain(HOLED, periodic=True), "rectang"),
        (lambda: STRAUSS.chain(SQUARE, periodic=True, given=[[2, 2]]), "given"),
        (lambda: STRAUSS.simulate(SQUARE, method="perfect", n=3), "perfect"),
        (lambda: gibbs.Strauss(1, 0.5, 0.6).chain(SQUARE, periodic=True), "twice"),
        (lambda: gibbs.Strauss(1e15, 0.5, 1e-9).chain(SQUARE), "beta"),
        (lambda: gibbs.Strauss(1e15, 1, 0.1).chain(SQUARE), "beta"),
        (lambda: gibbs.AreaInteraction(1e15, 0.5, 0.1).chain(SQUARE), "beta"),
        (lambda: gibbs.Strauss(1e9, 1e-8, 0.3).simulate(SQUARE, method="birth-death"), "default"),
        (lambda: gibbs.Strauss(lambda x, y: x - 0.5, 0.5, 0.1).chain(SQUARE), "negative"),
        (lambda: gibbs.HardCore(1, 0.1).chain(SQUARE, start=[[0, 0], [0, 0]]), "impossible"),
        (lambda: gibbs.HardCore(1, 0.5).chain(SQUARE, n=20), "No room"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises((ValueError, TypeError), match=message):
        call()
