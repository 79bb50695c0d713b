"""The samplers of component fields and of posteriors, against a list of every image."""

import numpy as np
import pytest
from scipy import ndimage, special, stats

import lecturekit as lk
from lecturekit.core import streams
from lecturekit.mrf import ComponentField, GeometricField, PenalizedIsing
from lecturekit.mrf._component_chain import ComponentChain
from lecturekit.mrf._component_moves import LARGEST, _move_whole
from tests.helpers import assert_counts, assert_mean
from tests.mrf import enumeration, shapes


def assert_law(counts, logs):
    """Image by image; and by the mean log density, which shows a slight tilt better."""
    law = np.exp(logs - logs.max())
    assert counts[law == 0].sum() == 0
    assert_counts(counts, law)
    assert_mean(np.repeat(logs, counts), np.average(logs[law > 0], weights=law[law > 0]))


def uneven(**options):
    return ComponentField(shapes.uneven, {"size": 0.3, "edge": -0.35}, **options)


@pytest.mark.parametrize(
    ("model", "shape", "whole_moves"),
    [
        (PenalizedIsing(0.2, 1), (3, 3), False),
        (PenalizedIsing(0.2, 0.5, neighbors=4), (3, 3), True),
        (GeometricField(-0.7, -0.2, 0.2, 0.4, -0.5, background=0), (3, 3), True),
        (uneven(colors=3), (2, 3), True),
        (uneven(colors=3, background=1, neighbors=4), (3, 2), False),
    ],
)
def test_law(model, shape, whole_moves):
    chain = model.chain(shape, whole_moves=whole_moves, rng=1)
    assert_law(shapes.visits(chain, 10_000, 40), shapes.log_densities(model, shape)[1])


def test_a_flat_law_is_not_periodic():
    chain = GeometricField().chain((2, 2), whole_moves=False, rng=2)
    assert_counts(shapes.visits(chain, 2000, 50), np.ones(16))


def plain_whole_move(stream, shape, colors, neighbors):
    """What a stream proposes: the seed, the blob, the chance of that blob and its color, whether
    it is inserted, its color less 1, and the uniform number that decides. None off the image."""
    wide = np.add(shape, 2)
    u = np.array([streams.uniform(stream, k) for k in range(5 + wide.prod())])
    seed = tuple(np.subtract(divmod(int(u[0] * wide.prod()), wide[1]), 1))
    if seed not in set(np.ndindex(shape)):
        return None
    distances = np.hypot(*(np.indices(shape) - np.reshape(seed, (2, 1, 1))))
    takes = np.where(distances == 0, 1, special.expit((4.5 * u[2] - distances) / 0.2))
    structure = shapes.SQUARE if neighbors == 8 else shapes.CROSS
    ids = ndimage.label(u[5:].reshape(wide)[1:-1, 1:-1] < takes, structure)[0]
    blob = ids == ids[seed]
    rim = ndimage.binary_dilation(blob, structure) & ~blob
    chance = takes[blob].prod() * (1 - takes[rim]).prod() / (colors - 1)
    return seed, blob, chance, u[1] < 0.5, int(u[3] * (colors - 1)), u[4]


@pytest.mark.parametrize(
    ("colors", "background", "neighbors", "temperature"), [(2, None, 8, 1.0), (3, 0, 4, 1.5)]
)
def test_a_whole_move_has_exactly_the_hastings_ratio(colors, background, neighbors, temperature):
    """The seed's likelihood puts the plain ratio just above the deciding number, or just below."""
    model = uneven(colors=colors, background=background, neighbors=neighbors)
    shape, rng, kinds = (8, 9), np.random.default_rng(7), []
    while len(kinds) < 60:
        stream = streams.new_key(rng)
        if (move := plain_whole_move(stream, shape, colors, neighbors)) is None:
            continue
        seed, blob, chance, inserts, color, u = move
        old, new = (0 * blob, (1 + color) * blob)[:: 1 if inserts else -1]
        gain = shapes.log_density(model, new) - shapes.log_density(model, old)
        needed = temperature * np.log(u * chance if inserts else u / chance) - gain
        for margin, expected in [(1e-6, new), (-1e-6, old)]:
            external = np.zeros((*shape, colors))
            external[seed][new[seed]] = needed + margin
            chain = ComponentChain(model, old, stream, True, external)
            setting = chain._parameters, chain._table, colors, chain._external, temperature
            chain._call(_move_whole, *setting, np.empty(LARGEST + 1, np.int64), stream)
            np.testing.assert_array_equal(chain._labels, expected)
        kinds.append(inserts)
    assert any(kinds) and not all(kinds)


def even_areas(component, parameters):
    """One pixel's change always leaves an odd component, so only whole moves are accepted."""
    if component.area != 2 and component.area != 4:
        return -np.inf
    return parameters[0] * component.area + 0.4 * component.color


def test_whole_moves_alone_keep_the_law():
    """Some images are reached rarely or never, so many short chains start from exact draws."""
    shape, temperature = (3, 3), 1.5
    model = ComponentField(even_areas, {"a": -1.4}, background=0, neighbors=4)
    (images, logs), rng = shapes.log_densities(model, shape), np.random.default_rng(3)
    assert shapes.visits(model.chain(shape, whole_moves=False, rng=3), 10, 10)[0] == 10
    external = rng.normal(0, 0.3, (*shape, 2))
    logs = (logs + (images * np.diff(external)[..., 0]).sum(axis=(1, 2))) / temperature
    starts, ends = images[rng.choice(len(logs), 4000, p=special.softmax(logs))], []
    for start in starts:
        chain = ComponentChain(model, start, streams.new_key(rng), True, external)
        chain._whole_moves, chain._temperature = 400, temperature
        chain._sweep(1)
        ends.append(chain._labels)
    assert (starts != ends).any(axis=(1, 2)).mean() > 0.3
    numbers = enumeration.state_numbers(np.array(ends), range(2))
    assert_law(np.bincount(numbers, minlength=len(logs)), logs)


@pytest.mark.parametrize(
    ("model", "shape"), [(PenalizedIsing(0.2, 1), (3, 3)), (uneven(colors=3, background=0), (2, 3))]
)
def test_posterior_with_a_missing_pixel(model, shape):
    picture = np.random.default_rng(5).normal(0.7, 1, shape)
    picture[1, 1] = np.nan
    images, logs = shapes.log_densities(model, shape)
    logs += np.nansum(stats.norm.logpdf(picture, images, 0.9), axis=(1, 2))
    noise = lk.imaging.GaussianNoise(range(model.colors), 0.9)
    assert_law(shapes.visits(lk.mrf.posterior(picture, model, noise, rng=6), 10_000, 30), logs)
