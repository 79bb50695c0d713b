"""The characteristics of components, and the table that follows them."""

import numpy as np
import pytest
from skimage.measure import euler_number, label, regionprops

import lecturekit as lk
from lecturekit.mrf import ComponentField, GeometricField, GrainField, PenalizedIsing
from tests.mrf import shapes


def rows(table):
    return sorted(map(tuple, np.asarray(table).tolist()))


@pytest.mark.parametrize(
    ("image", "neighbors", "expected"),
    [
        ([[1]], 8, [(1, 4, 0, 0, 1)]),
        ([[1, 0], [1, 1]], 8, [(3, 8, 1, 0, 1)]),
        ([[1, 0], [0, 1]], 8, [(2, 8, 0, 1, 1)]),
        ([[1, 0], [0, 1]], 4, [(1, 4, 0, 0, 1)] * 2),
        ([[1, 1, 1], [1, 0, 1], [1, 1, 1]], 4, [(8, 16, 4, 0, 0)]),
        ([[0, 1, 0], [1, 0, 1], [0, 1, 0]], 8, [(4, 16, 0, 4, 0)]),
        ([[1, 1, 1], [1, 0, 1], [1, 1, 0]], 4, [(7, 16, 3, 1, 1)]),
    ],
)
def test_shapes_worked_out(image, neighbors, expected):
    table = lk.mrf.components(image, neighbors=neighbors)
    assert rows(table[table.color == 1].drop(columns="color")) == expected


@pytest.mark.parametrize("neighbors", [4, 8])
def test_against_scikit_image_and_the_definitions(neighbors):
    image = np.random.default_rng(0).choice(3, (30, 41), p=[0.6, 0.3, 0.1])
    table = lk.mrf.components(image, neighbors=neighbors)
    assert rows(table) == rows(shapes.measure(image, neighbors))

    regions = regionprops(label(image, background=-1, connectivity=neighbors // 4))
    expected = [(r.area, euler_number(r.image, neighbors // 4)) for r in regions]
    assert rows(table[["area", "euler"]]) == rows(expected)


@pytest.mark.parametrize("shape", [(24, 31), (1, 40), (40, 2), (1, 1)])
@pytest.mark.parametrize(("colors", "background"), [(2, None), (2, 0), (3, None), (3, 1)])
@pytest.mark.parametrize("neighbors", [4, 8])
def test_table_equals_a_fresh_labeling(neighbors, colors, background, shape):
    options = {"colors": colors, "background": background, "neighbors": neighbors}
    model = ComponentField(shapes.uneven, {"size": -0.2, "edge": -0.3}, **options)
    chain = model.chain(shape, rng=1)
    chain._table.fixed["stamp"] = 2**30 - 4000  # the marks run out on the way
    for _ in range(3):
        chain.advance(40)
        image = chain.state.values
        fresh = lk.mrf.components(image, neighbors=neighbors)
        fresh = fresh[fresh.color != background]
        assert rows(chain.components) == rows(fresh[chain.components.columns])
    assert chain.statistics() == pytest.approx(
        {
            "components": len(fresh),
            "perimeter": fresh.perimeter.sum(),
            "total": image.sum(),
            "log_density": shapes.log_density(model, image),
        }
    )


def test_named_models_follow_their_formulas():
    image = np.random.default_rng(2).random((9, 11)) < 0.5
    color, area, edge, corners, gaps, euler = np.array(shapes.measure(image.astype(int), 8)).T
    assert PenalizedIsing(0.4, 3).log_density(image) == pytest.approx(-sum(0.4 * edge + 3 / area))
    linear = 2 * edge + 3 * corners + 5 * gaps + 7 * euler
    assert GeometricField(1, 2, 3, 5, 7).log_density(image) == sum(area + linear)
    assert GeometricField([0, 1], 2, 3, 5, 7).log_density(image) == sum(color * area + linear)
    grains = area + 2 * edge + 3 * (euler - 1) + 5 + 7 * area**2
    assert GrainField(1, 2, 3, 5, 7).log_density(image) == color @ grains


@pytest.mark.parametrize("neighbors", [4, 8])
def test_conditionals_are_ratios_of_densities(neighbors):
    model = ComponentField(shapes.uneven, {"a": 0.4, "b": -0.2}, colors=3, neighbors=neighbors)
    image = np.random.default_rng(3).choice(3, (7, 8), p=[0.55, 0.35, 0.1])
    weights = np.empty((7, 8, 3))
    for i, j, color in np.ndindex(weights.shape):
        changed = image.copy()
        changed[i, j] = color
        weights[i, j, color] = np.exp(shapes.log_density(model, changed))
    np.testing.assert_allclose(model.conditional(image), weights / weights.sum(2, keepdims=True))


def test_no_penalty_is_the_ising_model():
    image = np.random.default_rng(4).choice([-1, 1], (8, 9))
    np.testing.assert_allclose(
        PenalizedIsing(0.4, 0).conditional(image),
        lk.mrf.Ising(0.4, boundary="free").conditional(image),
    )


def test_a_seed_gives_one_chain_however_it_is_cut():
    start = np.ones((20, 20), int)
    whole, parts = (PenalizedIsing(0.3, 1).chain((20, 20), start=start, rng=5) for _ in range(2))
    whole.advance(12)
    for steps in (1, 0, 7, 4):
        parts.advance(steps)
    assert whole.state.equals(parts.state)
    assert parts.steps == 12
    assert (start == 1).all()
    assert "12 sweeps" in repr(parts)
    np.testing.assert_array_equal(
        *(PenalizedIsing(0.3, 1).simulate((9, 9), sweeps=5, rng=1) for _ in range(2))
    )


def gaps(component, parameters):
    return component.discontinuities * parameters[0]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: lk.mrf.components(np.arange(400).reshape(20, 20)), "Threshold"),
        (lambda: lk.mrf.components([[0, np.nan]]), "image"),
        (lambda: lk.mrf.components(np.empty((0, 3))), "image"),
        (lambda: lk.mrf.components([[0]], neighbors=6), "neighbors"),
        (lambda: PenalizedIsing(np.nan, 1), "beta"),
        (lambda: PenalizedIsing(1, 1).chain((2, 2), start=[[1, 1]]), "shape"),
        (lambda: PenalizedIsing(1, 1).chain((1, 2), start=[[1, 2]]), "start"),
        (lambda: GeometricField([1, 2, 3]), "area"),
        (lambda: ComponentField(gaps, colors=255), "colors"),
        (lambda: ComponentField(gaps, background=2), "background"),
        (lambda: ComponentField(gaps, [1.0]), "dict"),
        (lambda: ComponentField(gaps, {"a": 1}, neighbors=4).chain((3, 3)), "NaN"),
        (lambda: ComponentField(lambda c, p: c.volume).chain((3, 3)), "compiled"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises((ValueError, TypeError), match=message):
        call()


def test_a_built_in_weight_is_refused_too_few_parameters():
    with pytest.raises(ValueError, match="too few"):
        lk.mrf.ComponentField(lk.mrf.PenalizedIsing.log_weight, {"beta": 0.2})
