r"""The gap between the simulated histogram and the target is, up to a factor and some noise,
the gradient of the log likelihood. So we climb by raising the price of what is too common. Noise
keeps the potential trembling around the top, and the average removes most of that.

It is tempting to return $-\log$ `target` at once. But some responses can be made in more ways than
others, and the prices have only to correct that tendency. Adding a constant to all of them changes
nothing.
"""

import numpy as np


def learn_potential(target, simulate):
    potential, history = np.zeros(len(target)), []
    for _ in range(600):
        potential = potential + 2 * (simulate(potential) - target)
        history.append(potential)
    return np.mean(history[300:], axis=0)
