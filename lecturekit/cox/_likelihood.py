"""Monte Carlo likelihood on a coarse grid. The missing data are the field's white noise."""

import math
from dataclasses import replace

import numpy as np

from lecturekit.core import importance
from lecturekit.core.pattern import PointPattern
from lecturekit.core.types import Floats
from lecturekit.cox._cells import cells_of
from lecturekit.cox._chain import FieldChain
from lecturekit.cox._log_gaussian import LogGaussian
from lecturekit.cox._roots import Dense
from lecturekit.cox._target import Target

MOST_CELLS = 1024


def maximize(
    pattern: PointPattern,
    start: LogGaussian,
    shape: tuple[int, int],
    draws: int,
    rng: np.random.Generator,
    progress: bool,
) -> importance.Maximum:
    """Theta is the mean, and the logarithms of the variance and of the scale."""
    from scipy.linalg import cholesky

    cells = cells_of(pattern.window, shape)
    counts, areas = cells.counts(pattern.xy, cells.areas), cells.areas
    centers = np.stack(np.meshgrid(cells.grid.x, cells.grid.y), axis=-1).reshape(-1, 2)
    bounds = np.log([min(cells.steps) / 20, 10 * max(pattern.window.sides)])

    def unit_factor(log_scale: float) -> Floats:
        model = replace(start.covariance, variance=1.0, scale=math.exp(log_scale), nugget=1e-6)
        return cholesky(model.matrix(centers), check_finite=False)

    def simulate(pivot: Floats, size: int) -> list[importance.Term]:
        root = Dense(shape, math.exp(pivot[1] / 2) * unit_factor(pivot[2]))
        target = Target(root, np.full(shape, pivot[0]), counts, areas)
        chain = FieldChain(target, cells, pattern.window, "hamiltonian", None, rng)
        chain._tune(30, True, False)
        noise = np.empty((size, root.size))
        by_scale: dict[float, Floats] = {}
        for row in noise:
            chain._step(1)
            row[:] = chain._here.noise

        def log_likelihood(theta: Floats) -> Floats:
            if theta[2] not in by_scale:
                if len(by_scale) > 3:
                    by_scale.clear()
                by_scale[theta[2]] = noise @ unit_factor(theta[2])
            fields = theta[0] + math.exp(theta[1] / 2) * by_scale[theta[2]]
            return fields @ counts.ravel() - np.exp(np.minimum(fields, 300)) @ areas.ravel()

        return [importance.Term(1, log_likelihood)]

    def allowed(theta: Floats) -> bool:
        return bool(-10 < theta[1] < 4 and bounds[0] < theta[2] < bounds[1])

    # A coarse cell averages the field, so the scale cannot be much below its width.
    scale = np.clip(start.covariance.scale, min(cells.steps), max(pattern.window.sides))
    first = np.array([start.mean, math.log(start.covariance.variance), math.log(scale)])
    return importance.climb(simulate, first, draws, allowed, iterations=40, progress=progress)
