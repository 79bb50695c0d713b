"""Sending a task to an executor's workers: each gets its code and data once."""

import tempfile
import uuid
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

_unpacked: dict[str, Any] = {}  # in a worker: the last task that it was sent


@contextmanager
def sent(task: Any, executor: Any) -> Iterator[Callable[..., Any]]:
    """Yields ``submit(run, *args)``, which has a worker call ``run(task, *args)``."""
    if not hasattr(executor, "submit"):
        raise TypeError(
            f"executor must be a concurrent.futures.Executor or a Dask Client, not {executor!r}."
        )
    submit: Callable[..., Any] = executor.submit
    if isinstance(executor, ThreadPoolExecutor):
        yield lambda run, *args: submit(run, task, *args)
        return
    import cloudpickle  # unlike pickle, it can send a lambda or a class from a notebook

    parcel, token = cloudpickle.dumps(task), uuid.uuid4().hex
    if isinstance(executor, ProcessPoolExecutor):
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
            (path := Path(folder, token)).write_bytes(parcel)
            yield partial(submit, _unpack_and_run, token, path)
    elif hasattr(executor, "scatter"):
        # Unlike scattered data, a task's result comes back if the worker that held it dies.
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            held = submit(bytes, parcel, key=f"parcel-{token}")
        yield partial(submit, _unpack_and_run, token, held, pure=False)
    else:
        yield partial(submit, _unpack_and_run, token, parcel)


def _unpack_and_run(token: str, parcel: bytes | Path, run: Callable[..., Any], *args: Any) -> Any:
    import cloudpickle

    if (task := _unpacked.get(token)) is None:
        task = cloudpickle.loads(parcel.read_bytes() if isinstance(parcel, Path) else parcel)
        _unpacked.clear()
        _unpacked[token] = task
    return run(task, *args)
