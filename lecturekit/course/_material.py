"""Where the book and the exercises are, and what they hold."""

import ast
import difflib
import os
import re
from dataclasses import dataclass
from pathlib import Path

_IN_WHEEL = Path(__file__).parent / "material"
_ROOT = _IN_WHEEL if _IN_WHEEL.is_dir() else Path(__file__).parents[2]
BOOK, EXERCISES = _ROOT / "book", _ROOT / "exercises"

ADDED = ".added-exercises"  # in a course folder: the starters and checks of a lecturer's own

# A chapter asks for an exercise with a line of its own.
EXERCISE_LINE = re.compile(r"^<!-- exercise: (\w+/\w+) -->$", re.MULTILINE)


@dataclass(frozen=True)
class Exercise:
    """'chapter/name'. The answer is the function or variable called `name`.

    The starter's docstring is the statement, and the solution's explains it; both are Markdown.
    """

    identifier: str
    root: Path = EXERCISES

    @property
    def chapter(self) -> str:
        return self.identifier.partition("/")[0]

    @property
    def name(self) -> str:
        return self.identifier.partition("/")[2]

    @property
    def starter(self) -> Path:
        return self.root / f"{self.identifier}.py"

    @property
    def solution(self) -> Path:
        return self.root / "solutions" / f"{self.identifier}.py"

    @property
    def checker(self) -> Path:
        return self.root / "checks" / f"{self.identifier}.py"


def read(path: Path) -> str:
    return path.read_text(encoding="utf-8")


def text_and_code(path: Path) -> tuple[str, str]:
    """A file's docstring, and the code after it."""
    source = read(path)
    module = ast.parse(source)
    code = "\n".join(source.splitlines()[module.body[0].end_lineno :])
    return ast.get_docstring(module) or "", code.strip()


def chapters() -> dict[str, Path]:
    """The pages that have exercises, in the book's order, by name."""
    files = re.findall(r"^\s*- file: (\S+)$", read(BOOK / "_toc.yml"), re.MULTILINE)
    pages = [BOOK / f"{file}.md" for file in files]
    return {page.stem: page for page in pages if (EXERCISES / page.stem).is_dir()}


def exercises(
    chapter: str | None = None, *, folder: str | os.PathLike[str] | None = None
) -> list[str]:
    """The names of the exercises of one chapter, or of all, in the book's order.

    With a course `folder`, they are those that it was handed, a lecturer's own included.
    """
    added = None if folder is None else Path(folder, ADDED)
    names = [each.identifier for each in catalog(None if chapter is None else [chapter], added)]
    if folder is None or chapter is not None:
        return names
    return [name for name in names if was_handed(Path(folder), name.partition("/")[0])]


def was_handed(folder: Path, chapter: str) -> bool:
    return (folder / "exercises" / chapter).is_dir() or (folder / f"{chapter}.ipynb").exists()


def catalog(only: list[str] | None, added: Path | None) -> list[Exercise]:
    """The book's exercises and then a lecturer's, of all chapters or `only` some."""
    found = [
        Exercise(name) for page in chapters().values() for name in EXERCISE_LINE.findall(read(page))
    ]
    for starter in sorted(added.glob("*/*.py")) if added else ():
        own = Exercise(f"{starter.parent.name}/{starter.stem}", starter.parents[1])
        if starter.parent.name in ("checks", "solutions") or not re.fullmatch(
            r"\w+/\w+", own.identifier
        ):
            continue
        if not own.checker.is_file():
            raise ValueError(f"The exercise {starter} has no check; write {own.checker}.")
        if Exercise(own.identifier) in found:
            raise ValueError(f"The book has an exercise {own.identifier} too: rename {starter}.")
        found.append(own)
    known = list(dict.fromkeys(each.chapter for each in found))
    for chapter in only or ():
        if chapter not in known:
            raise ValueError(
                f"There is no chapter {chapter!r}. The chapters are {', '.join(known)}."
            )
    return [each for each in found if not only or each.chapter in only]


def find_exercise(identifier: str, added: Path | None = None) -> Exercise:
    known = {each.identifier: each for each in catalog(None, added)}
    if identifier not in known:
        near = difflib.get_close_matches(str(identifier), known, 1, cutoff=0.5)
        hint = f"Did you mean {near[0]!r}?" if near else "lk.course.exercises() lists them."
        raise ValueError(f"There is no exercise {identifier!r}. {hint}")
    return known[identifier]
