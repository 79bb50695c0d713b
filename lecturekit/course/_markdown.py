"""The book's MyST as the plain Markdown that JupyterLab shows.

Only the directives and roles below may appear in a chapter; any other is an error here, rather
than raw text in a student's notebook.
"""

import re
from collections import Counter
from functools import cache
from pathlib import PurePosixPath
from typing import Any

from lecturekit.course._material import BOOK, chapters, read

_NUMBERED = ("prf:definition", "prf:theorem", "prf:proposition", "prf:algorithm", "prf:example")
_BOXES = ("admonition", "note", "tip", "warning", *_NUMBERED)
_CODE_ROLES = ("func", "class", "meth", "mod", "attr")

_DIRECTIVE = re.compile(
    r"^(?P<fence>`{3,}|:{3,})\{(?P<name>[\w:-]+)\} *(?P<title>.*)\n"
    r"(?P<options>(?::[\w-]+:.*\n)*)(?P<body>(?s:.*?))^(?P=fence)$",
    re.MULTILINE,
)
_ROLE = re.compile(r"\{(?P<name>[a-z:]+)\}`(?P<content>[^`]+)`")
_EQUATION_END = re.compile(r"\s*\$\$ \((?P<label>[\w-]+)\)$", re.MULTILINE)
_FIGURE_NAME = re.compile(r"^ +name: (fig-[\w-]+)$", re.MULTILINE)
_LABEL = re.compile(r"^:label: (\S+)$", re.MULTILINE)
_PAGE_LINK = re.compile(r"\[([^\[\]]+)\]\(([\w./-]+\.md)(?:#[\w-]+)?\)")


class Translator:
    """Translates the parts of one page, numbering its figures, equations and theorems."""

    def __init__(self, page: str) -> None:
        equations = [match["label"] for match in _EQUATION_END.finditer(page)]
        self._names = {label: f"({k})" for k, label in enumerate(equations, 1)}
        self._names |= {name: f"Figure {k}" for k, name in enumerate(_FIGURE_NAME.findall(page), 1)}
        counts: Counter[str] = Counter()
        for match in _DIRECTIVE.finditer(page):
            if match["name"] in _NUMBERED and (label := _LABEL.search(match["options"])):
                kind = match["name"].removeprefix("prf:").capitalize()
                counts[kind] += 1
                self._names[label[1]] = f"{kind} {counts[kind]}"
        self._cited: set[str] = set()

    def translate(self, text: str) -> str:
        text = _EQUATION_END.sub(lambda m: f" \\tag{{{self._names[m['label']][1:-1]}}}\n$$", text)
        text = _PAGE_LINK.sub(_page_link, _ROLE.sub(self._role, text))
        return _DIRECTIVE.sub(self._directive, text)

    def caption(self, name: str, text: str) -> str:
        return f"> **{self._names[name]}.** {self.translate(' '.join(text.split()))}"

    def references(self) -> str:
        """The works cited so far."""
        lines = sorted(f"- {_reference(_bibliography()[key])}" for key in self._cited)
        return "\n".join(["## References", "", *lines]) if lines else ""

    def _directive(self, match: re.Match[str]) -> str:
        name, title = match["name"], match["title"].strip()
        if name not in _BOXES:
            raise ValueError(f"The directive {name!r} has no form for notebooks.")
        body = _DIRECTIVE.sub(self._directive, match["body"]).strip()
        kind = name.removeprefix("prf:").capitalize()
        if label := _LABEL.search(match["options"]):
            kind = self._names.get(label[1], kind)
        heading = title if name == "admonition" else f"{kind} ({title})" if title else kind
        if "dropdown" in match["options"]:
            return f"<details><summary><b>{heading}</b></summary>\n\n{body}\n\n</details>"
        # Not a Markdown quotation: JupyterLab would take its marks into displayed formulas.
        return f"<blockquote>\n\n**{heading}**\n\n{body}\n\n</blockquote>"

    def _role(self, match: re.Match[str]) -> str:
        name, content = match["name"], match["content"]
        if name in ("eq", "numref", "prf:ref"):
            if content not in self._names:
                raise ValueError(f"{content!r} is not on this page; link to its chapter instead.")
            return self._names[content]
        if name in ("cite:t", "cite:p"):
            keys = content.split(",")
            self._cited.update(keys)
            works = [
                (_authors(e), e.fields["year"]) for e in map(_bibliography().__getitem__, keys)
            ]
            if name == "cite:t":
                return ", ".join(f"{authors} ({year})" for authors, year in works)
            return "(" + "; ".join(f"{authors}, {year}" for authors, year in works) + ")"
        if name in _CODE_ROLES:
            shown = content.rpartition(".")[2] if content.startswith("~") else content
            return f"`{shown}`"
        raise ValueError(f"The role {name!r} has no form for notebooks.")


def _page_link(match: re.Match[str]) -> str:
    name = PurePosixPath(match[2]).stem
    return f"[{match[1]}]({name}.ipynb)" if name in chapters() else f"{match[1]} (in the book)"


@cache
def _bibliography() -> Any:
    from pybtex.database import parse_string

    return parse_string(read(BOOK / "references.bib"), "bibtex").entries


def _surnames(entry: Any) -> list[str]:
    return [" ".join(one.prelast_names + one.last_names) for one in entry.persons["author"]]


def _authors(entry: Any) -> str:
    names = _surnames(entry)
    return " and ".join(names) if len(names) <= 2 else f"{names[0]} et al."


def _reference(entry: Any) -> str:
    fields = entry.fields
    details = (
        "journal",
        "booktitle",
        "volume",
        "pages",
        "publisher",
        "school",
        "institution",
        "note",
    )
    where = ", ".join(fields[name] for name in details if name in fields)
    text = f"{', '.join(_surnames(entry))} ({fields['year']}). *{fields['title']}*. {where}."
    return re.sub("[{}]", "", text).replace("--", "\N{EN DASH}")
