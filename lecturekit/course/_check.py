"""Check an answer in a process of its own, where an endless loop or a crash does no harm."""

import contextlib
import json
import os
import pickle
import signal
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path
from typing import Any

import cloudpickle

from lecturekit.course import _judge
from lecturekit.course._folder import find_folder
from lecturekit.course._material import ADDED, Exercise, find_exercise, text_and_code
from lecturekit.course._verdict import NOT_ATTEMPTED, WRONG, Verdict

TIME_LIMIT = 20.0
_FROM_FOLDER: Any = object()
_WORKER = (
    "import sys, pathlib; from lecturekit.course import _judge; "
    "_judge.main(pathlib.Path(sys.argv[1]))"
)


def check(
    exercise: str,
    answer: Any = _FROM_FOLDER,
    *,
    folder: str | os.PathLike[str] | None = None,
    time_limit: float = TIME_LIMIT,
) -> Verdict:
    """Check an answer to an exercise, and say what is wrong with it.

    The check draws fresh inputs each time, and fails a correct random answer less than once in
    10,000 runs. It runs in another process, with the same rights as this one.

    Parameters
    ----------
    exercise : str
        Its name, such as ``"ising/gibbs_sweep"``.
    answer : function or value, optional
        By default, the answer saved in the course folder: in the exercise's file or, if that is
        not attempted, in its cell of the chapter's notebook.
    folder : path, optional
        The course folder, if it is not at or above the current one.
    time_limit : float
        Seconds after which the answer is taken to loop for ever.

    Examples
    --------
    >>> lk.check("ising/cold_antiferromagnet", None)
    ising/cold_antiferromagnet: not attempted
    """
    check_time_limit(time_limit)
    try:
        course = find_folder(folder)
    except ValueError:
        if answer is _FROM_FOLDER:
            find_exercise(exercise)  # a misspelled name is the likelier cause
            raise
        course = Path.cwd()
    found = find_exercise(exercise, course / ADDED)
    if answer is not _FROM_FOLDER:
        return _in_own_process(found, _pickled(answer), time_limit, Path.cwd())
    return check_saved(found, course, time_limit)


def check_time_limit(time_limit: float) -> None:
    if not 0 < time_limit < float("inf"):
        raise ValueError(f"time_limit must be a number of seconds above 0, but is {time_limit}.")


def check_saved(
    exercise: Exercise, course: Path, time_limit: float, *, apart: bool = False
) -> Verdict:
    """If `apart`, the answer works in an empty folder, not in the current one."""
    for source, filename in _saved_answers(exercise, course):
        job = pickle.dumps(partial(_judge.answer_in, source, filename, exercise.name))
        verdict = _in_own_process(exercise, job, time_limit, (course / filename).parent, apart)
        if verdict.status != NOT_ATTEMPTED:
            return verdict
    return Verdict(exercise.identifier, NOT_ATTEMPTED)


def _saved_answers(exercise: Exercise, course: Path) -> list[tuple[str | bytes, str]]:
    """The student's file and notebook cell, where they differ from the starter."""
    answers: list[tuple[str | bytes, str]] = []
    file = course / "exercises" / f"{exercise.identifier}.py"
    if file.is_file() and (source := file.read_bytes()) != exercise.starter.read_bytes():
        answers.append((source, str(file)))
    notebook = course / f"{exercise.chapter}.ipynb"
    try:
        cells = json.loads(notebook.read_bytes())["cells"] if notebook.is_file() else []
        own = [c for c in cells if c.get("metadata", {}).get("exercise") == exercise.identifier]
        codes = ["".join(cell["source"]) for cell in own]
    except (OSError, ValueError, KeyError, TypeError, AttributeError):
        return answers
    starter = text_and_code(exercise.starter)[1]
    return answers + [
        (code, f"<cell of {notebook.name}>") for code in codes if code.strip() != starter
    ]


def _pickled(answer: Any) -> bytes:
    """A function that returns the answer, with the answer's code and whatever that refers to."""
    home = sys.modules.get(getattr(answer, "__module__", ""))
    # The other process may not be able to import her module, or may find an older copy.
    by_value = (
        home and callable(answer) and not _judge.is_library(getattr(home, "__file__", "") or "")
    )
    try:
        if by_value:
            cloudpickle.register_pickle_by_value(home)
        return cloudpickle.dumps(lambda: answer)
    except (pickle.PicklingError, TypeError) as error:
        raise TypeError(
            f"The answer uses something that cannot be copied to the checking process ({error}). "
            "Let it depend on its arguments alone, not on an open file or a controller."
        ) from None
    finally:
        if by_value:
            cloudpickle.unregister_pickle_by_value(home)


def _in_own_process(
    exercise: Exercise, job: bytes, time_limit: float, home: Path, apart: bool = False
) -> Verdict:
    environment = {**os.environ, "MPLBACKEND": "agg", "PYTHONDONTWRITEBYTECODE": "1"}
    environment.pop("PYTHONOPTIMIZE", None)  # the checks are assert statements
    search_path = [*map(os.path.abspath, sys.path), str(home)]
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        Path(scratch, "job").write_bytes(pickle.dumps((exercise, search_path, job)))
        process = subprocess.Popen(
            [sys.executable, "-P", "-c", _WORKER, scratch],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            cwd=scratch if apart else None,
            env=environment,
            start_new_session=True,
        )
        try:
            process.wait(time_limit)
            return Verdict(*json.loads(Path(scratch, "verdict").read_bytes()))
        except subprocess.TimeoutExpired:
            problem = (
                f"Your code was stopped after {time_limit:g} seconds. Is there an endless loop?"
            )
        except (FileNotFoundError, ValueError):
            problem = "Your code made Python crash or exit. In numba, is an index out of bounds?"
        finally:
            _stop(process)
    return Verdict(exercise.identifier, WRONG, problem)


def _stop(process: subprocess.Popen[bytes]) -> None:
    """With any processes that the answer has started."""
    if sys.platform != "win32":
        with contextlib.suppress(ProcessLookupError, PermissionError):
            os.killpg(process.pid, signal.SIGKILL)
    process.kill()
    process.wait()
