"""Build the HTML book."""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from lecturekit.core.feedback import BOOK_VARIABLE
from lecturekit.course._material import (
    BOOK,
    EXERCISE_LINE,
    Exercise,
    chapters,
    exercises,
    read,
    text_and_code,
)
from lecturekit.course._pages import notebook_pages, run_pages

DEFAULT_FOLDER = "lecturekit-book"
_NOTEBOOKS = "_notebooks"
_LISTING = ".lecturekit-book"  # the files of the last build, which the next may replace
_SECTION_LINK = re.compile(r"(\w+)\.md#[\w-]+\)")
_INDEXED = re.compile(r"^:::\{prf:(definition|algorithm)\} (The )?(?P<title>.+)$", re.MULTILINE)


def build_book(
    folder: Path, *, strict: bool, only: list[str] | None = None, solutions: bool = True
) -> Path:
    """Run the pages and write the book into `folder`; return its front page.

    With `only`, every other chapter keeps just its title.
    """
    for name in only or ():
        exercises(name)  # refuses an unknown chapter
    if folder.exists() and any(folder.iterdir()) and not (folder / _LISTING).exists():
        raise ValueError(f"{folder} holds other files than a built book. Name a new folder.")
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        source = Path(scratch)
        stage(source, solutions)
        if only:
            _keep_only(source, only)
        environment = {**os.environ, BOOK_VARIABLE: "1"}
        run_pages(source, environment)
        command = [sys.executable, "-c", "from jupyter_book.cli.main import main; main()", "build"]
        options = ["--quiet", *(["--warningiserror", "--keep-going"] if strict else [])]
        done = subprocess.run(
            [*command, str(source), *options],
            env=environment,
            stdout=subprocess.DEVNULL,
            check=False,
        )
        html = source / "_build" / "html"
        if done.returncode or not (html / "index.html").exists():
            for report in html.glob("reports/**/*.log"):
                print(read(report), file=sys.stderr)
            raise RuntimeError(f"The book did not build (see above); {folder} is unchanged.")
        _publish(html, folder.resolve())
    return folder.resolve() / "index.html"


def stage(target: Path, solutions: bool = True) -> None:
    """Copy the book's sources, which may be read-only, adding exercises, downloads and index."""
    from lecturekit.course._notebook import notebook_json

    pages = notebook_pages(BOOK)
    (target / _NOTEBOOKS).mkdir(parents=True, exist_ok=True)
    for page in pages:
        (target / _NOTEBOOKS / f"{page.stem}.ipynb").write_bytes(
            notebook_json(page, solutions).encode()
        )
    for path in BOOK.rglob("*"):
        if path.is_file():
            content = path.read_bytes()
            if path.suffix == ".md":
                text = EXERCISE_LINE.sub(lambda m: _exercise(Exercise(m[1]), solutions), read(path))
                if path in pages:
                    link = f"{{download}}`Download the notebook </{_NOTEBOOKS}/{path.stem}.ipynb>`"
                    text = re.sub(r"^# .*", rf"\g<0>\n\n{link}", text, count=1, flags=re.MULTILINE)
                content = _INDEXED.sub(_index_entry, text).encode()
            copy = target / path.relative_to(BOOK)
            copy.parent.mkdir(parents=True, exist_ok=True)
            copy.write_bytes(content)


def _keep_only(source: Path, only: list[str]) -> None:
    """The other chapters keep their titles, and links to their sections lead there."""
    others = {name: page for name, page in chapters().items() if name not in only}
    for page in others.values():
        title = re.findall(r"^# .*", read(page), re.MULTILINE)[0]
        (source / page.relative_to(BOOK)).write_text(title, encoding="utf-8")
    for page in source.rglob("*.md"):
        text = _SECTION_LINK.sub(lambda m: f"{m[1]}.md)" if m[1] in others else m[0], read(page))
        page.write_text(text, encoding="utf-8")


def _index_entry(box: re.Match[str]) -> str:
    title = box["title"][0].upper() + box["title"][1:]
    return f"```{{index}} single: {title}\n```\n\n{box[0]}"


def _exercise(exercise: Exercise, solutions: bool) -> str:
    statement, starter = text_and_code(exercise.starter)
    title, _, statement = statement.partition("\n")
    explanation, solution = text_and_code(exercise.solution)
    label = exercise.identifier.replace("/", "-").replace("_", "-")
    task = (
        f"::::{{exercise}} {title.rstrip('.')}\n:label: {label}\n{statement}\n\n"
        f"```python\n{starter}\n```\n\n"
        f'Check it with `lk.check("{exercise.identifier}", {exercise.name})`.\n::::\n\n'
    )
    return task + solutions * (
        f"::::{{solution}} {label}\n:class: dropdown\n\n{explanation}\n\n"
        f"```python\n{solution}\n```\n::::\n"
    )


def _publish(html: Path, folder: Path) -> None:
    """Replace the last build file by file, each one whole; leave any other file alone."""
    folder.mkdir(parents=True, exist_ok=True)
    listing, draft = folder / _LISTING, folder / f"{_LISTING}.part"
    old = set(read(listing).splitlines()) if listing.exists() else set()
    new = {path.relative_to(html).as_posix() for path in html.rglob("*") if path.is_file()}
    listing.write_text("\n".join(sorted(old | new)), encoding="utf-8")
    for name in new:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(html / name, draft)
        draft.replace(folder / name)
    for path in list(folder.rglob("*")):
        if path.relative_to(folder).as_posix() in old - new:
            path.unlink()
    listing.write_text("\n".join(sorted(new)), encoding="utf-8")
