"""One model of each kind, and their densities written out plainly."""

from dataclasses import dataclass
from itertools import product

import numpy as np
import shapely
from scipy.sparse.csgraph import connected_components
from scipy.spatial import Delaunay

import lecturekit as lk

gibbs = lk.gibbs


@dataclass(frozen=True)
class Cone(gibbs.MarkovProcess):
    """Linear in its height."""

    beta: float
    height: float
    radius: float

    repulsive = True

    @staticmethod
    def log_interaction(distances, offsets, parameters):
        return -parameters[0] * np.sum(1 - distances / parameters[1])


@dataclass(frozen=True)
class Bell(gibbs.MarkovProcess):
    """Not linear in its width."""

    beta: float
    width: float
    radius: float

    repulsive = True

    @staticmethod
    def log_interaction(distances, offsets, parameters):
        return -3 * np.sum(np.exp(-((distances / parameters[0]) ** 2)))


@dataclass(frozen=True)
class OwnStrauss(gibbs.MarkovProcess):
    """Linear in the logarithm of its gamma."""

    beta: float
    gamma: float
    radius: float

    @staticmethod
    def log_interaction(distances, offsets, parameters):
        return np.log(parameters[0] ** len(distances))


def soft_core(r):
    return (0.08 / r) ** 2


REPULSIVE_OR_AREA = {
    "strauss": gibbs.Strauss(30, 0.4, 0.15),
    "hard core": gibbs.HardCore(30, 0.1),
    "strauss hard core": gibbs.StraussHardCore(30, 0.5, 0.15, 0.04),
    "multiscale": gibbs.Multiscale(30, (0.07, 0.15), (0.2, 0.6)),
    "diggle-gratton": gibbs.DiggleGratton(30, 0.8, 0.18, 0.02),
    "pair potential": gibbs.PairPotential(30, soft_core, 0.15),
    "repelling triplets": gibbs.Triplets(25, 0.9, 0.3, 0.2),
    "attracting area": gibbs.AreaInteraction(10, 3, 0.1),
    "repelling area": gibbs.AreaInteraction(25, 0.2, 0.08),
    "distance potential": gibbs.DistancePotential(25, (0.05, 0.1), (50, 20)),
    "cone": Cone(30, 2, 0.18),
    "bell": Bell(30, 0.08, 0.2),
}
MODELS = REPULSIVE_OR_AREA | {
    "attracting multiscale": gibbs.Multiscale(14, (0.07, 0.12), (0, 1.8)),
    "saturation": gibbs.Saturation(9, 1.4, 0.12, 1.5),
    "triplets": gibbs.Triplets(12, 1.6, 0.4, 0.15),
    "quermass": gibbs.Quermass(20, 0.1, -15, 1, -0.5),
    "random cluster": gibbs.RandomCluster(12, 1.8, 0.09),
    "delaunay": gibbs.DelaunayStrauss(10, 1.4, 0.2),
}


def distances(a, b, periodic=False):
    """On the unit torus, if periodic."""
    steps = np.asarray(a)[:, None] - np.asarray(b)[None]
    return np.linalg.norm(steps - np.rint(steps) * periodic, axis=-1)


def tiled(xy):
    return np.concatenate([xy + shift for shift in product((0, -1, 1), repeat=2)])


def union_measures(xy, radius, periodic):
    """Area, perimeter and Euler characteristic, by shapely."""

    def measures(centers):
        union = shapely.union_all(shapely.buffer(shapely.points(centers), radius, quad_segs=256))
        parts = shapely.get_parts(union)
        holes = shapely.get_num_interior_rings(parts).sum()
        return np.array([union.area, union.length, len(parts) - holes])

    if not periodic:
        return measures(xy)
    # The measures are additive, so the mixed difference over blocks of tiles is one tile's share.
    blocks = {
        (i, j): measures(np.concatenate([xy + s for s in product(range(i), range(j))]))
        for i, j in product((1, 2), repeat=2)
    }
    return blocks[2, 2] - blocks[1, 2] - blocks[2, 1] + blocks[1, 1]


def delaunay_edges(xy, radius, periodic):
    points = tiled(xy) if periodic else xy
    starts, neighbors = Delaunay(points).vertex_neighbor_vertices
    lengths = [
        distances(points[[i]], points[neighbors[starts[i] : starts[i + 1]]]) for i in range(len(xy))
    ]
    return np.sum(np.hstack(lengths) <= radius) / 2


def plain_log_density(m, xy, periodic=False):
    n, table = len(xy), distances(xy, xy, periodic)
    d = table[np.triu_indices(n, 1)]
    if hasattr(m, "radius"):
        d, close = d[d <= m.radius], (table <= m.radius) - np.eye(n)
    with np.errstate(divide="ignore"):
        match type(m).__name__:
            case "Strauss":
                log = len(d) * np.log(m.gamma)
            case "HardCore":
                log = np.log(0.0 ** len(d))
            case "StraussHardCore":
                log = np.log(m.gamma * (d > m.hard_core)).sum()
            case "Multiscale":
                log = np.log(np.r_[m.gammas, 1][np.searchsorted(m.radii, d)]).sum()
            case "DiggleGratton":
                log = m.kappa * np.log((d - m.hard_core).clip(0) / (m.radius - m.hard_core)).sum()
            case "PairPotential":
                log = -m.potential(d).sum()
            case "Cone":
                log = -m.height * (1 - d / m.radius).sum()
            case "Bell":
                log = -3 * np.exp(-((d / m.width) ** 2)).sum()
            case "Saturation":
                log = np.log(m.gamma) * close.sum(axis=0).clip(max=m.saturation).sum()
            case "Triplets":
                triangles = np.trace(close @ close @ close) / 6
                log = len(d) * np.log(m.gamma) + triangles * np.log(m.delta)
            case "AreaInteraction":
                discs = union_measures(xy, m.radius, periodic)[0] / (np.pi * m.radius**2)
                log = (n - discs) * np.log(m.eta)
            case "Quermass":
                log = union_measures(xy, m.radius, periodic) @ [m.area, m.perimeter, m.euler]
            case "DistancePotential":
                areas = [union_measures(xy, radius, periodic)[0] for radius in m.radii]
                log = -np.diff(areas, prepend=0) @ m.potentials
            case "RandomCluster":
                log = (n - connected_components(table <= 2 * m.radius)[0]) * np.log(m.gamma)
            case "DelaunayStrauss":
                log = delaunay_edges(xy, m.radius, periodic) * np.log(m.gamma)
    return n * np.log(m.beta) + log


def moved(pattern, unit, origin=0.0):
    geometry = shapely.transform(pattern.window.geometry, lambda xy: xy * unit + origin)
    return lk.PointPattern(pattern.xy * unit + origin, lk.Window.from_shapely(geometry))
