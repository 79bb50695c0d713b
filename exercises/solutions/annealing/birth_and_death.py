"""Each object has one possible change: a death at rate 1 if it is present, and else a birth. The
wait is drawn first. If it passes the end, the process is still in the present scene, and the next
change never happens. To anneal, call such a loop once for each temperature, each time from the
scene where the last one ended.
"""

import numpy as np


def birth_and_death(log_posterior, n, temperature, duration, rng):
    scene, time, single = np.zeros(n, bool), 0.0, np.eye(n, dtype=bool)
    while True:
        rates, height = np.ones(n), log_posterior(scene)
        for u in np.flatnonzero(~scene):
            gain = log_posterior(scene | single[u]) - height
            rates[u] = np.exp(gain / temperature)
        time += rng.exponential(1 / rates.sum())
        if time > duration:
            return scene
        scene = scene ^ single[rng.choice(n, p=rates / rates.sum())]
