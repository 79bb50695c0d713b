"""One small example of everything that can be saved, each behind a function that builds it."""

import datetime
from dataclasses import dataclass
from decimal import Decimal
from functools import cache

import numpy as np
import pandas as pd
import shapely

import lecturekit as lk
from lecturekit import cox, geostat, gibbs, imaging, mcmc, mosaics, mrf, objects, points
from lecturekit.mrf._chains import AlternatingChain
from tests.helpers import HOLED, ISLANDS, SQUARE, uniform_pattern


@dataclass(frozen=True)
class Cone(gibbs.MarkovProcess):
    beta: float
    height: float
    radius: float

    @staticmethod
    def log_interaction(distances, offsets, parameters):
        return -parameters[0] * np.sum(1 - distances / parameters[1])


@dataclass(frozen=True)
class Terraces(mrf.DiscreteField):
    beta: float
    values = (0, 1, 2)

    @staticmethod
    def log_weight(value, neighbors, parameters):
        return -parameters[0] * np.nansum(np.abs(neighbors - value))


@dataclass(frozen=True)
class AutoExponential(mrf.ContinuousField):
    beta: float

    @staticmethod
    def draw(neighbors, parameters, rng):
        return rng.exponential(1 / (1 + parameters[0] * np.nansum(neighbors)))


def few_holes(component, parameters):
    return parameters[0] * (component.euler - 1) - 0.5 * component.perimeter


def bell(x):
    return -np.sum(x * x) / 2


def slope(x):
    return -x


def mirror(x, rng):
    return -x


def soft(r):
    return (0.03 / r) ** 6


def ramp(x, y):
    return 1 - x / 2


def two_modes(temperature, x):
    return -((abs(x) - 2) ** 2) / temperature


def rung(temperature, start, rng):
    move = mcmc.RandomWalk(temperature**0.5)
    return mcmc.MetropolisHastings(lambda x: two_modes(temperature, x), move).chain(start, rng=rng)


def ising_rung(beta, start, rng):
    return mrf.Ising(beta).chain((4, 4), start=start, rng=rng)


def ising_density(beta, image):
    return beta * mrf.Ising(beta).statistics(image)["agreement"]


OWN = {
    part.__name__: part
    for part in (
        *(Cone, Terraces, AutoExponential, few_holes, bell, slope, mirror, soft, ramp),
        *(two_modes, rung, ising_rung, ising_density, np.abs),
    )
}
SHAPE = (6, 8)
PATTERN, FLIPS = uniform_pattern(40), imaging.FlipNoise(0.2)
BLURS = imaging.GaussianNoise((0, 1), 0.5)
BITS = np.random.default_rng(1).integers(2, size=SHAPE)
GRAYS = np.random.default_rng(2).normal(size=(12, 12))
COVARIANCE = geostat.Exponential(0.5, 0.2)
VALUES = np.sin(5 * PATTERN.xy[:, 0]) + np.random.default_rng(3).normal(0, 0.2, 40)
LADDER = mcmc.Ladder([9, 3, 1], rung, two_modes)


def autonormal(mean=0.0):
    return mrf.Autonormal(mean, 1.0, {(0, 1): 0.2, (1, 0): 0.1})


def recognition(shape=None):
    return objects.Recognition(
        GRAYS, shape or objects.Disc(2), BLURS, prior=objects.Strauss(-1, -1)
    )


MODELS = {
    "MALA": lambda: mcmc.MALA(bell, slope),
    "Diffusion": lambda: mcmc.Diffusion(bell, slope),
    "RandomWalk": lambda: mcmc.RandomWalk(0.5),
    "MetropolisHastings": lambda: mcmc.MetropolisHastings(bell, mcmc.RandomWalk(2.0)),
    "Mixture": lambda: mcmc.Mixture([MODELS["MALA"](), mirror], [3, 1]),
    "Systematic": lambda: mcmc.Systematic([MODELS["MetropolisHastings"](), mirror]),
    "FiniteChain": lambda: mcmc.FiniteChain([[0.6, 0.4], [0.3, 0.7]]),
    "Ladder": lambda: LADDER,
    "ExponentialFamily": lambda: mcmc.ExponentialFamily({"beta": "agreement"}, ising_rung),
    "MonteCarloLikelihood": lambda: mcmc.MonteCarloLikelihood([1.0], [GRAYS.ravel()], [[0.0]]),
    "FlipNoise": lambda: FLIPS,
    "GaussianNoise": lambda: BLURS,
    "MultiplicativeNoise": lambda: imaging.MultiplicativeNoise((1, 2), 0.1),
    "PoissonNoise": lambda: imaging.PoissonNoise((1, 5)),
    "CardinalSine": lambda: geostat.CardinalSine(1, 0.2),
    "Cauchy": lambda: geostat.Cauchy(1, 0.2, decay=2),
    "Exponential": lambda: geostat.Exponential(1, 0.2, 0.1, ratio=0.5, angle=30),
    "Gaussian": lambda: geostat.Gaussian(1, 0.2),
    "Matern": lambda: geostat.Matern(1, 0.2, smoothness=2.2),
    "Spherical": lambda: geostat.Spherical(1, 0.2),
    "Stable": lambda: geostat.Stable(1, 0.2),
    "CovarianceSum": lambda: COVARIANCE + geostat.Spherical(1, 0.2),
    "Boolean": lambda: points.Boolean(20, 0.05),
    "MaternCluster": lambda: points.MaternCluster(10, 3, 0.1),
    "MaternHardCore": lambda: points.MaternHardCore(50, 0.05),
    "NeymanScott": lambda: points.NeymanScott(10, 2, 0.01),
    "Poisson": lambda: points.Poisson(30),
    "RandomLabeling": lambda: points.RandomLabeling(two_types()),
    "SequentialInhibition": lambda: points.SequentialInhibition(10, 0.05),
    "Superposition": lambda: points.Superposition([points.Poisson(5), points.Uniform(3)]),
    "Thinned": lambda: points.Thinned(points.Poisson(30), ramp),
    "ThinnedDiscs": lambda: points.ThinnedDiscs(50, 0.05),
    "Thomas": lambda: points.Thomas(10, 3, 0.05),
    "ToroidalShift": lambda: points.ToroidalShift(two_types(), "oak"),
    "Uniform": lambda: points.Uniform(7),
    "Autonormal": autonormal,
    "ComponentField": lambda: mrf.ComponentField(few_holes, {"fine": 1.0}, background=0),
    "DoubleField": lambda: mrf.DoubleField(0.3, [autonormal(), autonormal(1.0)]),
    "FilterField": lambda: mrf.FilterField([[[1, -1]]], [np.abs], 4),
    "GeometricField": lambda: mrf.GeometricField(perimeter=0.2, euler=0.3),
    "GrainField": lambda: mrf.GrainField(0.1, 0.2),
    "IndependentPixels": lambda: mrf.IndependentPixels(3),
    "Ising": lambda: mrf.Ising(0.3, 0.1),
    "MorphologicalField": lambda: mrf.MorphologicalField(0.5, [[1, 1]]),
    "PenalizedIsing": lambda: mrf.PenalizedIsing(0.2, 0.5),
    "Potential": lambda: mrf.Potential(-1, 1, [1, 0, 1]),
    "Potts": lambda: mrf.Potts(0.5, 3),
    "AreaInteraction": lambda: gibbs.AreaInteraction(30, 2, 0.05),
    "DelaunayStrauss": lambda: gibbs.DelaunayStrauss(30, 0.5, 0.1),
    "DiggleGratton": lambda: gibbs.DiggleGratton(30, 1, 0.1),
    "DistancePotential": lambda: gibbs.DistancePotential(30, [0.05, 0.1], [1, 0.5]),
    "HardCore": lambda: gibbs.HardCore(30, 0.05),
    "Multiscale": lambda: gibbs.Multiscale(30, [0.05, 0.1], [0.2, 0.7]),
    "PairPotential": lambda: gibbs.PairPotential(30, soft, 0.1),
    "Quermass": lambda: gibbs.Quermass(30, 0.05, area=5),
    "RandomCluster": lambda: gibbs.RandomCluster(30, 0.5, 0.05),
    "Saturation": lambda: gibbs.Saturation(30, 1.2, 0.05, 2),
    "SmoothingPrior": lambda: gibbs.SmoothingPrior(0.1),
    "Strauss": lambda: gibbs.Strauss(30, 0.5, 0.1),
    "StraussHardCore": lambda: gibbs.StraussHardCore(30, 0.5, 0.1, 0.02),
    "Triplets": lambda: gibbs.Triplets(30, 0.9, 0.5, 0.1),
    "GammaField": lambda: cox.GammaField(40, 20, 0.3),
    "LogGaussian": lambda: cox.LogGaussian(3.5, COVARIANCE),
    "MultitypeLogGaussian": lambda: cox.MultitypeLogGaussian(
        {"oak": 3, "ash": 3}, {"oak": [1], "ash": [-1]}, [COVARIANCE]
    ),
    "objects.AreaInteraction": lambda: objects.AreaInteraction(-1, -0.1),
    "objects.Strauss": lambda: objects.Strauss(-1, -1),
    "HardObjects": lambda: objects.HardObjects(-1),
    "OverlapArea": lambda: objects.OverlapArea(-1, -0.1),
    "Disc": lambda: objects.Disc([2, 3]),
    "Ellipse": lambda: objects.Ellipse(3, 2, [0, 45]),
    "Rectangle": lambda: objects.Rectangle(3, 2),
    "Template": lambda: objects.Template([np.ones((3, 3), bool)]),
    "Recognition": recognition,
    "Triangulation": lambda: mosaics.Triangulation(0.05, 0.5),
    "Voronoi": lambda: mosaics.Voronoi(6, 3.5, 0.5),
}


def chain_of(name, domain, **options):
    return lambda: MODELS[name]().chain(domain, rng=1, **options)


def cox_chain(name, **options):
    return lambda: cox.posterior(PATTERN, MODELS[name](), shape=(4, 4), rng=1, **options)


def alternating():
    """Only `simulate` makes this one."""
    model = mrf.Ising(0.3, 0.5)
    return AlternatingChain(model, model._lattice(SHAPE), "gibbs", np.uint64(1), BITS.astype("u2"))


# One of each class, and of each way of working. The first group are also the fixtures.
CHAINS = {
    "metropolis": chain_of("MetropolisHastings", 0.0),
    "mala": chain_of("MALA", [0.0, 1.0]),
    "finite": chain_of("FiniteChain", 0),
    "simulated_tempering": lambda: LADDER.simulated_tempering(start=2.0, tune=100, rng=1),
    "parallel_tempering": lambda: LADDER.parallel_tempering(start=2.0, rng=1),
    "ising": chain_of("Ising", SHAPE),
    "single_site": chain_of("Potts", SHAPE, method="random"),
    "swendsen_wang": chain_of("Potts", SHAPE, method="swendsen-wang"),
    "wolff": chain_of("Potts", SHAPE, method="wolff"),
    "alternating": alternating,
    "autonormal": chain_of("Autonormal", SHAPE),
    "autonormal_exact": chain_of("Autonormal", SHAPE, method="fft"),
    "components": chain_of("PenalizedIsing", SHAPE),
    "filters": chain_of("FilterField", SHAPE),
    "morphological": chain_of("MorphologicalField", SHAPE),
    "double": chain_of("DoubleField", SHAPE),
    "restoration": lambda: mrf.posterior(BITS, mrf.Ising(0.3), FLIPS, rng=1),
    "strauss": chain_of("Strauss", HOLED),
    "own_points": lambda: Cone(30, 2, 0.1).chain(SQUARE, rng=1),
    "log_gaussian": cox_chain("LogGaussian", tune=10),
    "gamma": cox_chain("GammaField"),
    "objects": lambda: recognition().chain(rng=1),
    "free_objects": lambda: recognition().chain(method="metropolis", rng=1),
    "triangulation": chain_of("Triangulation", SHAPE),
    "voronoi": lambda: mosaics.posterior(PATTERN, MODELS["Voronoi"](), rng=1),
}
MORE_CHAINS = {
    "mixture": chain_of("Mixture", [0.0, 1.0]),
    "systematic": chain_of("Systematic", 0.0),
    "diffusion": chain_of("Diffusion", [0.0, 1.0]),
    "ising_tempering": lambda: mcmc.Ladder(
        [0.1, 0.2], ising_rung, ising_density
    ).parallel_tempering(rng=1),
    "many_colors": lambda: mrf.Potts(0.5, 30, neighbors=8).chain(SHAPE, rng=1),
    "own_field": lambda: Terraces(0.5).chain(SHAPE, rng=1),
    "own_real_field": lambda: AutoExponential(0.5).chain(SHAPE, rng=1),
    "own_components": chain_of("ComponentField", SHAPE),
    "component_posterior": lambda: mrf.posterior(BITS, MODELS["PenalizedIsing"](), FLIPS, rng=1),
    "double_posterior": lambda: MODELS["DoubleField"]().posterior(GRAYS, patch=3, rng=1),
    "birth_death": chain_of("Strauss", SQUARE, method="birth-death", periodic=True),
    "fixed_count": chain_of("HardCore", SQUARE, n=9),
    "delaunay": chain_of("DelaunayStrauss", SQUARE),
    "pair_potential": chain_of("PairPotential", SQUARE),
    "log_gaussian_mala": cox_chain("LogGaussian", method="mala", tune=10),
    "voronoi_prior": chain_of("Voronoi", HOLED),
    "segmentation": lambda: mosaics.posterior(GRAYS, MODELS["Triangulation"](), BLURS, rng=1),
}


def two_types():
    return lk.PointPattern(PATTERN.xy, SQUARE, pd.DataFrame({"kind": ["oak", "ash"] * 20}))


def awkward_marks():
    days = pd.to_datetime(["2020-03-29 00:30", None, "1969-12-31 00:00"]).as_unit("us")
    marks = {
        "x": [1.5, np.nan, -np.inf],
        "": np.array([1, 2, 2**64 - 1], np.uint64),
        "a/b <i>": ["", "größe 树", "=1+1"],
        7: [True, False, True],
        "half": np.array([0.1, 1, 2], np.float16),
        "gaps": ["oak", np.nan, "ash"],
        "nul": pd.Series(["a\0b", "c", "\udc80"], dtype=object),
        "mixed": [1, "two", (3.0, None)],
        "species": pd.Categorical(["b", None, "a"], ["c", "b", "a"], ordered=True),
        "class": pd.Categorical([3, 1, None]),
        "binned": pd.cut([0.5, 1.5, 9], [0, 1, 2]),
        "count": pd.array([2**60 + 1, None, 0], "Int64"),
        "alive": pd.array([True, None, False], "boolean"),
        "text": pd.array(["a", None, "c"], "string"),
        "when": days,
        "zoned": days.tz_localize("Europe/Oslo"),
        "age": days - days[0],
        "month": days.to_period("M"),
        "date": [datetime.date(2020, 1, 2), datetime.time(3, 4), Decimal("1.10")],
        "wave": [1j, 2, np.nan],
        "crown": [shapely.Point(0, 1), b"\xff", None],
    }
    return lk.PointPattern(PATTERN.xy[:3], SQUARE, pd.DataFrame(marks))


DATA = {
    "window": lambda: lk.Window(HOLED.geometry, unit="µm"),
    "islands": lambda: ISLANDS,
    "pattern": two_types,
    "empty_pattern": lambda: two_types()[np.zeros(40, bool)],
    "awkward_marks": awkward_marks,
}


@cache
def spins():
    return mrf.Ising(0.2).simulate((12, 12), rng=1)


def variogram():
    return geostat.variogram(PATTERN.xy, VALUES, np.linspace(0, 0.6, 7))


RESULTS = {
    "envelope": lambda: points.envelope(PATTERN, r=[0, 0.1, 0.2], simulations=19, rng=1),
    "kriging": lambda: geostat.krige(PATTERN.xy, VALUES, COVARIANCE, HOLED.grid((4, 5))),
    "trace": lambda: mcmc.run([CHAINS["ising"](), CHAINS["ising"]()], 3, keep_states=True),
    "poisson_fit": lambda: points.fit_poisson(PATTERN, trend=1, shape=(8, 8)),
    "component_table": lambda: mrf.components(BITS),
}
MORE_RESULTS = {
    "k_function": lambda: points.k_function(PATTERN),
    "quadrat_test": lambda: points.quadrat_test(PATTERN, (2, 2)),
    "intensity": lambda: points.kernel_intensity(PATTERN, 0.2, shape=(8, 8)),
    "variogram": variogram,
    "cross_validation": lambda: geostat.cross_validate(PATTERN.xy, VALUES, COVARIANCE),
    "summary": lambda: mcmc.summary(mcmc.run(CHAINS["metropolis"](), 400)),
    "restoration": lambda: mrf.restore(BITS, mrf.Ising(0.3), FLIPS),
    "scene": lambda: recognition().steepest_ascent(),
    "variogram_fit": lambda: geostat.fit_variogram(variogram(), geostat.Spherical),
    "likelihood_fit": lambda: geostat.fit_likelihood(PATTERN.xy, VALUES, geostat.Exponential),
    "contrast_fit": lambda: points.fit_minimum_contrast(
        lk.datasets.redwood(), points.Thomas(20, 3, 0.05), simulations=3, rng=1
    ),
    "cox_fit": lambda: cox.fit(lk.datasets.redwood(), geostat.Exponential, simulations=0),
    "gibbs_fit": lambda: gibbs.fit(PATTERN, gibbs.Strauss(1, 1, 0.08), trend=1),
    "lattice_fit": lambda: mrf.fit(spins(), mrf.Ising(0)),
    "autonormal_fit": lambda: mrf.fit(GRAYS, autonormal()),
    "mcmc_fit": lambda: mrf.fit(spins(), mrf.Ising(0), method="mcmc", draws=400, rng=1),
    "incidence_fit": lambda: points.fit_raised_incidence(
        lk.datasets.chorley(), "larynx", "lung", (354.5, 413.6)
    ),
    "covariate_fit": lambda: points.fit_poisson(
        PATTERN, covariates={"ramp": ramp, "map": SQUARE.grid((12, 12)).copy(data=GRAYS)}
    ),
    "gibbs_mcmc_fit": lambda: gibbs.fit(
        PATTERN, gibbs.Strauss(1, 1, 0.08), method="mcmc", draws=200, rng=1
    ),
    "thinned_fit": lambda: gibbs.fit_thinned(
        PATTERN, gibbs.Strauss(1, 1, 0.08), ramp, draws=200, rng=1
    ),
    "profile": lambda: gibbs.profile_radius(PATTERN, gibbs.Strauss(1, 1, 1), [0.06, 0.08]),
    "potential": lambda: gibbs.pair_potential(PATTERN, 0.15, steps=3, draws=200, rng=1),
    "texture": lambda: mrf.learn_texture(
        mrf.quantize(GRAYS, 4), [[[1, -1]]], shape=(8, 8), sweeps=20, rng=1
    ),
    "annealing": lambda: recognition().anneal(schedule=[2, 1], history=True, rng=1),
    "segments": lambda: mosaics.segment(GRAYS, MODELS["Triangulation"](), BLURS, steps=99, rng=1),
    "cox_intensity": lambda: cox.intensity(
        PATTERN, MODELS["LogGaussian"](), shape=(4, 4), draws=200, rng=1
    ),
}


def numbers(value):
    """A state or a result as a flat list, taken from its public face."""
    if isinstance(value, lk.PointPattern):
        return numbers(value.xy) + numbers(value.marks)
    if isinstance(value, pd.DataFrame):
        return numbers(value.select_dtypes("number").to_numpy(float))
    if hasattr(value, "data_vars"):
        return [number for each in value.values() for number in numbers(each)]
    if hasattr(value, "estimate"):
        return numbers(value.table)
    return np.asarray(value, float).ravel().tolist()


def future(chain):
    """Advance the chain, and tell what it does."""
    trace = mcmc.run(chain, 4, thin=5, burn=3)
    return numbers(trace) + numbers(chain.state)
