"""A page of the book as a notebook for JupyterLab."""

from pathlib import Path

import jupytext
import nbformat
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from lecturekit.course._markdown import Translator
from lecturekit.course._material import EXERCISE_LINE, Exercise, read, text_and_code

_KERNEL = {"name": "python3", "display_name": "Python 3", "language": "python"}


def notebook_json(page: Path, solutions: bool = True) -> str:
    source = read(page)
    translator = Translator(source)
    cells, number = [], 0
    for cell in jupytext.reads(source, "md:myst").cells:
        if cell.cell_type == "code":
            cells.append(new_code_cell(cell.source))
            if figure := cell.metadata.get("mystnb", {}).get("figure"):
                cells.append(
                    new_markdown_cell(translator.caption(figure["name"], figure["caption"]))
                )
            continue
        for position, part in enumerate(EXERCISE_LINE.split(cell.source)):
            if position % 2:
                number += 1
                cells += _exercise_cells(Exercise(part), number)[: None if solutions else -1]
            elif text := translator.translate(part).strip():
                cells.append(new_markdown_cell(text))
    if references := translator.references():
        cells.append(new_markdown_cell(references))
    for position, cell in enumerate(cells):
        cell.id = f"cell-{position}"
    return nbformat.writes(new_notebook(cells=cells, metadata={"kernelspec": _KERNEL})) + "\n"


def _exercise_cells(exercise: Exercise, number: int) -> list[nbformat.NotebookNode]:
    statement, starter = text_and_code(exercise.starter)
    title, _, statement = statement.partition("\n")
    explanation, solution = text_and_code(exercise.solution)
    return [
        new_markdown_cell(f"### Exercise {number}: {title.rstrip('.')}\n{statement}"),
        new_code_cell(starter, metadata={"exercise": exercise.identifier}),
        new_code_cell(f'lk.check("{exercise.identifier}", {exercise.name})'),
        new_markdown_cell(
            f"<details><summary><b>Solution</b></summary>\n\n{explanation}\n\n"
            f"```python\n{solution}\n```\n\n</details>"
        ),
    ]
