"""The page that leads from the sources to the book names only things that exist."""

import importlib
import inspect
import re
from functools import reduce
from pathlib import Path

import pytest

BOOK = Path(__file__).parents[2] / "book"
PAGE = BOOK / "guide" / "papers.md"
TEXT = PAGE.read_text(encoding="utf-8")
ROLES = sorted(set(re.findall(r"\{(func|class|meth)\}`(?:[^`<]*<)?~?([^`>]+)>?`", TEXT)))
LINKS = sorted(set(re.findall(r"\]\(([^)]+)\)", TEXT)))
KEYS = sorted(set(re.findall(r"\{cite:[tp]\}`([^`]+)`", TEXT)))


def test_there_is_a_table_for_each_source():
    assert TEXT.count("| Section | Subject | Chapter | In the library |") == 5
    assert all([ROLES, LINKS, KEYS])


@pytest.mark.parametrize(("role", "target"), ROLES)
def test_each_name_is_public_and_of_its_kind(role, target):
    root, package, *names = target.split(".")
    module = importlib.import_module(f"{root}.{package}")
    assert names[0] in module.__all__
    found = reduce(getattr, names, module)
    assert callable(found)
    assert inspect.isclass(found) == (role == "class")
    assert len(names) == (2 if role == "meth" else 1)
    if role == "meth":  # the reference leaves out inherited methods
        assert names[1] in vars(getattr(module, names[0]))


@pytest.mark.parametrize("link", LINKS)
def test_each_link_leads_to_a_page_of_the_book(link):
    path = (PAGE.parent / link).resolve()
    assert path.is_file()
    entry = path.relative_to(BOOK.resolve()).with_suffix("").as_posix()
    assert f"file: {entry}\n" in (BOOK / "_toc.yml").read_text(encoding="utf-8")


@pytest.mark.parametrize("key", KEYS)
def test_each_citation_is_in_the_bibliography(key):
    assert f"{{{key}," in (BOOK / "references.bib").read_text(encoding="utf-8")
