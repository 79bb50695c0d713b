"""Markov random fields on a grid of pixels.

A model is a law for one pixel given its neighbors. ``simulate`` gives one image, ``chain`` a
sampler whose steps are sweeps, and :func:`fit` goes back from an image to the parameters:

>>> image = lk.mrf.Ising(0.3).simulate((128, 128), rng=1)
>>> round(lk.mrf.fit(image, lk.mrf.Ising(0)).model.beta, 1)
0.3

For a model of your own, see :class:`DiscreteField` and :class:`ContinuousField`, and for one
that weighs whole regions :class:`ComponentField`. :func:`restore` takes them as priors.
"""

from lecturekit.mrf._autonormal import Autonormal
from lecturekit.mrf._component_checks import component_envelope
from lecturekit.mrf._component_field import ComponentField
from lecturekit.mrf._component_models import GeometricField, GrainField, PenalizedIsing
from lecturekit.mrf._components import components
from lecturekit.mrf._continuous import ContinuousField
from lecturekit.mrf._discrete import DiscreteField
from lecturekit.mrf._double import DoubleField
from lecturekit.mrf._filter_field import FilterField, Potential
from lecturekit.mrf._fit import family, fit
from lecturekit.mrf._gray import restore_gray
from lecturekit.mrf._independent import IndependentPixels
from lecturekit.mrf._ising import Ising, onsager
from lecturekit.mrf._learn_texture import filter_bank, learn_texture, quantize
from lecturekit.mrf._morphological import MorphologicalField
from lecturekit.mrf._potts import Potts
from lecturekit.mrf._residuals import boundary_envelope, interaction_test, neighbor_test, residuals
from lecturekit.mrf._restore import log_posterior, marginals, posterior, restore
from lecturekit.mrf._typical import typical_components

__all__ = [
    "Autonormal",
    "ComponentField",
    "ContinuousField",
    "DiscreteField",
    "DoubleField",
    "FilterField",
    "GeometricField",
    "GrainField",
    "IndependentPixels",
    "Ising",
    "MorphologicalField",
    "PenalizedIsing",
    "Potential",
    "Potts",
    "boundary_envelope",
    "component_envelope",
    "components",
    "family",
    "filter_bank",
    "fit",
    "interaction_test",
    "learn_texture",
    "log_posterior",
    "marginals",
    "neighbor_test",
    "onsager",
    "posterior",
    "quantize",
    "residuals",
    "restore",
    "restore_gray",
    "typical_components",
]
