"""Cox processes: Poisson processes whose intensity is itself random.

:func:`fit` estimates how much the unseen environment varies and over what distance, and
:func:`intensity` then maps it:

>>> pines = lk.datasets.finpines()
>>> model = lk.cox.fit(pines, lk.geostat.Exponential, simulations=0).model
>>> result = lk.cox.intensity(pines, model, shape=(32, 32), draws=1000, rng=1)
>>> round(float(result.intensity.mean()), 1), round(pines.intensity, 1)
(1.3, 1.3)
"""

import lazy_loader as _lazy_loader

__getattr__, __dir__, __all__ = _lazy_loader.attach_stub(__name__, __file__)
