"""An executor changes where the work is done, and not one bit of its result."""

import multiprocessing
import os
import re
import signal
import threading
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from dataclasses import dataclass
from functools import cache, partial

import numpy as np
import pytest
import threadpoolctl

import lecturekit as lk
from lecturekit.core import loops
from tests.helpers import HOLED, ROOT, SQUARE
from tests.io import kinds
from tests.io.same import assert_same

PATTERN, R = kinds.PATTERN, np.linspace(0, 0.2, 9)


@pytest.fixture(scope="module")
def cluster():
    distributed = pytest.importorskip("distributed")
    options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1"}
    with (
        distributed.LocalCluster(
            dashboard_address=None, scheduler_kwargs={"dashboard_address": "127.0.0.1:0"}, **options
        ) as local,
        distributed.Client(local, set_as_default=False) as client,
    ):
        yield client


@pytest.fixture(scope="module", params=["threads", "fork", "spawn", "cluster"])
def executor(request):
    if request.param == "cluster":
        yield request.getfixturevalue("cluster")
    elif request.param == "threads":
        with ThreadPoolExecutor(3) as pool:
            yield pool
    elif request.param in multiprocessing.get_all_start_methods():
        for name in JOBS:  # a fork inherits what is compiled
            serial(name)
        size = 2 if request.param == "fork" else 1
        with ProcessPoolExecutor(size, multiprocessing.get_context(request.param)) as pool:
            yield pool
    else:
        pytest.skip(f"no {request.param} here")


@cache
def notebook_model():
    """A class that no worker can import."""

    @dataclass(frozen=True)
    class Ramp(lk.gibbs.MarkovProcess):
        beta: float
        radius: float

        @staticmethod
        def log_interaction(distances, offsets, parameters):
            return -np.sum(1 - distances / parameters[0])

    return Ramp(40, 0.1)


def chains(make, **options):
    both = [make(rng=seed) for seed in (1, 2)]
    trace = lk.mcmc.run(both, 30, thin=2, burn=40, **options)
    return trace, [kinds.future(chain) for chain in both]


def krige(**options):
    grid = HOLED.grid((110, 110))
    return lk.geostat.krige(PATTERN.xy, kinds.VALUES, kinds.COVARIANCE, grid, **options)


JOBS = {
    "envelope": partial(lk.points.envelope, PATTERN, r=R, simulations=19, rng=1),
    "own kernel": lambda **options: lk.points.envelope(
        PATTERN,
        lambda pattern, r=None: lk.points.k_function(pattern, R),
        notebook_model(),
        simulations=19,
        rng=1,
        **options,
    ),
    "bootstrap": lambda **options: lk.points.fit_minimum_contrast(
        lk.datasets.redwood(), lk.points.Thomas(20, 3, 0.05), simulations=4, rng=1, **options
    ),
    "variogram": partial(
        lk.geostat.variogram_envelope, PATTERN.xy, kinds.VALUES, R, simulations=19, rng=1
    ),
    "typical components": partial(lk.mrf.typical_components, 0.2, draws=20, rng=1),
    "global kriging": krige,
    "local kriging": partial(krige, neighbors=8),
    "lattice chains": partial(chains, partial(lk.mrf.Ising(0.3).chain, (8, 8)), keep_states=True),
    "tuned chains": partial(chains, partial(kinds.MODELS["MALA"]().chain, [0.0, 1.0])),
    "tempering": partial(chains, partial(kinds.LADDER.parallel_tempering, start=2.0)),
    "own chains": lambda **options: chains(partial(notebook_model().chain, SQUARE), **options),
}


@cache
def serial(name):
    return JOBS[name]()


def test_the_same_to_the_last_bit(executor):
    for name, job in JOBS.items():
        assert_same(job(executor=executor), serial(name))


def test_an_error_reaches_the_caller(executor):
    def fail(rng):
        raise ValueError("no luck")

    with pytest.raises(ValueError, match="no luck"):
        loops.repeat(fail, 3, rng=1, executor=executor, unit="", progress=False)


def test_workers_start_no_threads_of_their_own(executor):
    def look(rng):
        used = set(loops.on_threads(lambda k: threading.get_ident(), range(8), progress=False))
        pools = [p for p in threadpoolctl.threadpool_info() if p["user_api"] == "blas"]
        return used == {threading.get_ident()} and all(p["num_threads"] == 1 for p in pools)

    with threadpoolctl.threadpool_limits(2):  # `make test` starts with one, which proves nothing
        assert all(loops.repeat(look, 4, rng=1, executor=executor, unit="", progress=False))


def test_data_go_to_each_worker_once(executor, tmp_path):
    def arrive(path):
        with path.open("a") as log:
            print(os.getpid(), file=log)
        return 0

    class Data:
        def __reduce__(self):
            return arrive, (tmp_path / "log",)

    (tmp_path / "log").touch()
    task = partial(lambda data, rng: os.getpid(), Data())
    workers = loops.repeat(task, 30, rng=1, executor=executor, unit="", progress=False)
    arrivals = sorted(map(int, (tmp_path / "log").read_text().split()))
    assert arrivals == sorted(set(workers) - {os.getpid()})


def test_chains_keep_their_own_model(executor):
    both = [notebook_model().chain(SQUARE, rng=seed) for seed in (1, 2)]
    lk.mcmc.run(both, 2, executor=executor)
    assert all(chain.model is notebook_model() for chain in both)


def test_what_is_no_executor_is_refused():
    with pytest.raises(TypeError, match="executor must be"):
        lk.points.envelope(PATTERN, executor=4)


@pytest.mark.parametrize("page", ["format", "long_runs"])
def test_the_guide(page, tmp_path, monkeypatch, cluster):
    """Blocks that open a cluster are not run; the one of these tests stands in."""
    monkeypatch.chdir(tmp_path)
    text = (ROOT / "book" / "guide" / f"{page}.md").read_text(encoding="utf-8")
    blocks, names = re.findall(r"```python\n(.*?)```", text, re.DOTALL), {"client": cluster}
    assert len(blocks) > 1
    for block in blocks:
        code = compile(block, page, "exec")
        if "Client(" not in block:
            exec(code, names)


def test_a_worker_that_is_killed_midway(cluster, tmp_path):
    home, mark = os.getpid(), tmp_path / "killed"

    def statistic(pattern, r=None):
        calls.append(1)
        if os.getpid() != home and len(calls) == 4:
            try:
                mark.touch(exist_ok=False)
            except FileExistsError:
                pass
            else:
                os.kill(os.getpid(), getattr(signal, "SIGKILL", signal.SIGTERM))
        time.sleep(0.01)
        return lk.points.l_function(pattern, R)

    calls = []
    found = lk.points.envelope(PATTERN, statistic, simulations=39, rng=1, executor=cluster)
    assert mark.exists()
    assert_same(found, lk.points.envelope(PATTERN, statistic, simulations=39, rng=1))
