"""The Ising and Potts samplers against exact enumeration and Onsager's solution."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, special

import lecturekit as lk
from lecturekit.core import streams
from lecturekit.mrf import Ising, Potts
from tests.helpers import assert_chain_mean, assert_counts, assert_mean, interrupt_after
from tests.mrf import enumeration

SINGLE_SITE = ["gibbs", "raster", "random", "metropolis"]
METHODS = [*SINGLE_SITE, "swendsen-wang", "wolff"]
CASES = [
    (Ising(0.35), (4, 4)),
    (Ising(0.3, 0.15), (3, 5)),
    (Ising(0.5, -0.2, boundary="free"), (3, 4)),
    (Ising(0.15, 0.05, neighbors=8), (3, 3)),
    (Ising(0.25, neighbors=8, boundary="free"), (4, 3)),
    (Ising(0.3), (2, 5)),
    (Ising(0.6, 0.1), (1, 7)),
    (Ising(0), (2, 2)),
    (Ising(-0.4, 0.3), (3, 3)),
    (Ising(-0.3, neighbors=8, boundary="free"), (3, 4)),
    (Potts(0.8, 3), (3, 3)),
    (Potts(0.5, 4, neighbors=8, boundary="free"), (2, 3)),
    (Potts(-1, 3, boundary="free"), (3, 3)),
]


def onsager_correlation(beta):
    """The derivative of Onsager's free energy, by quadrature."""

    def integrand(a, b):
        s, c, waves = np.sinh(2 * beta), np.cosh(2 * beta), np.cos(a) + np.cos(b)
        return (4 * s * c - 2 * c * waves) / (c**2 - s * waves)

    return integrate.dblquad(integrand, 0, np.pi, 0, np.pi)[0] / (4 * np.pi**2)


@pytest.mark.parametrize(
    ("model", "shape", "method"),
    [
        (m, s, method)
        for m, s in CASES
        for method in METHODS
        if m.beta >= 0 or method in SINGLE_SITE
        if not (isinstance(m, Potts) and method == "raster")  # which is its "gibbs"
    ],
    ids=str,
)
def test_each_method_matches_enumeration(model, shape, method):
    _, exact, probability = enumeration.law(model, shape)
    chain = model.chain(shape, method=method, rng=1)
    chain.advance(100)
    if isinstance(model, Ising) and method == "gibbs":  # the tuned chain has no plain labels
        trace = {name: x.values for name, x in lk.mcmc.run(chain, 10_000, thin=10).items()}
    else:
        images = np.array(model.values)[enumeration.label_draws(chain, 10_000, 10)]
        trace = enumeration.statistics(model, images.reshape(10_000, -1), shape)
    assert chain.statistics() == {name: draws[-1] for name, draws in trace.items()}
    for name, values in exact.items():
        for power in (1, 2):
            assert_chain_mean(trace[name] ** power, probability @ values**power)


@pytest.mark.parametrize(
    ("model", "method"),
    [
        (Ising(0.9, 0.05), None),
        (Ising(-0.7, 0.3), None),
        (Potts(1.5, 3, boundary="free"), None),
        (Ising(0.45, -0.1, neighbors=8, boundary="free"), "perfect"),
        (Ising(0.4), "perfect"),
    ],
    ids=str,
)
def test_simulate_gives_each_image_its_probability(model, method):
    rng, probability = np.random.default_rng(2), enumeration.law(model, (2, 3))[2]
    images = [model.simulate((2, 3), method=method, rng=rng).values for _ in range(3000)]
    numbers = enumeration.state_numbers(images, list(model.values))
    assert_counts(np.bincount(numbers, minlength=len(probability)), probability)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("beta", [0.3, 0.55])
def test_a_large_lattice_matches_onsager(beta, method):
    shape = (255, 257) if method == "gibbs" else (63, 64)
    sites, chain = (
        np.prod(shape),
        Ising(beta).chain(shape, method=method, start=np.ones(shape), rng=3),
    )
    trace = lk.mcmc.run(chain, 2500, burn=200)
    assert_chain_mean(trace.agreement / (2 * sites), onsager_correlation(beta))
    if beta > Ising.CRITICAL_BETA:
        assert_chain_mean(abs(trace.total) / sites, (1 - np.sinh(2 * beta) ** -4) ** (1 / 8))
    else:
        assert_chain_mean(trace.total, 0)


def test_onsager():
    betas = [-0.6, 0, 0.01, 0.3, 0.5, 1.5]
    exact = lk.mrf.onsager(betas)
    assert exact.correlation.values == pytest.approx(
        [onsager_correlation(b) for b in betas], abs=1e-8
    )
    assert exact.magnetization.values == pytest.approx([0, 0, 0, 0, 0.911319, 0.999988], abs=1e-6)


@pytest.mark.parametrize(("beta", "method"), [(0.6, None), (-0.6, None), (0.38, "perfect")])
def test_simulate_is_in_equilibrium_on_a_large_lattice(beta, method):
    model, rng = Ising(beta), np.random.default_rng(4)
    draws = [model.statistics(model.simulate((96, 96), method=method, rng=rng)) for _ in range(60)]
    assert_mean([d["agreement"] / (2 * 96**2) for d in draws], onsager_correlation(beta))
    assert_mean([d["total"] for d in draws], 0)


@pytest.mark.parametrize(
    "model", [Ising(Ising.CRITICAL_BETA), Potts(np.log(1 + 3**0.5), 3)], ids=str
)
def test_simulate_at_the_critical_point_matches_a_long_run(model):
    rng, name = np.random.default_rng(5), next(iter(model.statistics([[1]])))
    draws = np.array(
        [model.statistics(model.simulate((48, 48), rng=rng))[name] for _ in range(200)]
    )
    run = lk.mcmc.run(model.chain((48, 48), method="swendsen-wang", rng=rng), 40_000, burn=1000)
    assert_mean(draws - run[name].values.reshape(200, -1).mean(axis=1), 0)


@given(
    st.tuples(st.integers(1, 7), st.integers(1, 70)),
    st.sampled_from([4, 8]),
    st.sampled_from(["periodic", "free"]),
    st.floats(-1, 1),
    st.integers(0, 1000),
)
def test_tuned_sweep_equals_the_plain_one_on_the_same_numbers(
    shape, neighbors, boundary, beta, seed
):
    model = Ising(beta, 0.1, neighbors=neighbors, boundary=boundary)
    chain = model.chain(shape, rng=seed)
    spins = chain.state.values.ravel()
    chain.advance(1)
    plain_sweep(model, shape, spins, chain._key)
    assert np.array_equal(chain.state.values.ravel(), spins)
    expected = enumeration.statistics(model, spins[None], shape)
    assert (
        chain.statistics()
        == model.statistics(chain.state)
        == {k: v[0] for k, v in expected.items()}
    )


def test_tuned_sweep_settles_ties_exactly():
    # P(+1) is a fraction of one 16-bit step, so every +1 comes from a tie.
    model = Ising(0, special.logit(0.3 / 2**16) / 2)
    trace = lk.mcmc.run(model.chain((512, 511), rng=6), 2000)
    assert_mean((trace.total + 512 * 511) / 2, 0.3 * 512 * 511 / 2**16)


def plain_sweep(model, shape, spins, key):
    first, second = enumeration.pairs(shape, model.neighbors, model.boundary)
    rows, columns = shape
    high, low = (np.uint64(streams.bits(key, index)) for index in (0, 1))
    for i in range(rows):
        for j in [*range(0, columns, 2), *range(1, columns, 2)]:
            word = streams.bits(high, (2 * i + j % 2) * ((columns + 7) // 8) + j // 8)
            site = i * columns + j
            u = ((word >> 16 * (j // 2 % 4) & 0xFFFF) + streams.uniform(low, site)) / 2**16
            total = spins[second[first == site]].sum() + spins[first[second == site]].sum()
            spins[site] = 1 if u < special.expit(2 * (model.beta * total + model.field)) else -1


@pytest.mark.parametrize("method", METHODS)
def test_chunks_do_not_change_a_run(method):
    whole, pieces = (Ising(0.4).chain((9, 10), method=method, rng=7) for _ in range(2))
    whole.advance(50)
    for steps in (1, 0, 7, 42):
        pieces.advance(steps)
    assert whole.state.identical(pieces.state)


def test_an_interrupted_chain_goes_on_as_if_nothing_had_happened():
    stopped, steady = (Ising(0.4).chain((64, 64), rng=8) for _ in range(2))
    stopped.advance(1)
    with pytest.raises(KeyboardInterrupt), interrupt_after(0.3):
        stopped.advance(10**12)
    stopped.advance(5)
    steady.advance(stopped.steps)
    assert stopped.state.identical(steady.state)


def test_start_takes_any_two_color_coding_and_is_not_changed():
    image = np.random.default_rng(9).integers(2, size=(5, 6))
    for start in (image, image == 1, 2.0 * image - 1):
        before = start.copy()
        chain = Ising(0.3).chain((5, 6), start=start)
        state = chain.state
        chain.advance(3)
        assert np.array_equal(state, 2 * image - 1) and np.array_equal(start, before)


@pytest.mark.parametrize("method", METHODS)
def test_extreme_parameters_freeze_without_overflow(method):
    chain = Ising(1e3, 1e3).chain((5, 5), method=method, start=np.ones((5, 5)), rng=1)
    chain.advance(20)
    assert chain.statistics()["total"] == 25


def test_what_cannot_finish_says_so(monkeypatch):
    monkeypatch.setattr("lecturekit.mrf._equilibrium._MOST_PAST_SWEEPS", 1024)
    with pytest.raises(RuntimeError, match="had not met after 1,024 sweeps"):
        Ising(0.8).simulate((32, 32), method="perfect", rng=1)
    monkeypatch.setattr("lecturekit.mrf._equilibrium._MOST_SWEEPS", 20)
    with pytest.warns(UserWarning, match="not an equilibrium draw"):
        Ising(0.8).simulate((128, 128), method="gibbs", rng=1)


def test_independent_pixels():
    image = lk.mrf.IndependentPixels(3, [1, 2, 5]).simulate((100, 100), rng=1).values
    assert_counts(
        np.bincount((3 * image[::2] + image[1::2]).ravel()), np.outer([1, 2, 5], [1, 2, 5])
    )


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Ising(np.nan), "beta must be finite"),
        (lambda: Ising("hot"), "beta must be a number"),
        (lambda: Ising(0.1, neighbors=6), "one of 4, 8"),
        (lambda: Ising(0.1, boundary="torus"), "'periodic'"),
        (lambda: Potts(1, 1), "colors must be at least 2"),
        (lambda: Ising(0.1).chain(64), r"\(rows, columns\)"),
        (lambda: Ising(0.1).chain((0, 4)), "at least 1"),
        (lambda: Ising(0.1).chain((10**7, 10**7)), "GB of memory"),
        (lambda: Ising(0.1).chain((4, 4), method="fast"), "'gibbs'"),
        (lambda: Ising(0.1).chain((4, 4), start=np.ones((4, 5))), "lattice's shape"),
        (lambda: Ising(0.1).chain((1, 2), start=[[0, 255]]), "two-color"),
        (lambda: Potts(1, 3).chain((1, 2), start=[[1, 3]]), "only the values"),
        (lambda: Ising(0.1).chain((4, 4)).advance(-1), "steps must be at least 0"),
        (lambda: Ising(-0.1).chain((4, 4), method="wolff"), "beta >= 0"),
        (lambda: Potts(-0.1, 3).simulate((4, 4), method="swendsen-wang"), "beta >= 0"),
        (lambda: Ising(-0.1).simulate((4, 4), method="perfect"), "beta >= 0"),
        (lambda: Ising(0.1).exact_law((5, 5)), "smaller lattice"),
        (lambda: lk.mrf.IndependentPixels(3, [1, 1]), "3 numbers"),
    ],
)
def test_bad_input(make, message):
    with pytest.raises((ValueError, TypeError), match=message):
        make()


def test_a_perfect_draw_is_where_any_chain_from_the_distant_past_arrives():
    model = Ising(0.42, 0.01)
    chain = model.chain((24, 24), rng=10)  # the same seed gives the same numbers at each time
    chain._done[0] = -50_000
    chain.advance(50_000)
    assert chain.state.equals(model.simulate((24, 24), method="perfect", rng=10))
