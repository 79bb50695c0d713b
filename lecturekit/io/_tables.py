"""Tables, as people save them."""

import re
from typing import Any

import numpy as np
import pandas as pd

from lecturekit.core import validate
from lecturekit.core.feedback import warn
from lecturekit.io import _text, _workbooks
from lecturekit.io._cells import GROUPING, MISSING, is_number, is_word
from lecturekit.io._layout import SAMPLE_LINES, Layout, find_layout
from lecturekit.io._rows import PLAIN_MISSING, read_rows, texts


def read_table(
    path: Any,
    *,
    separator: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    header: int | bool | None = None,
    skip: Any = (),
    missing: Any = (),
    sheet: str | int | None = None,
) -> pd.DataFrame:
    """Read a table from CSV, TSV, columns separated by spaces, or an Excel workbook.

    The layout is found from the file. Titles above the header, common units under it, comment lines
    (``#``, ``%``, ``//``) and empty rows are passed over, and so is a first column with no name
    that only numbers the rows. Where the file is ambiguous, the error names the argument that
    settles it. Dates stay text. A column of digits becomes numbers, so a code such as 007 loses its
    zeros.

    Parameters
    ----------
    path : path or open file
        The file.
    separator : str, optional
        One character; ``" "`` is any run of spaces and tabs.
    decimal : {".", ","}, optional
        The decimal mark. The other one may group thousands.
    encoding : str, optional
        UTF-8 and UTF-16 are recognized. A Windows code page is guessed, with a warning.
    header : int or False, optional
        The header's line, from 1. With none, the columns are ``column_1``, ``column_2``...
    skip : int or list of int
        Lines to leave out, from 1: a total, a repeated header, or units that are not recognized.
    missing : list
        Further values that stand for a missing one, such as -9999. The usual spellings are known.
    sheet : str or int, optional
        Needed if several sheets of a workbook hold data. The first is 0.

    Examples
    --------
    >>> import io
    >>> lk.read_table(io.StringIO("Plot 7\\nx;y\\n1,5;2\\n3;NA\\n")).to_numpy()
    array([[1.5, 2. ],
           [3. , nan]])
    """
    name, content = _text.contents(path)
    content = _text.unless_workbook(name, content, encoding)
    options = {"separator": separator, "decimal": decimal, "header": header}
    return parse_table(name, content, skip=skip, missing=missing, sheet=sheet, **options)


def parse_table(
    name: str,
    content: bytes,
    *,
    separator: Any = None,
    decimal: Any = None,
    header: Any = None,
    skip: Any = (),
    missing: Any = (),
    sheet: Any = None,
) -> pd.DataFrame:
    """`content` is a workbook, or what `_text.as_utf8` returns."""
    if separator is not None and (not isinstance(separator, str) or len(separator.encode()) != 1):
        raise ValueError(f"separator must be one character, but is {separator!r}.")
    if decimal is not None:
        validate.choice("decimal", decimal, (".", ","))
    if not isinstance(header, bool | None):
        validate.count("header", header, minimum=1)
    if _workbooks.is_workbook(content):
        content, separator = _workbooks.sheet_as_text(name, content, sheet), "\t"
    content = _with_doubled_quotes(_without(name, content, skip))
    layout = find_layout(name, content, separator, decimal, header)
    extra = [str(each) for each in np.ravel(missing).tolist()]
    table = read_rows(name, content, layout, extra)
    codes = pd.to_numeric(pd.Series(extra, dtype=object), errors="coerce").dropna()
    for k in table.columns:
        if not pd.api.types.is_numeric_dtype(table[k]):
            column = table[k]
            if (tidy := _tidied(name, column, layout, extra)) is not column:  # spare a copy
                table[k] = tidy
        if len(codes):  # -9999 may be written -9999.00
            table[k] = table[k].mask(table[k].isin(codes))
    return _named(table, layout)


def _without(name: str, content: bytes, skip: Any) -> bytes:
    """The lines are emptied, so that the others keep their numbers."""
    numbers = [validate.count("skip", k, minimum=1) for k in np.ravel(skip).tolist()]
    if not numbers:
        return content
    if max(numbers) > content.count(b"\n") + 1:
        raise ValueError(f"skip lists line {max(numbers)}, but {name} is not that long.")
    lines = content.split(b"\n", max(numbers))
    for number in numbers:
        lines[number - 1] = b""
    return b"\n".join(lines)


def _with_doubled_quotes(content: bytes) -> bytes:
    """R's write.table puts a backslash before a quote in a cell. A Windows path may end in one."""
    escaped = b"\\" in content and re.search(rb'\\"([^\s,;|"]|"\s)', content)
    if escaped and not re.search(rb'[^\\\s,;|]""', content):
        return content.replace(b'\\"', b'""')
    return content


def _trimmed(name: str, column: pd.Series, layout: Layout) -> pd.Series:
    """A column of words. Joined, a million of them are searched in a moment."""
    cells = texts(column)
    joined = "\0".join(cells)
    if "\n" in joined:
        cut = re.escape(layout.separator)
        row = re.search(rf"\n((?:[^\0\n{cut}]*{cut}){{{layout.width - 1}}}[^\0\n]*)", joined)
        if row and any(map(is_number, row[1].split(layout.separator))):
            warn(
                f"In {name}, a quoted cell of column {column.name + 1} holds {row[1][:60]!r}, "
                "which looks like a row. Check for a stray quotation mark above it."
            )
    if cells != list(map(str.strip, cells)):
        column = column.str.strip()
        return column.mask(column.isin(PLAIN_MISSING))
    return column


def _tidied(name: str, column: pd.Series, layout: Layout, missing: list[str]) -> pd.Series:
    """Trim the text, and make numbers of it if that is all it holds."""
    first = texts(column[:SAMPLE_LINES])
    words = sum(is_word(cell.strip()) for cell in first)
    if column.name not in layout.numeric and words > len(first) / 2:
        return _trimmed(name, column, layout)
    codes, distinct = pd.factorize(column)
    if len(distinct) == 0 or not all(isinstance(each, str) for each in distinct):
        return column
    text = pd.Series(distinct).str.strip()
    absent = text.str.lower().isin(MISSING) | text.isin(missing)
    group = re.escape("," if layout.decimal == "." else ".") + GROUPING
    bare = text.str.replace("\u2212", "-")
    grouped = bare.str.fullmatch(
        rf"[-+]?[1-9]\d{{0,2}}([{group}]\d{{3}})+({re.escape(layout.decimal)}\d*)?"
    )
    bare = bare.where(~grouped, bare.str.replace(f"[{group}]", "", regex=True))
    if layout.decimal == ",":
        bare = bare.where(~bare.str.contains(".", regex=False), "?").str.replace(",", ".")
    numbers = pd.to_numeric(bare.where(~absent), errors="coerce")
    odd = (numbers.isna() & ~absent).to_numpy()
    if not odd.any() and numbers.notna().any():
        return pd.Series(numbers.reindex(codes).to_numpy())
    if odd.any() and (numbers.notna().any() or column.name in layout.numeric):
        row = int(np.argmax(odd[codes] & (codes >= 0)))
        warn(
            f"In {name}, column {column.name + 1} is mostly numbers, but row {row} has "
            f"{text[codes[row]]!r}, so it stays text. If that means a missing value, list it in "
            "missing=; if the decimal mark is wrong, give decimal=; if it is no row, give skip=."
        )
    return text.where(~text.isin(PLAIN_MISSING + missing)).reindex(codes).reset_index(drop=True)


def _named(table: pd.DataFrame, layout: Layout) -> pd.DataFrame:
    names = layout.names or []
    unnamed = [""] * (table.shape[1] - len(names))
    # R's row names come first. An empty last column is from rows that end in a separator.
    names = names + unnamed if unnamed and table.iloc[:, -1].isna().all() else unnamed + names
    labels: dict[int, str] = {}
    for k, label in enumerate(names):
        if not label and len(table) and table[k].isna().all():
            continue
        if not label and k == 0 and layout.names:
            if any(np.array_equal(table[k], np.arange(len(table)) + start) for start in (0, 1)):
                continue
            label = "row_name"
        label = stem = label or f"column_{k + 1}"
        while label in labels.values():
            label = f"{stem}.{int(label[len(stem) + 1 :] or 0) + 1}"
        labels[k] = label
    table = table if len(labels) == table.shape[1] else table[list(labels)]
    table.columns = pd.Index(labels.values())
    return table
