"""Components measured one by one from their definitions, with no help from the library."""

from functools import cache

import numpy as np
from scipy import ndimage

from lecturekit.mrf._component_table import Component
from tests.mrf.enumeration import all_images, label_draws, state_numbers

CROSS, SQUARE = ndimage.generate_binary_structure(2, 1), np.ones((3, 3))


@cache
def _measure(data, shape, neighbors):
    k = np.pad(np.frombuffer(data, bool).reshape(shape), 1).astype(int)
    a, b, c, d = k[:-1, :-1], k[:-1, 1:], k[1:, :-1], k[1:, 1:]
    perimeter = np.abs(np.diff(k, axis=0)).sum() + np.abs(np.diff(k, axis=1)).sum()
    holes = ndimage.label(1 - k, CROSS if neighbors == 8 else SQUARE)[1] - 1
    diagonal = (a == d) & (b == c) & (a != b)
    return k.sum(), perimeter, (a + b + c + d == 3).sum(), diagonal.sum(), 1 - holes


def measure(labels, neighbors, background=None):
    found = []
    for color in np.unique(labels[labels != background]):
        ids, count = ndimage.label(labels == color, SQUARE if neighbors == 8 else CROSS)
        found += [
            Component(color, *_measure((ids == k).tobytes(), ids.shape, neighbors))
            for k in range(1, count + 1)
        ]
    return found


def log_density(model, labels):
    found, parameters = measure(labels, model.neighbors, model.background), model._parameters()
    return sum(model.log_weight(component, parameters) for component in found)


def log_densities(model, shape):
    """Of all images, in the order of `state_numbers`."""
    images = all_images(range(model.colors), shape).reshape(-1, *shape)
    return images, np.array([log_density(model, image) for image in images])


def visits(chain, draws, thin):
    """How often each image is seen."""
    seen, colors = label_draws(chain, draws + 10, thin)[10:], len(chain.model.values)
    return np.bincount(state_numbers(seen, np.arange(colors)), minlength=colors ** seen[0].size)


def uneven(component, parameters):
    """Depends on the color, and on each characteristic that both neighborhoods have."""
    size = parameters[0] * np.sqrt(component.area) * (1 + component.color / 2)
    shape = parameters[1] * component.perimeter + 0.3 * component.concave_corners
    return size + shape + 0.6 * component.euler
