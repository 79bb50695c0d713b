r"""The prior $M^{\alpha - 1} e^{-bM}$ times the likelihood $M^n \exp(-e_c M)$ is a gamma density
with the shape $\alpha + n$ and the rate $b + e_c$. NumPy takes the scale, which is one over the
rate. A site far outside the window has no exposure and no points, so it keeps its prior.
"""


def draw_masses(counts, exposure, shape, rate, rng):
    return rng.gamma(shape + counts, 1 / (rate + exposure))
