"""Run one check on one answer. `main` is the process that `check` starts."""

import contextlib
import io
import json
import pickle
import runpy
import sys
import traceback
import types
from collections.abc import Callable
from dataclasses import astuple
from pathlib import Path
from typing import Any

from lecturekit.course._material import EXERCISES, Exercise
from lecturekit.course._verdict import NOT_ATTEMPTED, SOLVED, WRONG, Verdict

_MOST_PRINTED = 600


def judge(exercise: Exercise, load: Callable[[], Any], seed: int | None = None) -> Verdict:
    """Check what `load` returns, on fresh inputs unless a seed is given."""
    import numpy as np

    printed = _FirstLines()
    try:
        with contextlib.redirect_stdout(printed):
            answer = load()
            if answer is None:
                raise NotImplementedError
            runpy.run_path(str(exercise.checker))["check"](answer, np.random.default_rng(seed))
    except NotImplementedError:
        return Verdict(exercise.identifier, NOT_ATTEMPTED)
    except (Exception, SystemExit) as error:
        output = f"\nYour code printed:\n{printed.getvalue().rstrip()}" if printed.tell() else ""
        return Verdict(exercise.identifier, WRONG, _explain(error, exercise) + output)
    return Verdict(exercise.identifier, SOLVED)


def answer_in(source: str | bytes, filename: str, name: str) -> Any:
    """Run a student's file or cell, and pick out her answer."""
    module = sys.modules["answer"] = types.ModuleType("answer")
    module.__file__ = filename
    exec(compile(source, filename, "exec"), vars(module))
    if name not in vars(module):
        raise AssertionError(f"The check looks for `{name}`, which your code does not define.")
    return vars(module)[name]


def _explain(error: BaseException, exercise: Exercise) -> str:
    if isinstance(error, SyntaxError):
        line = f"\n    {error.text.strip()}" if error.text else ""
        return f"Line {error.lineno} has a syntax error: {error.msg}.{line}"
    frames = traceback.extract_tb(error.__traceback__)
    hers = [
        f for f in frames if not is_library(f.filename) and Path(f.filename) != exercise.checker
    ]
    what = f"{type(error).__name__}: {error}".rstrip(": ")
    if hers:
        line = f"\n    {hers[-1].line}" if hers[-1].line else ""
        return f"Line {hers[-1].lineno} of your code raised {what}{line}"
    if isinstance(error, AssertionError):
        return str(error)
    return f"The check could not use your answer; compare it with the starter. {what}"


def is_library(filename: str) -> bool:
    homes = (Path(__file__).parents[1], EXERCISES / "checks", Path(contextlib.__file__).parent)
    path = Path(filename)
    return (
        filename.startswith("<frozen")
        or path.suffix in (".pyx", ".pxi")
        or not {"site-packages", "dist-packages"}.isdisjoint(path.parts)
        or any(path.is_relative_to(home) for home in homes)
    )


class _FirstLines(io.StringIO):
    def write(self, text: str) -> int:
        super().write(text[: max(_MOST_PRINTED - self.tell(), 0)])
        return len(text)


def main(folder: Path) -> None:
    exercise, sys.path[:], job = pickle.loads((folder / "job").read_bytes())
    verdict = judge(exercise, lambda: pickle.loads(job)())
    (folder / "verdict").write_text(json.dumps(astuple(verdict)), encoding="utf-8")
