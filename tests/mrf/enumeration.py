"""Small lattices solved by listing every image, with no help from the library."""

import numpy as np


def pairs(shape, neighbors=4, boundary="periodic"):
    rows, columns = shape
    found = []
    for i, j in np.ndindex(shape):
        for down, right in [(0, 1), (1, 0), (1, 1), (1, -1)][: neighbors // 2]:
            a, b = i + down, j + right
            if boundary == "periodic":
                a, b = (a % rows if rows > 1 else a), (b % columns if columns > 1 else b)
            if 0 <= a < rows and 0 <= b < columns:
                found.append((i * columns + j, a * columns + b))
    return np.array(found, int).reshape(-1, 2).T


def all_images(values, shape):
    sites = shape[0] * shape[1]
    return np.array(values)[np.indices((len(values),) * sites).reshape(sites, -1).T]


def statistics(model, images, shape):
    """Of flattened images, by the model's formula."""
    first, second = pairs(shape, model.neighbors, model.boundary)
    if hasattr(model, "colors"):
        return {"matches": (images[:, first] == images[:, second]).sum(axis=1)}
    agreement = (images[:, first] * images[:, second]).sum(axis=1)
    return {"agreement": agreement, "total": images.sum(axis=1)}


def law(model, shape):
    """The images, their statistics and their probabilities."""
    images = all_images(model.values, shape)
    found = statistics(model, images, shape)
    theta = [model.beta, getattr(model, "field", 0)]
    weights = np.exp(sum(t * y for t, y in zip(theta, found.values(), strict=False)))
    return images, found, weights / weights.sum()


def state_numbers(images, values):
    digits = np.searchsorted(values, np.reshape(images, (len(images), -1)))
    return digits @ len(values) ** np.arange(digits.shape[1])[::-1]


def label_draws(chain, draws, thin):
    """A chain's labels, read directly: the public `state` would take most of the time."""
    chain, seen = getattr(chain, "_inner", chain), []
    for _ in range(draws):
        chain._sweep(thin)
        seen.append(chain._labels.copy())
    return np.array(seen)
