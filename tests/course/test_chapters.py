"""The chapters keep to the book's conventions, and read well as notebooks."""

import re

import jupytext
import nbformat
import pytest

from lecturekit.course import _material, exercises
from lecturekit.course._markdown import Translator
from lecturekit.course._notebook import notebook_json
from lecturekit.course._pages import notebook_pages

CHAPTERS = _material.chapters()
PAGES = {page.stem: page for page in notebook_pages(_material.BOOK)}
RAW_MYST = re.compile(
    r"\{[a-z:]+\}`|(```|:::)\{|^:::|^:[a-z]+:|\$\$ \(|^\([\w-]+\)=|<!--|\.md\)", re.M
)


def code_cells(page):
    cells = jupytext.reads(_material.read(page), "md:myst").cells
    return [cell for cell in cells if cell.cell_type == "code"]


@pytest.mark.parametrize("name", PAGES)
def test_notebook_is_valid_and_has_no_raw_myst(name):
    notebook = nbformat.reads(notebook_json(PAGES[name]), as_version=4)
    nbformat.validate(notebook)
    text = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    assert RAW_MYST.findall(text) == []
    assert set(re.findall(r"\]\((\w+)\.ipynb\)", text)) <= set(CHAPTERS)


@pytest.mark.parametrize("name", CHAPTERS)
def test_chapter_has_its_parts(name):
    source, cells = _material.read(CHAPTERS[name]), code_cells(CHAPTERS[name])
    figures = [cell.metadata["mystnb"] for cell in cells if "mystnb" in cell.metadata]
    assert 6 <= len(figures) <= 12
    assert all(figure["image"]["alt"] and figure["figure"]["caption"] for figure in figures)
    assert any("lk.widgets." in cell.source for cell in cells)
    assert len(exercises(name)) >= 4
    assert re.findall(r"^## (.*)", source, re.M)[-3:] == ["Summary", "Exercises", "Further reading"]
    assert f"{name}.md)" in _material.read(PAGES["index"]), "list it on the front page"


@pytest.mark.parametrize("name", PAGES)
def test_cells_fit_the_page_and_use_public_names(name):
    for cell in code_cells(PAGES[name]):
        assert [line for line in cell.source.splitlines() if len(line) > 88] == []
        assert not re.search(r"\._[a-z]|lecturekit\.core", cell.source)


def test_translation_numbers_and_cites():
    page = (
        "See {eq}`eq-a`, {prf:ref}`thm-b` and {cite:t}`ripley1977`.\n\n$$\nx\n$$ (eq-a)\n\n"
        ":::{prf:theorem} Big\n:label: thm-b\n\nTrue.\n:::\n"
    )
    translator = Translator(page)
    text = translator.translate(page)
    assert text.startswith("See (1), Theorem 1 and Ripley (1977).")
    assert r"x \tag{1}" in text
    assert "**Theorem 1 (Big)**" in text
    assert "Modelling spatial patterns" in translator.references()


@pytest.mark.parametrize("text", ["{glue}`x`", "```{tabs}\nx\n```", "{numref}`fig-elsewhere`"])
def test_what_cannot_be_translated_is_refused(text):
    with pytest.raises(ValueError, match=r"no form for notebooks|not on this page"):
        Translator(text).translate(text)


def test_labels_are_unique_across_the_book():
    source = "".join(map(_material.read, PAGES.values()))
    labels = re.findall(r"(?::label: |name: (?=fig-)|\$\$ \()([\w-]+)", source)
    assert sorted(labels) == sorted(set(labels))
