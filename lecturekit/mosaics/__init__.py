"""Priors that choose their own resolution: step functions on cells that come and go.

Their samplers change the number of parameters by reversible jumps (Green, 1995).

>>> prior = lk.mosaics.Voronoi(cells=0.3, mean=0.0, sd=1.5)
>>> chain = lk.mosaics.posterior(lk.datasets.finpines(), prior, rng=1)
>>> trace = lk.mcmc.run(chain, 100, thin=50, burn=2000)
>>> 110 < float(trace.expected_points.mean()) < 142  # there are 126
True
"""

import lazy_loader as _lazy_loader

__getattr__, __dir__, __all__ = _lazy_loader.attach_stub(__name__, __file__)
