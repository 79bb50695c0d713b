"""How long a student waits."""

import os
import re
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import jupytext

from benchmarks import live
from benchmarks.measure import Figure, Missing
from lecturekit.course._material import chapters, read

_CLOCKED = "import time; _start = time.perf_counter()\n{}\nprint(time.perf_counter() - _start)"
_COMPILE_CLOCKED = """
import time
from numba.core import event
event.register("numba:compile", clock := event.TimingListener())
start, names = time.perf_counter(), {{"__name__": "__main__"}}
for cell in {cells!r}:
    exec(cell, names)
print(time.perf_counter() - start, clock.duration if clock.done else 0)
"""


def _seconds(code: str, **environment: str) -> float:
    command = [sys.executable, "-c", _CLOCKED.format(code)]
    printed = subprocess.check_output(command, env=os.environ | environment | {"MPLBACKEND": "agg"})
    return float(printed.split()[-1])


def _code_cells(page: Path) -> list[Any]:
    return [c for c in jupytext.reads(read(page), "md:myst").cells if c.cell_type == "code"]


def _up_to_first_figure(page: Path) -> str:
    cells = _code_cells(page)
    first = next(k for k, cell in enumerate(cells) if "mystnb" in cell.metadata)
    sources = [cell.source for cell in cells[: first + 1]]
    return "\n".join([*sources, "import io; plt.gcf().savefig(io.BytesIO())"])


def import_time() -> Figure:
    return Figure(
        "import lecturekit", min(_seconds("import lecturekit") for _ in range(3)), "s", 0.2
    )


def first_figure_new_install() -> Figure:
    times = {}
    for name, page in chapters().items():
        with tempfile.TemporaryDirectory() as empty:
            code = _up_to_first_figure(page)
            times[name] = _seconds(code, NUMBA_CACHE_DIR=empty, MPLCONFIGDIR=empty)
    slowest = max(times, key=times.__getitem__)
    return Figure(f"Slowest first figure with empty caches ({slowest})", times[slowest], "s", 10)


def first_figure() -> Figure:
    codes = {name: _up_to_first_figure(page) for name, page in chapters().items()}
    times = {name: min(_seconds(code) for _ in range(3)) for name, code in codes.items()}
    slowest = max(times, key=times.__getitem__)
    return Figure(f"Slowest first figure from then on ({slowest})", times[slowest], "s", 2)


def chapters_new_install() -> str:
    """Each chapter by itself, so a student who reads them in turn compiles less."""

    def run(name: str) -> str:
        cells = [cell.source for cell in _code_cells(chapters()[name])]
        with tempfile.TemporaryDirectory() as empty:
            settings = {"NUMBA_CACHE_DIR": empty, "MPLBACKEND": "agg", "OPENBLAS_NUM_THREADS": "1"}
            command = [sys.executable, "-c", _COMPILE_CLOCKED.format(cells=cells)]
            total, compiling = subprocess.check_output(
                command, env=os.environ | settings, cwd=empty
            ).split()[-2:]
        return f"  {name}: {float(total):.0f} s, of which {float(compiling):.0f} s compile"

    with ThreadPoolExecutor(2) as pool:
        return "\n".join(["Each chapter's cells with an empty cache:", *pool.map(run, chapters())])


def frame_rate() -> Figure:
    if not live.find_browser():
        raise Missing("sudo apt-get install chromium")
    with (
        tempfile.TemporaryDirectory() as home,
        live.running_lab(Path(home)) as (address, token),
        live.open_page() as page,
    ):
        live.run_first_code_cell(page, f"{address}/?token={token}")
        page.locator(".jp-OutputArea button", has_text="Play").click()
        page.get_by_text(re.compile(r"^sweep \d\d")).wait_for()
        page.evaluate(
            "window.shown = 0; document.querySelector('.lecturekit-picture')"
            ".addEventListener('load', () => window.shown++)"
        )
        start = time.perf_counter()
        page.wait_for_timeout(5000)
        rate = page.evaluate("window.shown") / (time.perf_counter() - start)
    return Figure("Ising controller in JupyterLab, 256 x 256", rate, "frames a second", 20, True)


ROWS = [import_time, first_figure_new_install, first_figure, chapters_new_install, frame_rate]
