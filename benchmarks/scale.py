"""Workers, and growth with size."""

from collections.abc import Callable
from functools import partial

import xarray as xr

import lecturekit as lk
from benchmarks.measure import Figure, in_turns, need_module


def two_workers(simulations: int = 499) -> Figure:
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
    with cluster(1) as small, cluster(2) as large, Client(small) as one, Client(large) as two:
        (slow, first), (fast, second) = in_turns(
            partial(work, executor=one), partial(work, executor=two), rounds=2
        )
    xr.testing.assert_identical(first, second)
    what = (
        f"An envelope of {simulations} simulations of 5,000 points, on two one-thread Dask workers"
    )
    return Figure(what, fast / slow, "of the time on one", 0.6)


ROWS: list[Callable[[], object]] = [two_workers]
