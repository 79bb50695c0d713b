"""The small objects that calls.txt uses. Arrays hold whole numbers, exact in any type."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

import lecturekit as lk

_rng = np.random.default_rng(1)
ends, levels, r = np.array([0.0, 16.0]), np.array([0.0, 1.0]), np.array([1.0, 2.0, 3.0])
corners = np.array([[1.0, 1.0], [9.0, 1.0], [9.0, 9.0], [1.0, 9.0]])
outline = pd.DataFrame(corners, columns=["x", "y"])
xy = np.column_stack(np.divmod(_rng.choice(225, 40, replace=False), 15)) + 1.0
values = np.round(xy[:, 0] / 3 + _rng.uniform(0, 3, 40))
series = np.round(_rng.normal(size=400))
flip, weights = np.array([[0.0, 1.0], [1.0, 0.0]]), np.ones((3, 3))
binary = np.zeros((8, 8))
binary[1:5, 2:7] = 1
gray = binary + _rng.integers(-1, 2, (8, 8))
holed = np.where(np.eye(8), np.nan, gray)
speckle = (_rng.random((12, 12)) < 0.3).astype(float)

square = lk.Window.rectangle(ends, ends)
pattern = lk.PointPattern(xy, square, {"type": ["a", "b"] * 20, "radius": values + 1})
poisson, thomas = lk.points.Poisson(0.1), lk.points.Thomas(0.04, 8, 0.5)
clustered = thomas.simulate(square, rng=1)
fitted, constant = (lk.points.fit_poisson(pattern, trend=k, shape=(8, 8)) for k in (1, 0))
noise = lk.imaging.GaussianNoise((0, 1), 0.5)
cov = lk.geostat.Exponential(1, 2)
semivariances = lk.geostat.variogram(xy, values, [0, 2, 4, 6, 8])
strauss = lk.gibbs.Strauss(0.1, 0.5, 2.1)
log_gaussian = lk.cox.LogGaussian(-2, cov)
multitype = lk.cox.MultitypeLogGaussian({"a": -2, "b": -2}, {"a": [1], "b": [-1]}, [cov])
ising, potts = lk.mrf.Ising(0.3), lk.mrf.Potts(0.3, 2)
autonormal, grains = lk.mrf.Autonormal(0, 1, {(0, 1): 0.2}), lk.mrf.GrainField(0.1, 0.1)
double = lk.mrf.DoubleField(0.5, [autonormal, lk.mrf.Autonormal(2, 1, {(1, 0): 0.2})])
texture = lk.mrf.FilterField([[[1, -1]]], [lk.mrf.Potential(-1, 1, r)], 2)
disc = lk.objects.Disc(1)
scene = lk.objects.simulate_scene((8, 8), disc, 2, rng=1)
problem = lk.objects.Recognition(gray, disc, noise, prior=lk.objects.Strauss(-1, -1))
tiny_problem = lk.objects.Recognition(gray[:2, :2], disc, noise, prior=lk.objects.Strauss(-1, -1))
triangles, voronoi = lk.mosaics.Triangulation(0.1, 0.5), lk.mosaics.Voronoi(0.05, -2, 1)


@dataclass(frozen=True)
class Jitter(lk.mrf.ContinuousField):
    sd: float

    @staticmethod
    def draw(neighbors, parameters, rng):
        return rng.normal(0.0, parameters[0])


def axes():
    return Figure().subplots()


def moved(chain):
    chain.advance(3)
    return chain.state, chain.statistics()


def decay(distance):
    return 1 / (1 + distance)


def bell(x):
    return -np.sum(np.square(x)) / 2


def slope(x):
    return -x


def heated(temperature, start, rng):
    kernel = lk.mcmc.MetropolisHastings(lambda x: bell(x) / temperature, lk.mcmc.RandomWalk(1))
    return kernel.chain(start, rng=rng)


def shifted(theta, start, rng):
    return lk.mcmc.Systematic([lambda x, rng: rng.normal(theta[0])]).chain(0.0, rng=rng)


walk = lk.mcmc.MetropolisHastings(bell, lk.mcmc.RandomWalk(1))
trace = lk.mcmc.run(walk.chain(0.0, rng=1), 50)
normals = lk.mcmc.ExponentialFamily({"mean": "x"}, shifted)
weather = lk.mcmc.FiniteChain([[0.9, 0.1], [0.3, 0.7]])
ladder = lk.mcmc.Ladder([2, 1], heated, lambda temperature, x: bell(x) / temperature)
likelihood = lk.mcmc.MonteCarloLikelihood([0], [series], [0])
