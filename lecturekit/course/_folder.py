"""The student's folder. Files are added to it, and none of hers is ever changed."""

import os
import uuid
from pathlib import Path

from lecturekit.core import files
from lecturekit.course import _material

DEFAULT_FOLDER = "lecturekit-course"
FIRST_NOTEBOOK = "start_here.ipynb"
_TEST_FILE = "test_exercises.py"

_TESTS = '''\
"""Lets plain `pytest` check the exercises; `pytest -k ising` checks one chapter."""

from pathlib import Path

import pytest

import lecturekit as lk


@pytest.mark.parametrize("exercise", lk.course.exercises(folder=Path(__file__).parent))
def test(exercise):
    verdict = lk.check(exercise, folder=Path(__file__).parent)
    if verdict.status == "not attempted":
        pytest.skip("not attempted")
    if not verdict:
        pytest.fail(verdict.message, pytrace=False)
'''
_PYTEST_SETTINGS = f"[pytest]\naddopts = -v -rs\npython_files = {_TEST_FILE}\n"


def find_folder(folder: str | os.PathLike[str] | None) -> Path:
    """The given folder, or the course folder at, above or just below the current one."""
    here = Path.cwd()
    places = [here, here / DEFAULT_FOLDER, *here.parents] if folder is None else [Path(folder)]
    for place in places:
        if (place / "exercises").is_dir() and (folder is not None or (place / _TEST_FILE).exists()):
            return place.resolve()
    raise ValueError(
        f"There is no course folder at {places[0]}. Go to yours, or make one with `lecturekit lab`."
    )


def hand_out(
    folder: Path, only: list[str] | None = None, added: Path | None = None, solutions: bool = True
) -> tuple[int, int]:
    """Write what the folder lacks; return the numbers of files written and left alone."""
    from lecturekit.course._notebook import notebook_json

    exercises = _material.catalog(only, added)
    pages = {FIRST_NOTEBOOK: _material.BOOK / "index.md"}
    pages |= {
        f"{name}.ipynb": page
        for name, page in _material.chapters().items()
        if not only or name in only
    }
    wanted = {name: notebook_json(page, solutions).encode() for name, page in pages.items()}
    wanted |= {_TEST_FILE: _TESTS.encode(), "pytest.ini": _PYTEST_SETTINGS.encode()}
    for exercise in exercises:
        wanted[f"exercises/{exercise.identifier}.py"] = exercise.starter.read_bytes()
        if exercise.root == added:  # not the student's work, so a mended check replaces the old
            copy = _material.Exercise(exercise.identifier, folder / _material.ADDED)
            for source, target in (
                (exercise.checker, copy.checker),
                (exercise.starter, copy.starter),
            ):
                target.parent.mkdir(parents=True, exist_ok=True)
                files.write_whole(target, source.read_bytes())
    written = sum(_create(folder / name, content) for name, content in wanted.items())
    return written, len(wanted) - written


def _create(path: Path, content: bytes) -> bool:
    """Write a whole new file, or nothing."""
    if os.path.lexists(path):
        return False
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{uuid.uuid4().hex}.part")
    try:
        draft.write_bytes(content)
        try:
            path.hardlink_to(draft)  # unlike a rename, this fails if the name has been taken
        except FileExistsError:
            return False
        except OSError:  # a file system without links
            draft.rename(path)
    finally:
        draft.unlink(missing_ok=True)
    return True
