"""Recording chains, and the diagnostics of the record."""

import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import numpy as np
import pytest
from scipy import signal

import lecturekit as lk
from lecturekit import mcmc
from lecturekit.mcmc import _legs
from tests.helpers import assert_mean, assert_rate


class Counter:
    state, stop_at = 0, None

    def advance(self, steps):
        if self.stop_at is not None and self.state + steps > self.stop_at:
            self.stop_at = None
            raise KeyboardInterrupt
        self.state += steps

    def statistics(self):
        return {"count": self.state}


def autoregression(phi, shape, seed):
    noise = np.random.default_rng(seed).normal(size=(shape[0], shape[1] + 200))
    return signal.lfilter([1], [1, -phi], noise)[:, 200:]


def test_burn_and_thin_count_steps_and_a_second_run_continues():
    chain = Counter()
    assert isinstance(chain, mcmc.Chain) and isinstance(lk.mrf.Ising(0).chain((2, 2)), mcmc.Chain)
    trace = mcmc.run(chain, 3, thin=10, burn=5)
    assert (trace["count"].dims, trace["count"].values.tolist()) == (("draw",), [15, 25, 35])
    assert mcmc.run(chain, 1)["count"].item() == 36


def test_several_chains_are_what_arviz_reads():
    import arviz

    model = lk.mrf.Ising(0.2)
    trace = mcmc.run([model.chain((8, 8), rng=seed) for seed in range(3)], 300, keep_states=True)
    assert trace.state.dims == ("chain", "draw", "y", "x")
    assert np.array_equal(trace.state.sum(("y", "x")), trace.total)
    assert np.array_equal(trace.total[1], mcmc.run(model.chain((8, 8), rng=1), 300).total)
    table = mcmc.summary(trace)
    assert list(table.index) == ["agreement", "total"]
    assert table.effective_sample_size["total"] == pytest.approx(arviz.ess(trace).total.item())
    assert table.r_hat["total"] == pytest.approx(arviz.rhat(trace).total.item())


def test_an_interrupted_run_keeps_its_draws():
    chains = [Counter(), Counter()]
    chains[1].stop_at = 7
    with pytest.warns(UserWarning, match="first 7 of 100"):
        trace = mcmc.run(chains, 100)
    assert trace["count"].values.tolist() == [list(range(1, 8))] * 2
    assert trace.attrs["interrupted"] == 1
    assert mcmc.run(chains[1], 1)["count"].item() == 8


@pytest.fixture
def legs(monkeypatch):
    """The size in bytes, and the plan, of each job that a worker gets."""
    seen, run_leg = [], _legs._run_leg

    def watched(fixed, job):
        seen.append((len(job), _legs._unpack(job, fixed)[1]))
        return run_leg(fixed, job)

    monkeypatch.setattr(_legs, "_run_leg", watched)
    return seen


@pytest.mark.parametrize("colors", [2, 3])
def test_a_posteriors_data_do_not_travel_with_each_leg(colors, legs):
    picture = np.random.default_rng(1).normal(size=(128, 128))
    problem = picture, lk.mrf.Potts(0.3, colors), lk.imaging.GaussianNoise(range(colors), 1)
    here, there = ([lk.mrf.posterior(*problem, rng=seed) for seed in (1, 2)] for _ in range(2))
    with ThreadPoolExecutor(2) as pool:
        assert mcmc.run(there, 20, burn=5, executor=pool).identical(mcmc.run(here, 20, burn=5))
    assert max(size for size, _ in legs) < picture.nbytes / 2  # the labels are a quarter


def test_the_short_end_of_a_burn_in_does_not_lengthen_the_next_leg(legs, monkeypatch):
    def clock():  # a step takes a tenth of a second
        return sum(leg.burn + leg.draws for _, leg in legs) / 10

    monkeypatch.setattr(_legs, "time", SimpleNamespace(perf_counter=clock))
    with ThreadPoolExecutor(1) as pool:
        mcmc.run([Counter()], 500, burn=17, executor=pool)
    assert max(leg.draws for _, leg in legs) / 10 <= _legs._LEG_SECONDS


def test_a_statistic_may_not_take_a_name_that_the_trace_needs():
    chain = mcmc.Systematic([lambda x, rng: x]).chain(0, statistics=lambda x: {"state": 7})
    assert mcmc.run(chain, 1).state == 7
    with pytest.raises(ValueError, match="'state': rename"):
        mcmc.run(chain, 1, keep_states=True)


def test_memory_does_not_grow_with_the_lattice_times_the_draws():
    chain = lk.mrf.Ising(0.3).chain((256, 256), rng=1)
    mcmc.run(chain, 1)
    tracemalloc.start()
    mcmc.run(chain, 2000)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 256 * 256 * 20


def test_kept_states_are_not_rounded_to_the_type_of_the_start():
    chain = mcmc.Systematic([lambda x, rng: x + 0.5]).chain(0)
    assert mcmc.run(chain, 2, keep_states=True).state.values.tolist() == [0.5, 1]


@pytest.mark.parametrize(("phi", "draws"), [(-0.5, 4000), (0, 4000), (0.9, 16_000)])
def test_error_bars_cover_an_autoregression(phi, draws):
    runs = autoregression(phi, (500, draws), 1)
    assert_rate(sum(abs(x.mean()) < 1.645 * mcmc.standard_error(x) for x in runs), 500, 0.9)


def test_autocorrelation_and_effective_size_of_an_autoregression():
    runs = autoregression(0.8, (40, 50_000), 2)
    assert_mean([mcmc.autocorrelation(x, lags=5) for x in runs], 0.8 ** np.arange(6))
    assert_mean([mcmc.effective_sample_size(x) for x in runs[:20]], 50_000 * 0.2 / 1.8)


def test_chains_that_disagree_or_stick_are_not_called_precise():
    together = autoregression(0, (2, 2000), 3)
    apart = together + np.array([[0], [3]])
    assert mcmc.r_hat(together) < 1.01 < 1.5 < mcmc.r_hat(apart)
    assert mcmc.standard_error(apart) > 0.5
    assert mcmc.r_hat(apart.ravel()) > 1.5
    assert mcmc.r_hat([[0] * 10, [1] * 10]) == np.inf
    for measure in (mcmc.standard_error, mcmc.effective_sample_size, mcmc.r_hat):
        assert np.isnan(measure(np.full(50, 0.1)))


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: mcmc.run(lk.mrf.Ising(0.1), 5), "must be a Chain"),
        (lambda: mcmc.run([Counter()] * 2, 5), "same object twice"),
        (lambda: mcmc.run(Counter(), 0), "draws must be at least 1"),
        (lambda: mcmc.run(Counter(), 5, thin=1.5), "whole number"),
        (
            lambda: mcmc.run(lk.mrf.Ising(0).chain((999, 999)), 10**7, keep_states=True),
            "GB of memory",
        ),
        (lambda: mcmc.standard_error([1, 2]), "at least 4 draws"),
        (lambda: mcmc.autocorrelation(np.arange(9), lags=9), "less than"),
    ],
)
def test_bad_input(make, message):
    with pytest.raises((ValueError, TypeError), match=message):
        make()
