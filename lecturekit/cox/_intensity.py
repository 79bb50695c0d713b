"""The unseen field, given the points."""

from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from lecturekit.core import averages, blas, quadrature, streams, validate
from lecturekit.core.feedback import Progress
from lecturekit.core.pattern import PointPattern, as_pattern
from lecturekit.core.types import Floats, Seed
from lecturekit.core.window import Window
from lecturekit.cox._cells import Cells, cells_of
from lecturekit.cox._chain import ACCEPTANCE, FieldChain
from lecturekit.cox._gamma import GammaChain, GammaField
from lecturekit.cox._log_gaussian import LogGaussian
from lecturekit.cox._target import Target
from lecturekit.mcmc import Chain


def posterior(
    pattern: PointPattern,
    model: LogGaussian | GammaField,
    *,
    shape: tuple[int, int] = (64, 64),
    region: Window | None = None,
    method: str = "hamiltonian",
    step_size: float | None = None,
    truncation: float | None = None,
    tune: int = 200,
    rng: Seed = None,
    progress: bool = True,
) -> Chain:
    r"""A sampler of the field Y, given the pattern (Waagepetersen, 1997).

    Y is constant on the cells of a grid, and is written as :math:`\mu + Q\xi`, where
    :math:`\xi` is white noise and Q comes from circulant embedding, right to 1e-4 of the
    variance. With :math:`n_c` points in the observed area :math:`a_c` of cell c, the log posterior
    is :math:`-\|\xi\|^2/2 + \sum_c (n_c Y_c - a_c e^{Y_c})`. A step moves all of it at once.

    Parameters
    ----------
    pattern : PointPattern
        The data.
    model : LogGaussian or GammaField
        The prior, such as ``fit(...).model``. Its parameters are taken as known. A gamma field
        has a Gibbs sampler instead, which makes `tune` sweeps before it is returned.
    shape : (int, int)
        The cells over the bounding box of the region. They should be smaller than the scale.
    region : Window, optional
        A larger window around the pattern's, to predict where no one looked.
    method : {"hamiltonian", "mala", "truncated", "random-walk"}
        ``"hamiltonian"`` takes several gradients a step, and is much the most efficient.
        ``"mala"`` takes one. ``"truncated"`` cuts the intensity off in that gradient, which makes
        the chain geometrically ergodic. ``"random-walk"`` takes none.
    step_size : float, optional
        The standard deviation of a proposal, or the length of a Hamiltonian leap; by default tuned.
    truncation : float, optional
        The cut-off, in points per unit area; by default ten times the highest at the mode.
    tune : int
        The chain starts at the mode, and makes 30 Hamiltonian steps and this many of its own
        before it is returned. With 0 it stays at the mode.
    rng : int, numpy.random.Generator or None
        The source of randomness.
    progress : bool
        Show a bar if the call takes over a second.

    Returns
    -------
    Chain
        Its state is Y, and its statistics are the ``expected_points`` in the window, the
        ``field_mean`` and ``field_variance`` over the cells, and the ``log_posterior``. It also
        has ``steps``, ``method``, ``step_size``, ``acceptance_rate``, and ``predict_points(rng=)``,
        which draws the points of the unobserved part from the current field. A gamma field's chain
        has only ``steps`` and ``model``, and the statistics ``expected_points`` and
        ``largest_mass``.
    """
    method, tune = validate.choice("method", method, ACCEPTANCE), validate.count("tune", tune)
    if truncation is not None and method != "truncated":
        raise ValueError("truncation is for method 'truncated'.")
    ceiling = None if truncation is None else validate.positive("truncation", truncation)
    size = None if step_size is None else validate.positive("step_size", step_size)
    if isinstance(model, GammaField):
        if method != "hamiltonian" or size is not None:
            raise ValueError("A GammaField has one sampler, so leave method and step_size out.")
        gibbs = GammaChain(model, pattern, _cells(pattern, shape, region), streams.new_key(rng))
        gibbs.advance(tune, progress=progress)
        return gibbs
    target, cells = _problem(pattern, model, shape, region)
    own = streams.child(streams.new_key(rng), 0)
    chain = FieldChain(target, cells, pattern.window, method, ceiling, own)
    chain.step_size = size or chain.step_size
    chain._tune(tune, size is None, progress)
    return chain


def posterior_mode(
    pattern: PointPattern,
    model: LogGaussian,
    *,
    shape: tuple[int, int] = (64, 64),
    region: Window | None = None,
) -> xr.DataArray:
    """The most probable field; the arguments are those of :func:`posterior`.

    It takes no simulation, but it is no typical field, and it changes with the grid.
    """
    target, cells = _problem(pattern, model, shape, region)
    with blas.one_thread():
        return cells.label(target.mode().field, "field")


def intensity(
    pattern: PointPattern,
    model: LogGaussian | GammaField,
    *,
    shape: tuple[int, int] = (64, 64),
    draws: int = 2000,
    thin: int = 1,
    thresholds: ArrayLike | None = None,
    region: Window | None = None,
    method: str = "hamiltonian",
    rng: Seed = None,
    progress: bool = True,
) -> xr.Dataset:
    """Maps of the intensity and its uncertainty, given the pattern.

    They are accumulated over `draws` states of the :func:`posterior`, `thin` steps apart, so the
    memory does not grow with the run. `thresholds` are intensities, in points per unit area. The
    other arguments are those of :func:`posterior`.

    Returns
    -------
    xarray.Dataset
        The posterior mean of the ``intensity``; ``field_mean``, ``field_variance`` and
        ``field_mode`` of its logarithm; and over ``threshold``, the probability of its
        ``exceedance``. ``acceptance_rate`` and ``effective_sample_size`` are numbers; the latter
        is by batch means, and nine cells in ten have more. Below 100 there is a warning. A gamma
        field has no ``field_mode`` or ``acceptance_rate``.
    """
    draws = validate.count("draws", draws, minimum=2 * averages.BATCHES)
    thin, levels = validate.count("thin", thin, minimum=1), averages.checked_thresholds(thresholds)
    with Progress(draws, "draws", progress) as bar:
        chain: Any = posterior(
            pattern, model, shape=shape, region=region, method=method, rng=rng, progress=False
        )

        def next_field() -> Floats:
            chain._step(thin)
            return chain._field()

        result = averages.average_fields(next_field, chain._cells.grid, draws, levels, bar)
    if isinstance(model, GammaField):
        averages.warn_if_noisy(result)
        return result
    rate, mode = chain.acceptance_rate, chain._cells.label(chain._mode.field, "field_mode")
    if model.covariance.sill > 0:
        remark = f"{rate:.0%} of the proposals were accepted, and "
        averages.warn_if_noisy(result, rate < ACCEPTANCE[method] / 3, remark)
    return result.assign(field_mode=mode, acceptance_rate=rate).assign_attrs(method=method)


def _cells(pattern: PointPattern, shape: Any, region: Any) -> Cells:
    window = as_pattern(pattern).window
    region = window if region is None else validate.instance("region", region, Window, "")
    if window.geometry.difference(region.geometry).area > 1e-9 * window.area:
        raise ValueError(f"region ({region}) must contain the pattern's window ({window}).")
    rows, columns = validate.shape("shape", shape)
    validate.fits_in_memory(f"A field of {rows:,} x {columns:,} cells", 1000 * rows * columns)
    return cells_of(region, (rows, columns))


def _problem(pattern: PointPattern, model: Any, shape: Any, region: Any) -> tuple[Target, Cells]:
    cells, window = _cells(pattern, shape, region), pattern.window
    validate.instance("model", model, LogGaussian, "Pass the model of lk.cox.fit.")
    areas = cells.areas if region is None else quadrature.clipped_cells(window, cells.x, cells.y)[1]
    mean = cells.mean(model.mean)
    if mean.max() + np.log(window.area) > 100:
        raise ValueError(f"The model's mean reaches {mean.max():g}; it must be a log intensity.")
    counts = cells.counts(pattern.xy, areas)
    return Target(cells.root(model.covariance), mean, counts, areas), cells
