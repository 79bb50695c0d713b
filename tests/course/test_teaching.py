"""What a lecturer does: hand out part of the course, add to it, and grade it."""

import csv
import json
import re
import shutil

import pytest

import lecturekit as lk
from lecturekit.course import _book, _material
from lecturekit.course._cli import main
from tests.helpers import ROOT

SOLUTION = _material.Exercise("ising/agreement").solution


@pytest.fixture
def own(tmp_path):
    """The exercise that the teaching page shows."""
    page = (ROOT / "book/guide/teaching.md").read_text("utf-8")
    for name, code in re.findall(r"```python\n# (mine/\S+)\n(.*?)```", page, re.S):
        (tmp_path / name).parent.mkdir(parents=True)
        (tmp_path / name).write_text(code)
    return tmp_path / "mine"


def answer(folder, identifier, code):
    path = folder / "exercises" / f"{identifier}.py"
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(code)


def test_chapters_are_handed_out_one_by_one_and_work_is_kept(tmp_path):
    lab = ["lab", str(tmp_path), "--no-launch"]
    assert main([*lab, "--chapter", "ising", "--no-solutions"]) == 0
    assert {p.name for p in tmp_path.glob("*.ipynb")} == {"start_here.ipynb", "ising.ipynb"}
    assert "Solution" not in (tmp_path / "ising.ipynb").read_text("utf-8")
    assert lk.course.exercises(folder=tmp_path) == lk.course.exercises("ising")
    answer(tmp_path, "ising/agreement", "mine = 1")
    assert main([*lab, "--chapter", "ising", "--chapter", "kriging"]) == 0
    assert "Solution" in (tmp_path / "kriging.ipynb").read_text("utf-8")
    assert (tmp_path / "exercises/ising/agreement.py").read_text() == "mine = 1"
    assert main([*lab, "--chapter", "isnig"]) == 2


@pytest.mark.parametrize("solutions", [True, False])
def test_the_book_and_its_downloads_have_solutions_only_if_asked(tmp_path, solutions):
    _book.stage(tmp_path, solutions)
    line = _material.text_and_code(SOLUTION)[1].splitlines()[-1]
    page = (tmp_path / "lattices/ising.md").read_text("utf-8")
    notebook = json.loads((tmp_path / re.search(r"\{download\}`.*</(.*)>`", page)[1]).read_bytes())
    assert (line in page) == solutions
    assert any(line in "".join(cell["source"]) for cell in notebook["cells"]) == solutions


def test_a_lecturers_exercise_is_handed_out_and_checked(tmp_path, own):
    course = tmp_path / "course"
    assert (
        main(["lab", str(course), "--no-launch", "--chapter", "week1", "--exercises", str(own)])
        == 0
    )
    assert lk.course.exercises(folder=course) == ["week1/intensity"]
    assert lk.check("week1/intensity", folder=course).status == "not attempted"
    answer(course, "week1/intensity", "def intensity(pattern): return len(pattern)")
    assert lk.check("week1/intensity", folder=course).message == "Did you divide by the area?"
    assert lk.check("week1/intensity", lambda pattern: pattern.intensity, folder=course)


def test_an_exercise_without_a_check_is_refused(tmp_path, own, capsys):
    (own / "week1/other.py").write_text("other = None")
    assert main(["lab", str(tmp_path / "course"), "--no-launch", "--exercises", str(own)]) == 2
    assert "has no check" in capsys.readouterr().err


def test_grading_survives_every_student(tmp_path, own):
    group, right = tmp_path / "group", "def intensity(pattern): return pattern.intensity"
    answer(group / "=1+1", "week1/intensity", right)
    answer(group / "Zoë/lecturekit-course", "week1/intensity", right)
    answer(group / "crash", "week1/intensity", "import os; os._exit(3)")
    answer(group / "own check", "week1/intensity", "def intensity(pattern): return 0")
    shutil.copytree(own, group / "own check" / _material.ADDED)
    (group / "own check" / _material.ADDED / "checks/week1/intensity.py").write_text(
        "def check(a, r): pass"
    )
    (group / "007").mkdir()
    (group / "007/week1.ipynb").write_text('{"cells": [1]}')
    command = ["grade", str(group), "--chapter", "week1", "--exercises", str(own)]
    assert main(command) == 0
    with (group / "scores.csv").open(encoding="utf-8-sig", newline="") as file:
        assert list(csv.reader(file)) == [
            ["student", "solved", "out of", "week1/intensity"],
            ["'007", "0", "1", ""],
            ["'=1+1", "1", "1", "1"],
            ["Zoë", "1", "1", "1"],
            ["crash", "0", "1", "0"],
            ["own check", "0", "1", "0"],
        ]
    assert main(command) == 2, "the scores, which she may have edited, must not be replaced"


def test_grading_stops_an_endless_loop(tmp_path):
    answer(tmp_path / "loop", "ising/agreement", "while True: pass")
    assert main(["grade", str(tmp_path), "--chapter", "ising", "--time-limit", "1"]) == 0
    assert "loop,0,5," in (tmp_path / "scores.csv").read_text("utf-8-sig")


def test_the_syllabus_lists_every_chapter_after_its_prerequisites():
    page, seen = (ROOT / "book/guide/teaching.md").read_text("utf-8"), []
    for name, needs in re.findall(r"^\| \[`(\w+)`\]\(.*?\) \| (.*?) \|", page, re.M):
        assert set(re.findall(r"`(\w+)`", needs)) <= set(seen), name
        seen.append(name)
    assert seen == list(_material.chapters())


@pytest.mark.parametrize("title", ["A term", "A short course"])
def test_each_syllabus_teaches_what_its_chapters_build_on(title):
    page = (ROOT / "book/guide/teaching.md").read_text("utf-8")
    needs = dict(re.findall(r"^\| \[`(\w+)`\]\(.*?\) \| (.*?) \|", page, re.M))
    taught = re.findall(r"`(\w+)`", page.partition(f"**{title}")[2].partition("\n\n")[0])
    assert len(taught) >= 6
    for k, name in enumerate(taught):
        assert set(re.findall(r"`(\w+)`", needs[name])) <= set(taught[:k]), name
