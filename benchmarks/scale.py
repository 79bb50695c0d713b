"""Workers, and growth with size."""

import math
import time
from collections.abc import Callable
from functools import partial

import xarray as xr

import lecturekit as lk
from benchmarks.measure import Figure, need_module


def two_workers(simulations: int = 1999) -> Figure:
    need_module("distributed")
    from distributed import Client, LocalCluster

    def cluster(workers: int) -> LocalCluster:
        return LocalCluster(
            n_workers=workers,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},  # its status pages, too
        )

    square = lk.Window.rectangle((0, 1), (0, 1))
    pattern = lk.PointPattern(square.sample(5000, rng=1), square)
    work = partial(lk.points.envelope, pattern, simulations=simulations, rng=2, progress=False)
    best, results = {1: math.inf, 2: math.inf}, {}
    for workers in (1, 2, 1, 2):  # one cluster at a time, as an idle one takes a tenth of a core
        with cluster(workers) as machines, Client(machines) as client:
            work(executor=client, simulations=39)  # the workers import and compile
            start = time.perf_counter()
            results[workers] = work(executor=client)
            best[workers] = min(best[workers], time.perf_counter() - start)
    xr.testing.assert_identical(results[1], results[2])
    what = (
        f"An envelope of {simulations} simulations of 5,000 points, on two one-thread Dask workers"
    )
    return Figure(what, best[2] / best[1], "of the time on one", 0.6)


ROWS: list[Callable[[], object]] = [two_workers]
