"""Cox processes, beside their unavoidable work and NUTS."""

import time
from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from scipy import fft

import lecturekit as lk
from benchmarks.measure import Figure, Ratio, in_turns, need_module, peak_megabytes
from lecturekit.core.types import Floats

PINES = lk.cox.LogGaussian(-0.62, lk.geostat.Exponential(1.7, 0.31))
_WATCHED = np.s_[4::8, 4::8]  # 64 of the 64 x 64 cells


def _chain(method: str, side: int = 64, tune: int = 200) -> Any:
    pines = lk.datasets.finpines()
    return lk.cox.posterior(
        pines, PINES, shape=(side, side), method=method, tune=tune, rng=1, progress=False
    )


def _mala_step(side: int, steps: int) -> Figure:
    chain, rng = _chain("mala", side, 100), np.random.default_rng(1)
    torus = chain._target.root.torus

    def unavoidable() -> None:
        for _ in range(steps):
            fft.irfft2(fft.rfft2(rng.standard_normal(torus)), torus)

    (ours, _), (least, _) = in_turns(lambda: chain.advance(steps, progress=False), unavoidable)
    assert 0.3 < chain.acceptance_rate < 0.8, "the chain is not tuned"
    what = f"A MALA step on {side} x {side} cells ({ours / steps * 1e3:.2g} ms)"
    return Figure(f"{what}, over two FFTs and the normal draws", ours / least, "times", 1.5)


def cox_mala_step_128() -> Figure:
    return _mala_step(128, 200)


def cox_mala_step_512() -> Figure:
    return _mala_step(512, 15)


class _Run(NamedTuple):
    """CPU seconds, and for each watched cell the mean, its error and the effective sample size."""

    seconds: float
    mean: Floats
    error: Floats
    effective: Floats

    @classmethod
    def of(cls, seconds: float, fields: Floats) -> "_Run":
        cells = fields.reshape(len(fields), -1)
        effective = np.array([float(lk.mcmc.effective_sample_size(cell)) for cell in cells.T])
        return cls(seconds, cells.mean(axis=0), cells.std(axis=0) / effective**0.5, effective)

    @property
    def cost(self) -> float:
        return self.seconds / float(np.median(self.effective))


@cache
def _ours(method: str, draws: int, thin: int) -> _Run:
    chain, fields = _chain(method, tune=max(200, 10 * thin)), []
    start = time.process_time()
    for _ in range(draws):
        chain.advance(thin, progress=False)
        fields.append(chain._here.field[_WATCHED].copy())
    return _Run.of(time.process_time() - start, np.array(fields))


def _compare(name: str, ours: _Run, peer: str, theirs: _Run) -> Ratio:
    misses = (ours.mean - theirs.mean) / np.hypot(ours.error, theirs.error)
    assert np.mean(misses**2) < 3, "the posterior means differ"
    work = f"An effective draw of the field, finpines, {name} ({1 / ours.cost:.3g} a second)"
    return Ratio(work, f"{peer} ({1 / theirs.cost:.3g} a second)", ours.cost, theirs.cost, 1)


def cox_beside_random_walk() -> Ratio:
    """The walk yields so few effective draws that their number is a generous estimate."""
    walk = _ours("random-walk", 1000, 200)
    return _compare("Hamiltonian", _ours("hamiltonian", 3000, 1), "random walk", walk)


def cox_mala_beside_random_walk() -> Ratio:
    return _compare("MALA", _ours("mala", 2000, 10), "random walk", _ours("random-walk", 1000, 200))


@cache
def _nuts() -> _Run:
    """The same noise, torus and pruned transforms. Neither compiling nor warm-up is timed."""
    need_module("numpyro")
    import jax
    from numpyro.infer import MCMC, NUTS

    jax.config.update("jax_enable_x64", True)
    chain, jnp = _chain("hamiltonian"), jax.numpy
    target, root = chain._target, chain._target.root

    def potential(noise: Any) -> Any:
        pairs = (noise * root._forward).reshape(root.torus[0], -1, 2)
        rows = jnp.fft.ifft(jax.lax.complex(pairs[..., 0], pairs[..., 1]), axis=0, norm="ortho")
        field = target.mean + jnp.fft.irfft(rows[:64], root.torus[1], norm="ortho")[:, :64]
        return noise @ noise / 2 - jnp.sum(target.counts * field - target.areas * jnp.exp(field))

    here = chain._here
    expected = here.noise @ here.noise / 2 - here.log_likelihood
    np.testing.assert_allclose(potential(here.noise), expected, rtol=1e-9)
    kernel = NUTS(potential_fn=potential)
    warm = MCMC(kernel, num_warmup=500, num_samples=1, progress_bar=False)
    warm.run(jax.random.PRNGKey(1), init_params=jnp.asarray(here.noise))

    def step(state: Any, _: None) -> tuple[Any, Any]:
        state = kernel.sample(state, (), {})
        return state, state.z

    sample = jax.jit(lambda state: jax.lax.scan(step, state, length=1000)[1])
    compiled = sample.lower(warm.last_state).compile()
    start = time.process_time()
    noises = np.asarray(compiled(warm.last_state))
    seconds = time.process_time() - start
    return _Run.of(seconds, np.array([(target.mean + root.field(z))[_WATCHED] for z in noises]))


def cox_beside_nuts() -> Ratio:
    theirs = _nuts()
    return _compare("Hamiltonian", _ours("hamiltonian", 3000, 1), "NumPyro NUTS", theirs)


def cox_memory() -> Figure:
    code = (
        "from benchmarks.cox import PINES, lk;"
        "lk.cox.intensity(lk.datasets.finpines(), PINES, draws={}, thresholds=[2], rng=1)"
    )
    few, many = (peak_megabytes(code.format(draws)) for draws in (500, 5000))
    what = f"Growth of peak memory ({few:.0f} MB) from 500 to 5,000 draws of an intensity"
    return Figure(what, many - few, "MB", 10)


ROWS: list[Callable[[], object]] = [
    cox_mala_step_128,
    cox_mala_step_512,
    cox_beside_random_walk,
    cox_mala_beside_random_walk,
    cox_beside_nuts,
    cox_memory,
]
