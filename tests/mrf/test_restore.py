"""Restoration, against a list of every image and against direct linear algebra."""

from dataclasses import dataclass

import numpy as np
import pytest
import xarray as xr
from scipy import ndimage, sparse, stats
from scipy.sparse.csgraph import maximum_flow

import lecturekit as lk
from lecturekit.imaging import FlipNoise, GaussianNoise, MultiplicativeNoise
from lecturekit.mrf import Ising, PenalizedIsing, Potts, log_posterior, restore, restore_gray
from tests.helpers import Z_LIMIT, assert_chain_mean, assert_counts
from tests.mrf import enumeration, shapes

FREE, NOISE = Ising(0.5, boundary="free"), GaussianNoise((0, 1), 0.8)


@dataclass(frozen=True)
class OwnPotts(lk.mrf.DiscreteField):
    beta: float
    values, neighbors, boundary = (0, 1, 2, 3), 8, "free"

    @staticmethod
    def log_weight(value, neighbors, parameters):
        return parameters[0] * np.sum(neighbors == value)


def problem(prior, shape, seed):
    """A picture with a missing pixel, its noise, all images and their log posteriors."""
    rng, colors = np.random.default_rng(seed), len(prior.values)
    picture = rng.normal((colors - 1) / 2, 1, shape)
    if picture.size > 1:  # restore refuses a picture with no pixel left
        picture.flat[rng.integers(picture.size)] = np.nan
    if isinstance(prior, PenalizedIsing):
        labels, logs = shapes.log_densities(prior, shape)
    else:
        labels = enumeration.all_images(range(colors), shape).reshape(-1, *shape)
        if isinstance(prior, OwnPotts):
            prior = Potts(prior.beta, colors, neighbors=prior.neighbors, boundary=prior.boundary)
        logs = np.log(enumeration.law(prior, shape)[2])
    logs = logs + np.nansum(stats.norm.logpdf(picture, labels, 0.8), axis=(1, 2))
    return picture, GaussianNoise(range(colors), 0.8), labels, logs


def number(image, prior):
    return enumeration.state_numbers(np.asarray(image)[None], prior.values)[0]


PRIORS = [
    (Ising(0.3, 0.2, boundary="free"), (3, 3)),
    (Ising(0.1, neighbors=8), (3, 3)),
    (Potts(0.6, 3, boundary="free"), (2, 3)),
    (OwnPotts(0.4), (2, 2)),
    (PenalizedIsing(0.2, 1), (3, 3)),
]


@pytest.mark.parametrize("temperature", [1, 1.6])
@pytest.mark.parametrize(("prior", "shape"), PRIORS[:4])
def test_law_of_the_posterior(prior, shape, temperature):
    picture, noise, _, logs = problem(prior, shape, 1)
    chain = lk.mrf.posterior(picture, prior, noise, rng=1)
    chain.temperature = temperature
    assert_counts(shapes.visits(chain, 15_000, 12), np.exp(logs / temperature))


@pytest.mark.parametrize(("prior", "shape"), PRIORS)
def test_modes_marginals_and_heights(prior, shape):
    picture, noise, labels, logs = problem(prior, shape, 2)
    values, law = np.array(prior.values), np.exp(logs) / np.exp(logs).sum()
    heights = [log_posterior(picture, values[labels[k]], prior, noise) for k in (0, 7, 100, -1)]
    np.testing.assert_allclose(np.diff(heights), np.diff(logs[[0, 7, 100, -1]]), atol=1e-9)

    local = number(restore(picture, prior, noise), prior)
    one_away = (labels != labels[local]).sum(axis=(1, 2)) == 1
    assert logs[local] >= logs[one_away].max() - 1e-9
    slow = {"schedule": np.geomspace(2, 0.02, 60), "sweeps": 300, "rng": 3}
    annealed = restore(picture, prior, noise, method="anneal", **slow)
    assert logs[number(annealed, prior)] > logs.max() - 0.3

    exact = np.stack([np.tensordot(law, labels == k, 1) for k in range(len(values))], axis=-1)
    runs = [lk.mrf.marginals(picture, prior, noise, sweeps=150, rng=k).values for k in range(40)]
    error = np.std(runs, axis=0, ddof=1) / np.sqrt(40)
    assert (np.abs(np.mean(runs, axis=0) - exact) < stats.t.isf(1e-7, 39) * error + 1 / 6000).all()
    modes = restore(picture, prior, noise, method="mpm", sweeps=150, rng=0)
    np.testing.assert_array_equal(modes, values[runs[0].argmax(axis=2)])


def test_posterior_of_a_function():
    picture, noise, labels, logs = problem(FREE, (2, 3), 3)
    chain = lk.mrf.posterior(
        picture, FREE, noise, statistics=lambda x: {"same": x.values[0, 0] == x.values[1, 2]}, rng=1
    )
    expected = np.average(labels[:, 0, 0] == labels[:, 1, 2], weights=np.exp(logs))
    assert_chain_mean(lk.mcmc.run(chain, 1500, thin=3, burn=20).same, expected)


@pytest.mark.parametrize("shape", [(3, 4), (2, 5), (1, 7), (1, 1)])
@pytest.mark.parametrize("boundary", ["free", "periodic"])
@pytest.mark.parametrize("neighbors", [4, 8])
def test_cut_is_the_mode(neighbors, boundary, shape):
    if neighbors == 8 and boundary == "periodic" and 1 in shape:
        neighbors = 4  # the list of pairs has no such lattice
    options = {"neighbors": neighbors, "boundary": boundary}
    for seed, beta in enumerate([0, 0.03, 0.1, 0.2, 0.4, 1.5]):
        prior = Ising(beta, 0.1, **options) if seed % 2 else Potts(beta, 2, **options)
        picture, noise, _, logs = problem(prior, shape, seed)
        found = restore(picture, prior, noise, method="graph-cut")
        assert logs[number(found, prior)] == pytest.approx(logs.max(), abs=1e-10)


@pytest.mark.parametrize("neighbors", [4, 8])
@pytest.mark.parametrize("penalty", [2, 5, 11])
def test_cut_costs_what_scipys_maximum_flow_carries(neighbors, penalty):
    rng, shape, size = np.random.default_rng(penalty), (50, 60), 3000
    odds = np.rint(
        40 * ndimage.gaussian_filter(rng.normal(size=shape), 3) + rng.normal(0, 9, shape)
    )
    odds[10:25, 10:30] = 0
    prior = Potts(penalty, 2, neighbors=neighbors, boundary="free")
    ones = restore(odds + 0.5, prior, GaussianNoise((0, 1), 1), method="graph-cut").values.ravel()
    (a, b), odds, sites = enumeration.pairs(shape, neighbors, "free"), odds.ravel(), np.arange(size)
    tails = np.r_[a, b, np.where(odds > 0, size, sites)].astype(np.int32)
    heads = np.r_[b, a, np.where(odds > 0, sites, size + 1)].astype(np.int32)
    capacities = np.r_[np.full(2 * len(a), penalty), np.abs(odds)].astype(np.int32)
    graph = sparse.csr_array((capacities, (tails, heads)), (size + 2, size + 2))
    cost = penalty * np.sum(ones[a] != ones[b]) + np.abs(odds)[ones != (odds > 0)].sum()
    assert cost == maximum_flow(graph, size, size + 1).flow_value


@pytest.mark.parametrize("noise", [NOISE, FlipNoise(0.2)])
def test_the_methods_in_order_of_height(noise):
    truth = lk.datasets.heather()[:64, :64]
    picture = noise.simulate(truth, rng=1)
    before = picture.copy()
    found = [restore(picture, FREE, noise, method=m, rng=2) for m in ("icm", "anneal", "graph-cut")]
    icm, annealed, exact = (log_posterior(picture, x, FREE, noise) for x in found)
    assert icm < annealed <= exact + 1e-9
    assert all(np.mean((x > 0) != truth) < np.mean((picture > 0.5) != truth) for x in found)
    assert picture.identical(before)
    assert found[0].coords.equals(picture.coords)


@pytest.mark.parametrize("prior", [FREE, PenalizedIsing(0.5, 3)])
def test_a_sharp_picture_overrules_the_prior(prior):
    truth = np.random.default_rng(1).random((6, 7)) < 0.5
    found = restore(0.2 + 0.6 * truth, prior, GaussianNoise((0, 1), 1e-6), method="anneal", rng=1)
    np.testing.assert_array_equal(found > 0, truth)


@pytest.mark.parametrize("prior", [FREE, PenalizedIsing(0.5, 3)])
def test_seeds_units_and_empty_pictures(prior):
    picture = np.random.default_rng(1).normal(0.5, 1, (12, 13))
    whole = lk.mrf.posterior(picture, prior, NOISE, rng=1)
    parts = lk.mrf.posterior(100 + 50 * picture, prior, GaussianNoise((100, 150), 40), rng=1)
    whole.advance(9)
    for steps in (2, 7):
        parts.advance(steps)
    assert whole.state.equals(parts.state)
    assert (parts.steps, parts.temperature) == (9, 1)
    assert "posterior" in repr(parts)
    with pytest.raises(ValueError, match="Every pixel"):
        restore(np.full((4, 4), np.nan), prior, NOISE)
    assert restore([[0.9]], prior, NOISE).item() == 1


@pytest.mark.parametrize("blur", [None, "4-2-1", np.outer([1, 2, 1], [1, 3, 4, 3, 1]) / 48])
def test_gray_levels_against_matrices(blur):
    shape, rng = (9, 12), np.random.default_rng(1)
    kernel = np.ones((1, 1)) if blur is None else lk.imaging.blur_kernel(blur)
    units, (a, b) = np.eye(108), enumeration.pairs(shape, 4, "free")
    h = np.array([ndimage.convolve(u.reshape(shape), kernel).ravel() for u in units]).T
    rough = (units[a] - units[b]).T @ (units[a] - units[b])
    y = h @ np.sin(np.indices(shape).sum(axis=0) / 3).ravel() + rng.normal(0, 0.3, 108)

    def solve(weight):
        inverse = np.linalg.solve(h.T @ h + weight * rough, h.T)
        lost = 1 - np.trace(h @ inverse) / 108
        return inverse @ y, np.mean((y - h @ inverse @ y) ** 2) / lost**2

    given = restore_gray(y.reshape(shape), weight=0.7, blur=blur)
    np.testing.assert_allclose(given.estimate.values.ravel(), solve(0.7)[0], atol=1e-10)
    chosen = restore_gray(y.reshape(shape), blur=blur)
    assert solve(float(chosen.weight))[1] <= min(solve(w)[1] for w in np.geomspace(1e-3, 100, 50))
    assert float(chosen.score[15]) == pytest.approx(solve(float(chosen.trial_weight[15]))[1])
    assert abs(chosen.sd - 0.3) < Z_LIMIT * 0.3 / np.sqrt(108)
    scaled = restore_gray(5 + 1000 * y.reshape(shape), blur=blur)
    assert float(scaled.weight) == pytest.approx(float(chosen.weight), rel=1e-4)


def test_a_flat_gray_image_stays():
    np.testing.assert_allclose(restore_gray(np.full((4, 5), 3.0)).estimate, 3)


PICTURE = xr.DataArray([[0.1, 0.9], [0.3, 0.7]], dims=("y", "x"))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: restore(PICTURE, "ising", NOISE), "prior"),
        (lambda: restore(PICTURE, FREE, 0.3), "noise"),
        (lambda: restore(PICTURE, Potts(1, 3), NOISE), "level"),
        (lambda: restore([[1e40]], FREE, MultiplicativeNoise((1e-300, 2e-300), 1)), "too far"),
        (lambda: restore(np.empty((0, 2)), FREE, NOISE), "image"),
        (lambda: restore(np.ma.masked_less(PICTURE.values, 1), FREE, NOISE), "Every pixel"),
        (lambda: restore(PICTURE, Ising(-1), NOISE, method="graph-cut"), "beta >= 0"),
        (lambda: restore(PICTURE, PenalizedIsing(1, 1), NOISE, method="graph-cut"), "anneal"),
        (lambda: restore(PICTURE, FREE, NOISE, sweeps=3), "sweeps"),
        (lambda: restore(PICTURE, FREE, NOISE, schedule=[1]), "schedule"),
        (lambda: restore(PICTURE, FREE, NOISE, method="anneal", schedule=[1, -1]), "schedule"),
        (lambda: restore(PICTURE, FREE, NOISE, start=[[1, 1]]), "start"),
        (lambda: lk.mrf.posterior(PICTURE, FREE, NOISE, statistics=np.sum).statistics(), "dict"),
        (lambda: restore_gray([[1]]), "two pixels"),
        (lambda: restore_gray([[1, np.nan]]), "image"),
        (lambda: restore_gray(PICTURE, weight=0), "weight"),
        (lambda: restore_gray(PICTURE, blur=[[0, 0.5, 0.5]]), "symmetric"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises((ValueError, TypeError), match=message):
        call()


@pytest.mark.parametrize("temperature", [0, 0.4, 1])
def test_the_sweep_for_two_colors_equals_the_general_one(temperature, monkeypatch):
    picture = np.random.default_rng(1).normal(0.5, 1, (40, 40))
    tuned = lk.mrf.posterior(picture, FREE, NOISE, rng=1)
    monkeypatch.setattr("lecturekit.mrf._conditional._MOST_TABLE_ENTRIES", 0)
    general = lk.mrf.posterior(picture, FREE, NOISE, rng=1)
    assert general._inner._kernel is not tuned._inner._kernel
    for chain in (tuned, general):
        chain.temperature = temperature
        chain.advance(20)
    assert tuned.state.equals(general.state)
