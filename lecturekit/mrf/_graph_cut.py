"""The exact posterior mode of two colors, as a minimum cut (Greig, Porteous and Seheult, 1989)."""

import numpy as np

from lecturekit.core.types import Floats, Integers
from lecturekit.mrf._lattice import Lattice, neighbor_values


def minimum_cut(odds: Floats, penalty: float, lattice: Lattice) -> Integers:
    """The 0s and 1s that maximize the `odds` at the 1s, less `penalty` for each unlike pair.

    Capacities are 32-bit integers. Odds beyond what all its neighbors can outweigh settle a pixel
    anyway, so they are clipped there, and the rest keep seven digits.
    """
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import breadth_first_order, maximum_flow

    if penalty == 0:
        return (odds > 0).astype(np.int64)
    size, most = odds.size, lattice.degree + 1
    unit, source, sink = 2**29 // most, size, size + 1
    pulls = np.rint(unit * np.clip(odds.ravel() / penalty, -most, most)).astype(np.int32)
    sites = np.arange(size, dtype=np.int32)
    others = neighbor_values(sites.reshape(odds.shape), lattice, -1).reshape(size, -1)
    site, side = np.nonzero(others >= 0)
    tails = np.r_[site, np.where(pulls > 0, source, sites)].astype(np.int32)
    heads = np.r_[others[site, side], np.where(pulls > 0, sites, sink)].astype(np.int32)
    capacities = np.r_[np.full(len(site), unit, np.int32), np.abs(pulls)]
    graph = csr_array((capacities, (tails, heads)), (size + 2, size + 2))
    left = graph - maximum_flow(graph, source, sink).flow
    left.eliminate_zeros()
    labels = np.zeros(size + 2, np.int64)
    labels[breadth_first_order(left, source, return_predecessors=False)] = 1
    return labels[:size].reshape(odds.shape)
