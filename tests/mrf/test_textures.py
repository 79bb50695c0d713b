"""Filter, morphological and double fields, against enumeration and scipy.ndimage."""

import itertools

import numpy as np
import pytest
import xarray as xr
from scipy import ndimage, stats

import lecturekit as lk
from lecturekit.mrf import Autonormal, DoubleField, FilterField, MorphologicalField, Potential
from tests.helpers import assert_chain_mean, assert_counts, assert_mean
from tests.mrf.enumeration import all_images, label_draws, pairs, state_numbers

BOUNDARIES = ["periodic", "free"]
FILTERS = [np.array([[1.0, -2], [0, 1]]), np.array([[0.7, 0, -0.4]]), np.ones((1, 1))]
POTENTIALS = [
    lambda r: 0.3 * np.abs(r - 1),
    Potential(-0.5, 1, (0.9, 0, 0.2, 0.8)),
    lambda r: 0.2 * r**2,
]
ELEMENTS = [np.array([[1, 1], [1, 0]], bool), np.array([[1, 0, 1]], bool)]
BETAS = [0.45, -0.2]


def padded(images, boundary, value):
    options = {"mode": "wrap"} if boundary == "periodic" else {"constant_values": value}
    return np.pad(images, ((0, 0), (6, 6), (6, 6)), **options)


def filter_logs(images, boundary):
    total = 0
    for weights, potential in zip(FILTERS, POTENTIALS, strict=True):
        mode = "wrap" if boundary == "periodic" else "constant"
        outside = ndimage.maximum_filter(
            np.zeros(images.shape), (1, *weights.shape), mode=mode, cval=1
        )
        responses = ndimage.correlate(images.astype(float), weights[None], mode=mode)
        total -= (potential(responses) * (1 - outside)).sum(axis=(1, 2))
    return total


def rough(images, element, boundary):
    opened = ndimage.binary_opening(padded(images, boundary, 1), element[None])
    closed = ndimage.binary_closing(padded(images, boundary, 0), element[None])
    return (closed & ~opened)[:, 6:-6, 6:-6].sum(axis=(1, 2))


def morphological_logs(images, boundary):
    return -sum(b * rough(images, e, boundary) for b, e in zip(BETAS, ELEMENTS, strict=True))


def filter_field(boundary="periodic"):
    return FilterField(FILTERS, POTENTIALS, 3, boundary=boundary)


def morphological(boundary="periodic"):
    return MorphologicalField(BETAS, ELEMENTS, boundary=boundary)


FIELDS = {
    "filter": (filter_field, filter_logs, (2, 3)),
    "morphological": (morphological, morphological_logs, (3, 3)),
}
each_field = pytest.mark.parametrize(("make", "logs", "shape"), FIELDS.values(), ids=FIELDS)
each_boundary = pytest.mark.parametrize("boundary", BOUNDARIES)


def assert_law(chain, values, logs, draws=12_000):
    numbers = state_numbers(label_draws(chain, draws, 12), values)
    chances = np.exp(logs - logs.max())
    assert_counts(np.bincount(numbers, minlength=len(logs)), chances)
    assert_mean(logs[numbers], chances @ logs / chances.sum())


@each_field
@each_boundary
def test_the_running_density_is_that_of_ndimage(make, logs, shape, boundary):
    model = make(boundary)
    chain = model.chain((9, 7), rng=1)
    for _ in range(10):
        chain.advance(5)
        expected = logs(chain.state.values[None], boundary)[0]
        assert chain.statistics()["log_density"] == pytest.approx(expected)
        assert model.log_density(chain.state) == pytest.approx(expected)
        assert chain.statistics()["total"] == chain.state.sum()


@each_field
@each_boundary
def test_the_prior_has_the_enumerated_law(make, logs, shape, boundary):
    model = make(boundary)
    images = all_images(model.values, shape).reshape(-1, *shape)
    assert_law(model.chain(shape, rng=2), model.values, logs(images, boundary))


@each_field
@each_boundary
def test_the_posterior_has_the_enumerated_law_and_mode(make, logs, shape, boundary):
    model = make(boundary)
    images = all_images(model.values, shape).reshape(-1, *shape)
    picture = np.random.default_rng(3).normal(0.7, 0.7, shape)
    picture[0, 1] = np.nan
    noise = lk.imaging.GaussianNoise(model.values, 0.8)
    exact = logs(images, boundary) + np.nansum(stats.norm.logpdf(picture, images, 0.8), (1, 2))
    chain = lk.mrf.posterior(picture, model, noise, rng=4)
    assert_law(chain, model.values, exact)
    chain.temperature = 2
    assert_law(chain, model.values, exact / 2, 4000)

    local = lk.mrf.restore(picture, model, noise).values
    changed = (images != local).sum(axis=(1, 2))
    assert exact[changed == 0] >= exact[changed == 1].max() - 1e-9
    assert lk.mrf.log_posterior(picture, local, model, noise) == pytest.approx(
        exact[changed == 0][0]
    )


@each_field
def test_a_noise_that_forbids_colors_fixes_the_image(make, logs, shape):
    model = make()
    picture = model.simulate((6, 6), sweeps=3, rng=1)
    chain = lk.mrf.posterior(picture, model, lk.imaging.GaussianNoise(model.values, 1e-3), rng=1)
    chain.advance(5)
    np.testing.assert_array_equal(chain.state, picture)


def test_responses_and_histograms():
    image = np.array([[0, 2, 1], [1, 1, 0]])
    np.testing.assert_array_equal(filter_field("free").responses(image)[0], [[-3, 0]])
    np.testing.assert_allclose(
        Potential(0, 2, (0, 0, 0)).histogram([-5, 0.25, 2, 9]), np.array([1.75, 0.25, 2]) / 4
    )


def test_learning_recovers_the_potential_of_independent_pixels():
    chances = np.array([0.5, 0.1, 0.15, 0.25])
    image = np.repeat(np.arange(4), (chances * 400).astype(int)).reshape(20, 20)
    fits = [
        lk.mrf.learn_texture(image, [[[1]]], shape=(32, 32), sweeps=150, rng=k) for k in range(12)
    ]
    weights = np.exp([-fit.potentials[0](np.arange(4)) for fit in fits])
    assert_mean(weights / weights.sum(axis=1, keepdims=True), chances)


def test_a_learned_texture_has_the_histograms_and_denoises():
    rng, filters = np.random.default_rng(5), lk.mrf.filter_bank([1])
    smooth = ndimage.gaussian_filter(rng.normal(size=(96, 96)), (0.7, 2), mode="wrap")
    texture = lk.mrf.quantize(smooth, 4)
    model, mismatch = lk.mrf.learn_texture(texture, filters, shape=(48, 48), history=True, rng=rng)
    assert mismatch[-20:].mean() < mismatch[0] / 5

    def distance(image):
        both = zip(model.potentials, model.responses(image), model.responses(texture), strict=True)
        return sum(np.abs(p.histogram(a) - p.histogram(b)).sum() for p, a, b in both)

    shuffled = rng.permutation(texture.values.ravel()).reshape(96, 96)
    assert distance(model.simulate((64, 64), rng=rng)) < distance(shuffled) / 4
    noise = lk.imaging.GaussianNoise(range(4), 0.8)
    picture = noise.simulate(texture, rng=rng)
    restored = lk.mrf.restore(picture, model, noise, method="mpm", sweeps=50, rng=rng)
    assert (restored != texture).mean() < 0.7 * (picture.round().clip(0, 3) != texture).mean()


TEXTURES = [
    Autonormal(0, 1, {(0, 1): 0.3, (1, -1): -0.15}),
    Autonormal(0.5, 0.6, {(1, 0): 0.35, (0, 2): 0.1}),
]
DOUBLE = DoubleField(0.25, TEXTURES)


def double_parts(shape):
    """For each labeling: -U, and the mean and the precision of the image."""
    costs = []
    for texture in TEXTURES:  # from the eigenvalues on a large torus
        stencil = np.zeros((90, 90))
        for (down, right), weight in texture.weights.items():
            stencil[down, right] = stencil[-down, -right] = weight
        costs.append(np.log(texture.sd) - np.log(1 - np.fft.fft2(stencil).real).mean() / 2)
    (first, second), sites = pairs(shape, 8, "free"), list(np.ndindex(shape))
    for x in all_images((0, 1), shape):
        precision = np.eye(len(x))
        for s, t in itertools.permutations(range(len(x)), 2):
            offset = tuple(np.subtract(sites[t], sites[s]))
            if x[s] == x[t] and offset in TEXTURES[x[s]].weights:
                precision[s, t] = precision[t, s] = -TEXTURES[x[s]].weights[offset]
        means, sds = np.array([(TEXTURES[k].mean, TEXTURES[k].sd) for k in x]).T
        height = DOUBLE.beta * (x[first] == x[second]).sum() - np.take(costs, x).sum()
        yield height, means, precision / np.outer(sds, sds)


def test_the_double_fields_labels_have_the_law_with_the_determinant():
    logs = [height - np.linalg.slogdet(q)[1] / 2 for height, _, q in double_parts((2, 3))]
    assert_law(DOUBLE.chain((2, 3), rng=6), (0, 1), np.array(logs), 30_000)


def test_the_double_fields_image_is_gaussian_given_the_labels():
    parts, chain, squares = list(double_parts((2, 3))), DOUBLE.chain((2, 3), rng=7), []
    for _ in range(10_000):
        chain._sweep(2)
        _, means, precision = parts[state_numbers([chain._labels], (0, 1))[0]]
        errors = chain._image.ravel() - means
        squares.append(errors @ precision @ errors)
    assert_chain_mean(squares, 6)


def test_the_double_fields_posterior_has_the_enumerated_law():
    image = np.random.default_rng(8).normal(0.3, 0.8, (2, 3))
    y = image.ravel()
    logs = [height - (y - m) @ q @ (y - m) / 2 for height, m, q in double_parts((2, 3))]
    chain = DOUBLE.posterior(image, rng=9)
    assert_law(chain, (0, 1), np.array(logs), 30_000)
    x, (first, second) = chain.state.values.ravel(), pairs((2, 3), 8, "free")
    matches = (x[first] == x[second]).sum()
    assert chain.statistics() == {"matches": matches, "area_0": 6 - x.sum(), "area_1": x.sum()}


def test_textures_that_differ_only_in_direction_are_told_apart():
    textures = [Autonormal(0, 1, {offset: 0.45}) for offset in ((0, 1), (1, 0))]
    truth = np.hypot(*(np.indices((64, 64)) - 32)) < 20
    image = np.choose(
        truth, [each.simulate((64, 64), rng=k).values for k, each in enumerate(textures)]
    )
    assert (DoubleField(0.6, textures).segment(image, rng=1) != truth).mean() < 0.05


@pytest.mark.parametrize("model", [filter_field(), morphological("free"), DOUBLE])
def test_steps_can_be_split_and_the_start_is_left_alone(model):
    start = model.simulate((5, 6), sweeps=2, rng=1)
    kept = start.copy(deep=True)
    whole, parts = (model.chain((5, 6), start=start, rng=2) for _ in range(2))
    whole.advance(9)
    for steps in (1, 0, 5, 3):
        parts.advance(steps)
    xr.testing.assert_identical(whole.state, parts.state)
    xr.testing.assert_identical(start, kept)
    assert isinstance(whole, lk.mcmc.Chain) and "9 sweeps" in repr(parts)
    assert lk.plot(whole).images


def test_one_pixel_is_enough_where_the_boundary_is_free():
    assert morphological("free").simulate((1, 1), rng=1).shape == (1, 1)
    assert DOUBLE.segment([[0.3]], rng=1).shape == (1, 1)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Potential(1, 1, (0, 1)), "low"),
        (lambda: Potential(0, 1, (0, np.inf)), "values"),
        (lambda: FilterField([], [], 3), "filters"),
        (lambda: FilterField([[[0]]], [abs], 3), "not zero"),
        (lambda: FilterField([[1, -1]], [abs], 3), "2-D"),
        (lambda: FilterField(FILTERS, [abs], 3), "one for each"),
        (lambda: FilterField([[[1]]], [lambda r: r * np.nan], 3), "potential"),
        (lambda: FilterField([[[1]]], [lambda r: r[:2]], 3), "potential"),
        (lambda: FilterField([[[1]]], [abs], 1), "levels"),
        (lambda: filter_field().chain((1, 9)), "smaller than a filter"),
        (lambda: filter_field().chain((3, 3), start=np.full((3, 3), 3)), "start"),
        (lambda: filter_field().chain((3, 3), start=np.zeros((3, 4))), "start"),
        (lambda: MorphologicalField(1, [[0, 0]]), "true pixel"),
        (lambda: MorphologicalField(1, []), "elements"),
        (lambda: MorphologicalField([1, 2, 3], ELEMENTS), "beta"),
        (lambda: morphological().chain((2, 2)), "smaller than an element"),
        (lambda: lk.mrf.learn_texture(np.full((9, 9), 0.5)), "quantize"),
        (lambda: lk.mrf.learn_texture(np.ones((9, 9))), "quantize"),
        (lambda: lk.mrf.learn_texture(np.eye(2)), "smaller than a filter"),
        (lambda: DoubleField(1, TEXTURES[:1]), "two"),
        (lambda: DoubleField(1, [1, 2]), "Autonormal"),
        (lambda: DOUBLE.chain((2, 2), start=xr.Dataset()), "start"),
        (lambda: DOUBLE.posterior([[np.nan]]), "image"),
        (lambda: DOUBLE.posterior([[1e200]]), "image holds"),
        (lambda: DOUBLE.posterior([[1.0]], start=[[0, 1]]), "shape"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises((ValueError, TypeError), match=message):
        call()
