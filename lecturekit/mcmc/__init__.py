"""Markov chain Monte Carlo: samplers, their diagnostics, and likelihood by simulation.

Every sampler is a :class:`Chain`. :func:`run` records one, and :func:`summary` says how far its
averages can be trusted:

>>> kernel = lk.mcmc.MetropolisHastings(lambda x: -x**2 / 2, lk.mcmc.RandomWalk(2.4))
>>> trace = lk.mcmc.run([kernel.chain(start, rng=seed) for seed, start in enumerate([-5, 5])],
...                     draws=4000, burn=200)
>>> row = lk.mcmc.summary(trace).loc["x"]
>>> bool(abs(row["mean"]) < 4 * row["standard_error"]), bool(row["r_hat"] < 1.01)
(True, True)
"""

from lecturekit.mcmc._annealing import anneal, geometric_schedule, logarithmic_schedule
from lecturekit.mcmc._chain import Chain
from lecturekit.mcmc._diagnostics import (
    autocorrelation,
    effective_sample_size,
    r_hat,
    standard_error,
    summary,
)
from lecturekit.mcmc._diffusion import Diffusion
from lecturekit.mcmc._family import ExponentialFamily
from lecturekit.mcmc._finite import FiniteChain
from lecturekit.mcmc._kernels import Kernel, KernelChain, Mixture, Systematic
from lecturekit.mcmc._likelihood import MonteCarloLikelihood, reverse_logistic_regression
from lecturekit.mcmc._maximum import maximum_likelihood
from lecturekit.mcmc._metropolis import MALA, MetropolisHastings, RandomWalk
from lecturekit.mcmc._ratio_test import likelihood_ratio_test
from lecturekit.mcmc._run import run
from lecturekit.mcmc._tempering import Ladder, ParallelTempering, SimulatedTempering

__all__ = [
    "MALA",
    "Chain",
    "Diffusion",
    "ExponentialFamily",
    "FiniteChain",
    "Kernel",
    "KernelChain",
    "Ladder",
    "MetropolisHastings",
    "Mixture",
    "MonteCarloLikelihood",
    "ParallelTempering",
    "RandomWalk",
    "SimulatedTempering",
    "Systematic",
    "anneal",
    "autocorrelation",
    "effective_sample_size",
    "geometric_schedule",
    "likelihood_ratio_test",
    "logarithmic_schedule",
    "maximum_likelihood",
    "r_hat",
    "reverse_logistic_regression",
    "run",
    "standard_error",
    "summary",
]
