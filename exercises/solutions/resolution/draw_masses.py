r"""The prior $G^{\alpha - 1} e^{-bG}$ times the likelihood $G^n e^{-eG}$ is a gamma density with
the shape $\alpha + n$ and the rate $b + e$. NumPy takes the scale, which is one over the rate. A
site far outside the window has no exposure and no points, so it keeps its prior.
"""


def draw_masses(counts, exposure, shape, rate, rng):
    return rng.gamma(shape + counts, 1 / (rate + exposure))
