"""Lattices small enough to list every image."""

from typing import TYPE_CHECKING

import numpy as np
import xarray as xr

from lecturekit.core.types import Floats
from lecturekit.mcmc import FiniteChain
from lecturekit.mrf._lattice import Labels, Lattice, neighbor_values

if TYPE_CHECKING:
    from lecturekit.mrf._discrete import DiscreteField


def normalized(log_weights: Floats) -> Floats:
    """Probabilities along the last axis."""
    weights = np.exp(log_weights - log_weights.max(axis=-1, keepdims=True))
    return weights / weights.sum(axis=-1, keepdims=True)


def exact_law(model: "DiscreteField", lattice: Lattice) -> xr.Dataset:
    images = _all_images(len(model.values), lattice, 2**20)
    log_density, states = np.zeros(len(images)), np.arange(len(images))
    built = np.zeros_like(images)
    for site in range(images.shape[1]):  # Brook's lemma, for all images at once
        log_weights = _log_weights_at(model, lattice, built, site)
        odds = log_weights[states, images[:, site]] - log_weights[:, 0]
        np.add(log_density, odds, out=log_density, where=log_density > -np.inf)
        built[:, site] = images[:, site]
    pixels = np.array(model.values)[images].reshape(-1, *lattice.shape)
    return xr.Dataset(
        {"image": (("state", "y", "x"), pixels), "probability": ("state", normalized(log_density))}
    )


def finite_chain(model: "DiscreteField", lattice: Lattice, method: str) -> FiniteChain:
    from scipy import sparse

    levels = len(model.values)
    images = _all_images(levels, lattice, 4096)
    states, sites = np.arange(len(images)), images.shape[1]
    updates = []
    for site in range(sites):
        log_weights, own = _log_weights_at(model, lattice, images, site), images[:, site]
        law = normalized(log_weights)
        if method == "metropolis":
            law = np.exp(np.minimum(log_weights - log_weights[states, own, None], 0)) / (levels - 1)
            law[states, own] = 0
            law[states, own] = (1 - law.sum(axis=1)).clip(min=0)
        change = (np.arange(levels) - own[:, None].astype(int)) * levels ** (sites - 1 - site)
        where = (states.repeat(levels), (states[:, None] + change).ravel())
        updates.append(sparse.csr_array((law.ravel(), where)))
    anywhere = sum(updates) / sites
    matrix = np.eye(len(images))
    for update in updates:
        matrix = matrix @ (update if method == "raster" else anywhere)
    if method == "metropolis":
        matrix = (matrix + matrix @ anywhere) / 2
    return FiniteChain(matrix, np.array(model.values)[images].reshape(-1, *lattice.shape))


def _all_images(levels: int, lattice: Lattice, most: int) -> Labels:
    rows, columns = lattice.shape
    sites = rows * columns
    if sites > 20 or levels**sites > most:
        raise ValueError(
            f"shape {lattice.shape} has {levels}**{sites} images, more than the {most:,} that "
            "can be listed. Use a smaller lattice."
        )
    return np.indices((levels,) * sites, dtype=np.uint16).reshape(sites, -1).T


def _log_weights_at(model: "DiscreteField", lattice: Lattice, images: Labels, site: int) -> Floats:
    conditional = model._conditional()
    numbers = np.arange(images.shape[1]).reshape(lattice.shape)
    near = neighbor_values(numbers, lattice, -1).reshape(numbers.size, -1)[site]
    around = np.where(near >= 0, images[:, near], conditional.levels)
    distinct, which = conditional.distinct(around)
    return conditional.log_weights(distinct, model._parameters())[which]
