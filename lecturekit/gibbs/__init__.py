"""Markov point processes: points that repel or attract their neighbors.

A model is a conditional intensity. ``simulate`` gives one pattern, ``chain`` a sampler whose steps
are proposals, and :func:`fit` goes back from a pattern to the parameters:

>>> window = lk.Window.rectangle((0, 5), (0, 5))
>>> pattern = lk.gibbs.Strauss(100, 0.3, 0.05).simulate(window, rng=1)
>>> found = lk.gibbs.fit(pattern, lk.gibbs.Strauss(1, 1, 0.05))
>>> bool(abs(found.estimate["gamma"] - 0.3) < 4 * found.stderr["gamma"])
True

Every process is finite: it has no points outside its window. For a model of your own, see
:class:`MarkovProcess`.
"""

import lazy_loader as _lazy_loader

__getattr__, __dir__, __all__ = _lazy_loader.attach_stub(__name__, __file__)
