"""The rows of a table: read by pandas, and line by line only where something is in doubt."""

import contextlib
import io
import re
import warnings
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from lecturekit.core import loops, validate
from lecturekit.core.feedback import warn
from lecturekit.io._cells import SPACES, fields, is_comment, is_marked, is_open
from lecturekit.io._layout import Layout

PLAIN_MISSING = ["", "NA", "N/A", "n/a", "NaN", "nan", "NULL", "null", "#N/A", "<NA>"]
_PIECE_BYTES = 2**21
_MARKED = re.compile(rb"\n[ \t]*(#(?!N/A)|%|//)")


def read_rows(name: str, content: bytes, layout: Layout, missing: list[str]) -> pd.DataFrame:
    """The columns are numbered from 0."""
    start = 0
    for _ in range(layout.first):
        start = content.find(b"\n", start) + 1 or len(content)
    width = max(layout.width, len(layout.names or ()))
    marks = any(content.find(mark, start) >= 0 for mark in (b"#", b"%", b"/"))
    if not (marks and _MARKED.search(content, start)):
        try:
            table = _by_pandas(content, start, layout, width, missing)
            if _is_whole(table, content, start, layout.separator):
                return table
        except (pd.errors.ParserError, pd.errors.ParserWarning):
            pass  # the slow way finds the line
    try:
        return _by_pandas(_checked(name, content[start:], layout, width), 0, layout, width, missing)
    except (pd.errors.ParserError, pd.errors.ParserWarning) as error:
        raise ValueError(f"{name} is not a table: {error}".strip()) from None


def texts(column: pd.Series) -> list[str]:
    cells = np.asarray(column.array)
    if pd.api.types.infer_dtype(cells, skipna=False) == "string":  # the quick, usual case
        return cells.tolist()
    return [cell for cell in cells.tolist() if isinstance(cell, str)]


def _by_pandas(
    content: bytes, start: int, layout: Layout, width: int, missing: list[str]
) -> pd.DataFrame:
    padded = layout.separator != "\t" and b" " in content

    def read(span: tuple[int, int], in_chunks: bool = False) -> pd.DataFrame:
        return pd.read_csv(
            io.BytesIO(content[slice(*span)]),
            sep=r"\s+" if layout.separator == SPACES else layout.separator,
            header=None,
            names=range(width),
            index_col=False,
            decimal=layout.decimal if layout.decimal != layout.separator else ".",
            skipinitialspace=padded,
            na_values=PLAIN_MISSING + missing,
            keep_default_na=False,
            low_memory=in_chunks,
        )

    with warnings.catch_warnings():
        warnings.simplefilter("error", pd.errors.ParserWarning)
        warnings.simplefilter("error", pd.errors.DtypeWarning)
        if len(spans := _spans(content, start)) > 1:
            pieces = list(loops.on_threads(read, spans, progress=False))
            if all(_agree([piece[k].dtype for piece in pieces]) for k in range(width)):
                return pd.concat(pieces, ignore_index=True)
        else:
            with contextlib.suppress(pd.errors.DtypeWarning):  # if chunks disagree on a type
                return read(spans[0], in_chunks=True)  # twice as fast
        return read((start, len(content)))


def _spans(content: bytes, start: int) -> list[tuple[int, int]]:
    """Runs of whole lines, to parse side by side. With quotes, a line end may lie in a cell."""
    cuts = [start]
    if content.find(b'"', start) < 0:
        while 0 < (cut := content.find(b"\n", cuts[-1] + _PIECE_BYTES) + 1) < len(content):
            cuts.append(cut)
    return list(pairwise([*cuts, len(content)]))


def _agree(types: list[Any]) -> bool:
    return len(set(types)) == 1 or {str(each) for each in types} == {"int64", "float64"}


def _is_whole(table: pd.DataFrame, content: bytes, start: int, separator: str) -> bool:
    """pandas pads a short row in silence. Counting the separators tells that from a gap."""
    gaps = table.iloc[:, -1].isna().to_numpy()
    if not gaps.any():
        return True
    empty = np.flatnonzero(gaps & table[0].isna().to_numpy())
    if separator == SPACES or table.iloc[empty].isna().all(axis=1).any():
        return False
    body = np.frombuffer(content, np.uint8, offset=start)
    pieces = np.array_split(body, len(body) // 2**18 + 1)  # each comparison stays in the cache
    count = sum(int(np.count_nonzero(piece == ord(separator))) for piece in pieces)
    if content.find(b'"', start) >= 0:
        words = table.select_dtypes(exclude="number")
        count -= sum("".join(texts(words[k])).count(separator) for k in words)
    return count == len(table) * (table.shape[1] - 1)


def _checked(name: str, body: bytes, layout: Layout, width: int) -> bytes:
    """The rows of data, without the empty ones and the comments."""
    kept, marked, separator, open_row = [], [], layout.separator, ""
    for number, line in enumerate(body.decode().split("\n"), layout.first + 1):
        if open_row and '"' not in line:
            open_row += line + "\n"
            continue
        line, open_row = open_row + line, ""
        if not line.strip(f' \t"{separator}'):
            continue
        if is_marked(line):
            if is_comment(line, separator, layout.width, layout.numeric):
                continue
            marked.append((number, line))
        if '"' in line and is_open(line):
            open_row = line + "\n"
            continue
        plain = '"' not in line and separator != SPACES
        size = line.count(separator) + 1 if plain else len(fields(line, separator))
        if size > width and not any(fields(line, separator)[width:]):
            line, size = line.rstrip(" ").removesuffix(separator * (size - width)), width
        # A header longer than the rows lets them stop early, as hand-typed ones do.
        if not layout.width <= size <= width:
            raise ValueError(
                f"Line {number} of {name} has {validate.plural(size, 'field')}, but the table has "
                f"{layout.width}: {line[:60]!r}. Mend that line, leave it out with "
                f"skip=[{number}], or give separator= or header=."
            )
        kept.append(line)
    if open_row:
        raise ValueError(f"{name} has a quotation mark that is never closed: {open_row[:60]!r}.")
    if 0 < len(marked) < len(kept) / 2:
        warn(
            f"Line {marked[0][0]} of {name}, {marked[0][1][:60]!r}, begins as a comment does, but "
            "fits the table and is read as a row. If it is a comment, list it in skip=."
        )
    return "\n".join(kept).encode()
