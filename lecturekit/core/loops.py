"""The three ways in which long work is cut up: chunks in turn, blocks on threads, repetitions.

Python regains control between pieces, so each loop shows progress and answers an interrupt.
"""

import threading
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar
from functools import partial
from typing import Any, TypeVar

import numba
import numpy as np

from lecturekit.core import blas, streams, validate, workers
from lecturekit.core.feedback import Progress, quiet
from lecturekit.core.types import Seed

T = TypeVar("T")
Block = TypeVar("Block")

_CHUNK_SECONDS = 0.1
_MOST_BATCHES = 100
_in_worker = ContextVar("in_worker", default=False)
_turn: ContextVar[Any] = ContextVar("turn", default=None)


def in_chunks(work: Callable[[int], object], steps: int, *, progress: bool, size: int = 1) -> int:
    """Call ``work(n)`` until the n add up to `steps`, with n adapted to keep each call short."""
    steps = validate.count("steps", steps)
    with Progress(steps, "steps", progress) as bar:
        return advance_in_chunks(work, steps, bar, size)


def advance_in_chunks(
    work: Callable[[int], object], steps: int, bar: Progress, size: int = 1
) -> int:
    """As `in_chunks`, on a bar that is already open. Returns a good first `size` for next time."""
    while steps > 0:
        size = min(size, steps)
        start = time.perf_counter()
        work(size)
        seconds = max(time.perf_counter() - start, 1e-9)
        bar.update(size)
        steps -= size
        size = max(1, int(size * min(16, _CHUNK_SECONDS / seconds)))
    return size


def on_threads(
    work: Callable[[Block], T],
    blocks: Sequence[Block],
    *,
    progress: bool,
    executor: Executor | None = None,
) -> Iterator[T]:
    """Yield ``work(block)`` in order, computed on ``NUMBA_NUM_THREADS`` threads or an executor.

    The caller's blocks must not depend on the number of threads; then no sum does.
    """
    if executor is not None:
        with Progress(len(blocks), "blocks", progress) as bar:
            for results in spread(partial(_each, work), _batches(blocks), executor):
                bar.update(len(results))
                yield from results
        return
    threads = 1 if _in_worker.get() else min(numba.config.NUMBA_NUM_THREADS, len(blocks))
    pool = ThreadPoolExecutor(max(threads, 1), initializer=_in_worker.set, initargs=(True,))
    try:
        with Progress(len(blocks), "blocks", progress) as bar:
            for result in (pool.map if threads > 1 else map)(work, blocks):
                bar.update()
                yield result
    finally:
        pool.shutdown(cancel_futures=True)


def repeat(
    task: Callable[[np.random.Generator], T],
    times: int,
    *,
    rng: Seed,
    executor: Executor | None,
    threads: bool = False,
    unit: str,
    progress: bool,
) -> list[T]:
    """Run ``task(generator)`` many times; the i-th generator depends on `rng` and i alone.

    Without an executor, `threads` lets a short, thread-safe task use every core.
    """
    if executor is None and threads and not _in_worker.get():
        with ThreadPoolExecutor(numba.config.NUMBA_NUM_THREADS) as pool:
            in_turns = partial(_in_turn, threading.Lock(), task)
            return repeat(in_turns, times, rng=rng, executor=pool, unit=unit, progress=progress)
    key, results = streams.new_key(rng), []
    batches = _batches(range(times), times if executor is None else _MOST_BATCHES)
    with Progress(times, unit, progress) as bar, blas.one_thread():
        for batch in spread(partial(_run_batch, task, key), batches, executor):
            results += batch
            bar.update(len(batch))
    return results


def spread(
    task: Callable[[Block], T], blocks: Sequence[Block], executor: Executor | None
) -> Iterator[T]:
    """Yield ``task(block)`` in order, computed by the executor's workers, or else right here."""
    if executor is None:
        yield from map(task, blocks)
        return
    with team(task, executor) as compute:
        yield from compute(blocks)


@contextmanager
def team(
    task: Callable[[Block], T], executor: Executor
) -> Iterator[Callable[[Sequence[Block]], Iterator[T]]]:
    """As `spread`, for several rounds of blocks; each worker is sent the task once for all."""
    futures: deque[Any] = deque()
    with workers.sent(task, executor) as submit:

        def compute(blocks: Sequence[Block]) -> Iterator[T]:
            futures.extend(submit(_as_worker, block) for block in blocks)
            while futures:
                yield futures[0].result()
                futures.popleft()

        try:
            yield compute
        finally:
            for future in futures:
                future.cancel()


def _in_turn(lock: Any, task: Callable[[np.random.Generator], T], rng: np.random.Generator) -> T:
    """Threads take turns outside `long_kernel`; to trade the GIL at each NumPy call costs more."""
    token = _turn.set(lock)
    try:
        with lock:
            return task(rng)
    finally:
        _turn.reset(token)


@contextmanager
def long_kernel() -> Iterator[None]:
    """Let the other threads of `repeat` have their turn meanwhile."""
    lock = _turn.get()
    if lock is not None:
        lock.release()
    try:
        yield
    finally:
        if lock is not None:
            lock.acquire()


def _batches(blocks: Sequence[Block], most: int = _MOST_BATCHES) -> list[Sequence[Block]]:
    size = max(-(-len(blocks) // max(most, 1)), 1)
    return [blocks[first : first + size] for first in range(0, len(blocks), size)]


def _each(work: Callable[[Block], T], batch: Sequence[Block]) -> list[T]:
    return [work(block) for block in batch]


def _run_batch(
    task: Callable[[np.random.Generator], T], key: np.uint64, batch: Sequence[int]
) -> list[T]:
    with quiet():
        return [task(streams.child(key, index)) for index in batch]


def _as_worker(task: Callable[[Block], T], block: Block) -> T:
    token = _in_worker.set(True)  # the executor already fills the cores
    try:
        with quiet(), blas.one_thread():
            return task(block)
    finally:
        _in_worker.reset(token)
