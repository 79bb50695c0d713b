"""The samplers of component fields and of posteriors, against a list of every image."""

import numpy as np
import pytest
from scipy import special, stats

import lecturekit as lk
from lecturekit.core import streams
from lecturekit.mrf import ComponentField, GeometricField, PenalizedIsing
from lecturekit.mrf._component_chain import ComponentChain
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


@pytest.mark.parametrize("whole_moves", [False, True])
@pytest.mark.parametrize(
    ("model", "shape"),
    [
        (PenalizedIsing(0.2, 1), (3, 3)),
        (PenalizedIsing(0.2, 0.5, neighbors=4), (3, 3)),
        (GeometricField(-0.7, -0.2, 0.2, 0.4, -0.5, background=0), (3, 3)),
        (uneven(colors=3), (2, 3)),
        (uneven(colors=3, background=1, neighbors=4), (3, 2)),
    ],
)
def test_law(model, shape, whole_moves):
    chain = model.chain(shape, whole_moves=whole_moves, rng=1)
    assert_law(shapes.visits(chain, 10_000, 40), shapes.log_densities(model, shape)[1])


def test_a_flat_law_is_not_periodic():
    chain = GeometricField().chain((2, 2), whole_moves=False, rng=2)
    assert_counts(shapes.visits(chain, 2000, 50), np.ones(16))


def even_areas(component, parameters):
    """One pixel's change always leaves an odd component, so only whole moves are accepted."""
    if component.area != 2 and component.area != 4:
        return -np.inf
    return parameters[0] * component.area + 0.4 * component.color


@pytest.mark.parametrize(
    ("shape", "colors", "neighbors", "temperature"),
    [((3, 3), 2, 8, None), ((3, 3), 2, 4, 1.5), ((1, 6), 3, 4, None)],
)
def test_whole_moves_alone_keep_the_law(shape, colors, neighbors, temperature):
    """Some images are reached rarely or never, so many short chains start from exact draws."""
    model = ComponentField(
        even_areas, {"a": -1.4}, colors=colors, background=0, neighbors=neighbors
    )
    (images, logs), rng = shapes.log_densities(model, shape), np.random.default_rng(3)
    assert shapes.visits(model.chain(shape, whole_moves=False, rng=3), 10, 10)[0] == 10
    external = None
    if temperature:
        external = rng.normal(0, 0.3, (*shape, 2))
        logs = (logs + (images * np.diff(external)[..., 0]).sum(axis=(1, 2))) / temperature
    starts, ends = images[rng.choice(len(logs), 4000, p=special.softmax(logs))], []
    for start in starts:
        chain = ComponentChain(model, start, streams.new_key(rng), True, external)
        chain._whole_moves, chain._temperature = 400, temperature or 1
        chain._sweep(1)
        ends.append(chain._labels)
    assert (starts != ends).any(axis=(1, 2)).mean() > 0.3
    numbers = enumeration.state_numbers(np.array(ends), range(colors))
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
