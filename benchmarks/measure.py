"""Rows, clocks, and the way to R."""

import importlib.util
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
import shapely

import lecturekit as lk
from lecturekit.core.types import Floats

T = TypeVar("T")


class Missing(Exception):
    """A peer is not installed; the message is the command that installs it."""


@dataclass(frozen=True)
class Ratio:
    """The same work by us and by a peer, in seconds."""

    work: str
    peer: str
    ours: float
    theirs: float
    target: float

    def __str__(self) -> str:
        ratio = self.theirs / self.ours
        verdict = "" if ratio >= self.target else ", MISSED"
        return (
            f"{self.work}: {self.ours:.3g} s; {self.peer}: {self.theirs:.3g} s; "
            f"ratio {ratio:.3g} (target {self.target:g}{verdict})"
        )


@dataclass(frozen=True)
class Figure:
    """A measurement with no peer, and the bound that it should keep."""

    what: str
    value: float
    unit: str
    bound: float
    at_least: bool = False

    def __str__(self) -> str:
        kept = self.value >= self.bound if self.at_least else self.value <= self.bound
        target = f"{'at least' if self.at_least else 'at most'} {self.bound:g}"
        return f"{self.what}: {self.value:.3g} {self.unit} ({target}{'' if kept else ', MISSED'})"


def best_time(work: Callable[[], T], repeats: int = 3) -> tuple[float, T]:
    """The best of some runs, after one that compiles."""
    result, times = work(), []
    for _ in range(repeats):
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    return min(times), result


def in_turns(*works: Callable[[], Any], rounds: int = 5) -> list[tuple[float, Any]]:
    """The best time of each, taken in turns, so that a slow spell of the machine hits all."""
    results, best = [work() for work in works], [np.inf] * len(works)
    for _ in range(rounds):
        for k, work in enumerate(works):
            start = time.perf_counter()
            work()
            best[k] = min(best[k], time.perf_counter() - start)
    return list(zip(best, results, strict=True))


def peak_megabytes(code: str) -> float:
    """The most memory that a new Python process holds while it runs `code`."""
    if sys.platform != "linux":
        raise Missing("a Linux machine")
    report = "print(open('/proc/self/status').read().split('VmHWM:')[1].split()[0])"
    return int(subprocess.check_output([sys.executable, "-c", f"{code}\n{report}"])) / 1024


def need_module(name: str) -> None:
    if importlib.util.find_spec(name) is None:
        raise Missing(f".venv/bin/pip install {name}")


def in_r(
    package: str, setup: str, work: str, answer: str, repeats: int, **arrays: Floats
) -> tuple[float, Floats]:
    """The best time of ``result <- work`` in R, and the numbers `answer`.

    Each array is there under its name, bit for bit. A short job is run once before it is timed.
    """
    probe = ["Rscript", "-e", f"library({package})"]
    if not shutil.which("Rscript") or subprocess.run(probe, capture_output=True).returncode:
        raise Missing(f"sudo apt-get install r-cran-{package}")
    lines = [f"suppressMessages(library({package}))"]
    with tempfile.TemporaryDirectory() as folder:
        for name, array in arrays.items():
            np.asarray(array, float).tofile(Path(folder, name))
            values = f"readBin('{name}', 'double', {array.size})"
            lines.append(f"{name} <- drop(matrix({values}, {len(array)}, byrow=TRUE))")
        lines += [
            setup,
            f"invisible({work})" if repeats > 1 else "",
            "best <- Inf",
            f"for (k in 1:{repeats}) best <- min(best, system.time(result <- {work})[['elapsed']])",
            f"writeBin(as.double(c(best, {answer})), 'answer')",
        ]
        Path(folder, "job.R").write_text("\n".join(lines))
        done = subprocess.run(["Rscript", "job.R"], cwd=folder, capture_output=True, text=True)
        if done.returncode:
            raise RuntimeError(done.stderr)
        numbers = np.fromfile(Path(folder, "answer"))
    return float(numbers[0]), numbers[1:]


def in_spatstat(
    pattern: lk.PointPattern, work: str, answer: str, repeats: int = 3, **arrays: Floats
) -> tuple[float, Floats]:
    """As `in_r`, with the pattern as ``X``."""
    corners = shapely.get_coordinates(shapely.orient_polygons(pattern.window.geometry))[:-1]
    window = "owin(range(corners[,1]), range(corners[,2]))"
    if not pattern.window.is_rectangle:
        window = "owin(poly=list(x=corners[,1], y=corners[,2]))"
    setup = f"X <- ppp(xy[,1], xy[,2], window={window}, check=FALSE)"
    return in_r("spatstat", setup, work, answer, repeats, xy=pattern.xy, corners=corners, **arrays)
