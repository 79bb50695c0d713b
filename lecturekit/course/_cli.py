"""The ``lecturekit`` command."""

import argparse
import importlib.util
import os
import subprocess
import sys
import textwrap
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import lecturekit
from lecturekit.course import _book, _folder, _grade
from lecturekit.course._check import TIME_LIMIT, check
from lecturekit.course._material import catalog, exercises
from lecturekit.course._verdict import NOT_ATTEMPTED, SOLVED, WRONG


def main(arguments: list[str] | None = None) -> int:
    options = _parser().parse_args(arguments)
    try:
        return options.run(options)
    except (ValueError, RuntimeError, OSError) as error:
        print(f"lecturekit: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("lecturekit", description="Spatial statistics for Jupyter.")
    parser.add_argument("--version", action="version", version=lecturekit.__version__)
    commands = parser.add_subparsers(required=True, metavar="{lab,check,book,grade}")

    lab = commands.add_parser("lab", help="write the course into a folder and open JupyterLab")
    lab.add_argument("folder", nargs="?", type=Path, help=f"default: {_folder.DEFAULT_FOLDER}")
    lab.add_argument("--no-browser", action="store_true", help="only print JupyterLab's address")
    lab.add_argument("--port", type=int, help="JupyterLab's port")
    lab.add_argument("--no-launch", action="store_true", help="only write the files")
    lab.add_argument("--chapter", action="append", help="hand out this chapter; may be repeated")
    lab.add_argument("--no-solutions", action="store_true", help="leave them out of the notebooks")
    lab.add_argument("--exercises", type=_own_exercises, help="a folder of your own exercises")
    lab.set_defaults(run=_lab)

    checks = commands.add_parser(
        "check", help="check your answers; the status is 1 if any is wrong"
    )
    checks.add_argument("chapter", nargs="?", help="a chapter or one exercise; default: all")
    checks.add_argument("--folder", type=Path, help="the course folder, if you are not in it")
    checks.add_argument("--time-limit", type=float, default=TIME_LIMIT, help="seconds an answer")
    checks.set_defaults(run=_check)

    book = commands.add_parser("book", help="build the HTML book, offline")
    book.add_argument(
        "folder",
        nargs="?",
        type=Path,
        default=Path(_book.DEFAULT_FOLDER),
        help="default: %(default)s",
    )
    book.add_argument("--strict", action="store_true", help="treat warnings as errors")
    book.add_argument(
        "--chapter", action="append", help="build this chapter and no other; may be repeated"
    )
    book.add_argument("--no-solutions", action="store_true", help="leave the solutions out")
    book.set_defaults(run=_build)

    grade = commands.add_parser("grade", help="run the students' code, and write their scores")
    grade.add_argument("folder", type=Path, help="with one subfolder for each student")
    grade.add_argument(
        "--output", type=Path, help="a new CSV file; default: scores.csv in the folder"
    )
    grade.add_argument("--chapter", action="append", help="grade this chapter; may be repeated")
    grade.add_argument("--exercises", type=_own_exercises, help="a folder of your own exercises")
    grade.add_argument("--time-limit", type=float, default=TIME_LIMIT, help="seconds an answer")
    grade.set_defaults(run=_score)
    return parser


def _own_exercises(text: str) -> Path:
    if not Path(text, "checks").is_dir():
        raise argparse.ArgumentTypeError(
            f"{text} must hold <chapter>/<name>.py and checks/<chapter>/<name>.py"
        )
    return Path(text).resolve()


def _lab(options: argparse.Namespace) -> int:
    _require("jupytext", "pybtex", *([] if options.no_launch else ["jupyterlab"]))
    try:
        folder = options.folder or _folder.find_folder(None)
    except ValueError:
        folder = Path(_folder.DEFAULT_FOLDER)
    written, kept = _folder.hand_out(
        folder := folder.resolve(), options.chapter, options.exercises, not options.no_solutions
    )
    print(
        f"{folder}: {written} files written, {kept} already there and left as they are.", flush=True
    )
    if options.no_launch:
        return 0
    command = [sys.executable, "-P", "-m", "jupyterlab", f"--ServerApp.root_dir={folder}"]
    command.append(f"--LabApp.default_url=/lab/tree/{_folder.FIRST_NOTEBOOK}")
    command += ["--no-browser"] if options.no_browser else []
    command += [] if options.port is None else [f"--port={options.port}"]
    if hasattr(os, "geteuid") and os.geteuid() == 0:  # as in most containers
        command.append("--allow-root")
    # So that `lecturekit check` and `pytest` work in JupyterLab's terminal.
    os.environ["PATH"] = os.pathsep.join([str(Path(sys.executable).parent), *os.get_exec_path()])
    os.chdir(folder)
    if os.name == "posix":
        os.execv(sys.executable, command)
    return subprocess.call(command)


def _check(options: argparse.Namespace) -> int:
    folder, chosen = _folder.find_folder(options.folder), options.chapter
    names = [chosen] if chosen and "/" in chosen else exercises(chosen, folder=folder)
    counts: Counter[str] = Counter()
    with ThreadPoolExecutor(min(os.cpu_count() or 1, 2)) as pool:
        for verdict in pool.map(
            lambda name: check(name, folder=folder, time_limit=options.time_limit), names
        ):
            counts[verdict.status] += 1
            print(f"{verdict.status:<14}{verdict.exercise}", flush=True)
            for line in verdict.message.splitlines():
                print(textwrap.indent(textwrap.fill(line, 86), " " * 14))
    print("\n" + ", ".join(f"{counts[s]} {s}" for s in (SOLVED, WRONG, NOT_ATTEMPTED)))
    return 1 if counts[WRONG] else 0


def _build(options: argparse.Namespace) -> int:
    _require("jupyter_book", "sphinx_exercise", "sphinx_proof")
    print("Running the book's pages; this can take a few minutes.", flush=True)
    front = _book.build_book(
        options.folder,
        strict=options.strict,
        only=options.chapter,
        solutions=not options.no_solutions,
    )
    print(f"The book is at {front.as_uri()}")
    return 0


def _score(options: argparse.Namespace) -> int:
    chosen, rows = catalog(options.chapter, options.exercises), []
    output = options.output or options.folder / "scores.csv"
    if os.path.lexists(output) or not output.parent.is_dir():
        raise ValueError(
            f"{output} exists already, or its folder does not. Name a new file with --output."
        )
    for name, marks in _grade.grade(options.folder, chosen, options.time_limit):
        print(f"{marks.count('1'):>4} of {len(marks)}  {name!r}", flush=True)
        rows.append((name, marks))
    _grade.write_scores(output, chosen, rows)
    print(f"The scores are in {output}")
    return 0


def _require(*modules: str) -> None:
    if missing := [name for name in modules if importlib.util.find_spec(name) is None]:
        raise RuntimeError(
            f"This command needs {missing[0]}, from the extra 'course'. In the project's folder, "
            'run: pip install ".[course]"'
        )
