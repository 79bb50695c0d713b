"""Run the book's pages side by side, into the cache in which Jupyter Book looks for them."""

import os
import subprocess
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from lecturekit.course._material import read

_MOST_AT_ONCE = 4
_SECONDS_A_CELL = 300


def notebook_pages(source: Path) -> list[Path]:
    """Those with code to run."""
    return [page for page in sorted(source.rglob("*.md")) if "kernelspec:" in read(page)[:400]]


def run_pages(source: Path, environment: dict[str, str]) -> None:
    """A page that fails is left out; Jupyter Book then runs it again, and reports the error."""
    from jupyter_cache import get_cache
    from jupyter_cache.base import CacheBundleIn
    from myst_nb.core.read import read_myst_markdown_notebook
    from nbclient import NotebookClient
    from nbclient.exceptions import CellControlSignal

    def run(page: Path) -> Any:
        notebook = read_myst_markdown_notebook(read(page), path=page)
        client = NotebookClient(notebook, timeout=_SECONDS_A_CELL, record_timing=False)
        try:
            return client.execute(
                cwd=str(page.parent),
                stderr=subprocess.DEVNULL,
                env={"OPENBLAS_NUM_THREADS": "1", **environment},
            )
        except (CellControlSignal, RuntimeError, TimeoutError):
            return None

    pages = notebook_pages(source)
    cache = get_cache(source / "_build" / ".jupyter_cache")
    pool = ThreadPoolExecutor(min(os.cpu_count() or 1, _MOST_AT_ONCE))
    try:
        for page, notebook in zip(pages, pool.map(run, pages), strict=True):
            if notebook is not None:
                cache.cache_notebook_bundle(
                    CacheBundleIn(notebook, str(page)), check_validity=False
                )
    finally:
        pool.shutdown(cancel_futures=True)
