"""Scores for a folder of students' folders."""

import csv
import io
import os
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from lecturekit.core import files
from lecturekit.course._check import check_saved, check_time_limit
from lecturekit.course._material import Exercise, was_handed
from lecturekit.course._verdict import SOLVED, WRONG

_MARKS = {SOLVED: "1", WRONG: "0"}  # not attempted is blank


def grade(
    folder: Path, exercises: list[Exercise], time_limit: float
) -> Iterator[tuple[str, list[str]]]:
    """Each student's name, and her mark for each exercise."""
    check_time_limit(time_limit)
    students = sorted(
        p for p in folder.resolve().iterdir() if p.is_dir() and not p.name.startswith((".", "__"))
    )
    if not students:
        raise ValueError(f"{folder} must hold one folder for each student, but has none.")

    def marks(student: Path) -> list[str]:
        course = _course_in(student, {each.chapter for each in exercises})
        return [_mark(each, course, time_limit) for each in exercises]

    pool = ThreadPoolExecutor(max((os.cpu_count() or 2) // 2, 1))  # leave each answer a spare core
    try:
        yield from zip(
            [student.name for student in students], pool.map(marks, students), strict=True
        )
    finally:
        pool.shutdown(cancel_futures=True)


def write_scores(path: Path, exercises: list[Exercise], rows: list[tuple[str, list[str]]]) -> None:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(
        ["student", "solved", "out of", *(_as_text(each.identifier) for each in exercises)]
    )
    writer.writerows([_as_text(name), marks.count("1"), len(marks), *marks] for name, marks in rows)
    files.write_whole(path, text.getvalue().encode("utf-8-sig", "replace"))  # the mark is for Excel


def _course_in(student: Path, chapters: set[str]) -> Path:
    """Her folder itself, or the course folder that she zipped whole."""
    try:
        places = [student, *sorted(p for p in student.iterdir() if p.is_dir())]
        return next((p for p in places if any(was_handed(p, name) for name in chapters)), student)
    except OSError:
        return student


def _mark(exercise: Exercise, course: Path, time_limit: float) -> str:
    try:
        return _MARKS.get(check_saved(exercise, course, time_limit, apart=True).status, "")
    except PermissionError:
        return "unreadable"


def _as_text(name: str) -> str:
    """A spreadsheet would take =1+1 for a formula, and 007 for a number."""
    name = name.replace(";", " ").replace("\t", " ")  # some programs split a row at these too
    return name if name[:1].isalpha() else f"'{name}"
