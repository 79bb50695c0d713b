"""Bayesian object recognition: from a noisy picture to a list of objects.

A scene is a :class:`lecturekit.PointPattern` whose x is the column and y the row of each object's
center, marked with its size and shape.

>>> disc, noise = lk.objects.Disc(4), lk.imaging.GaussianNoise((100, 150), 30)
>>> truth = lk.objects.simulate_scene((98, 98), disc, 20, rng=1)
>>> image = noise.simulate(lk.objects.silhouette(truth, disc), rng=2)
>>> problem = lk.objects.Recognition(image, disc, noise, prior=lk.objects.Strauss(-6, -1.4))
>>> lk.objects.match(problem.anneal(rng=3), truth)
{'precision': 1.0, 'recall': 1.0}
"""

import lazy_loader as _lazy_loader

__getattr__, __dir__, __all__ = _lazy_loader.attach_stub(__name__, __file__)
