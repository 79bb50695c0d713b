"""Tables, as people save them."""

import io
import re
import warnings
import zipfile
from typing import Any

import numpy as np
import pandas as pd

from lecturekit.core import validate
from lecturekit.core.feedback import warn
from lecturekit.io import _text
from lecturekit.io._layout import MISSING, SPACES, Layout, fields, find_layout, is_comment

_SAMPLE_BYTES, _SAMPLE_LINES = 2**20, 400
_PLAIN_MISSING = ["", "NA", "N/A", "n/a", "NaN", "nan", "NULL", "null", "#N/A", "<NA>"]


def read_table(
    path: Any,
    *,
    separator: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    header: int | bool | None = None,
    missing: Any = (),
    sheet: str | int | None = None,
) -> pd.DataFrame:
    """Read a table from CSV, TSV, columns separated by spaces, or an Excel workbook.

    The layout is found from the file. Titles and comments above the header, comment lines and empty
    rows are passed over, and so is a first column that only numbers the rows. Where the file is
    ambiguous, the error names the argument that settles it.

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
    options = {"separator": separator, "decimal": decimal, "encoding": encoding, "header": header}
    return parse_table(name, content, missing=missing, sheet=sheet, **options)


def parse_table(
    name: str,
    content: bytes,
    *,
    separator: Any = None,
    decimal: Any = None,
    encoding: Any = None,
    header: Any = None,
    missing: Any = (),
    sheet: Any = None,
) -> pd.DataFrame:
    if separator is not None and (not isinstance(separator, str) or len(separator.encode()) != 1):
        raise ValueError(f"separator must be one character, but is {separator!r}.")
    if decimal is not None:
        validate.choice("decimal", decimal, (".", ","))
    if not isinstance(header, bool | None):
        validate.count("header", header, minimum=1)
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        content, separator = _sheet_as_text(name, content, sheet), "\t"
    else:
        content = _text.as_utf8(name, content, encoding)
    lines = content[:_SAMPLE_BYTES].decode(errors="ignore").split("\n")
    lines = lines[: max(len(lines) - (len(content) > _SAMPLE_BYTES), 1)][
        : _SAMPLE_LINES + (header or 0)
    ]
    layout = find_layout(name, lines, separator, decimal, header)
    extra = [str(each) for each in np.ravel(missing).tolist()]
    table = _parse(name, content, layout, extra)
    for k in table.columns:
        if not pd.api.types.is_numeric_dtype(table[k]):
            table[k] = _tidied(name, table[k], layout, extra)
    return _named(table, layout)


def _parse(
    name: str, content: bytes, layout: Layout, missing: list[str], careful: bool = False
) -> pd.DataFrame:
    """pandas pads a short row in silence, so a table with a gap at its right edge is read again."""
    width = max(layout.width, len(layout.names or ()))
    commented = (
        re.compile(rb"\n[ \t]*(#|%|//)") if any(c in content for c in (b"#", b"%", b"//")) else None
    )
    careful = careful or bool(commented and commented.search(content))
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error", pd.errors.ParserWarning)
            table = pd.read_csv(
                io.BytesIO(
                    _checked_rows(name, content, layout, width)
                    if careful
                    else _from_line(content, layout.first)
                ),
                sep=r"\s+" if layout.separator == SPACES else layout.separator,
                header=None,
                names=range(width),
                index_col=False,
                decimal=layout.decimal if layout.decimal != layout.separator else ".",
                skipinitialspace=layout.separator != "\t",
                na_values=_PLAIN_MISSING + missing,
                keep_default_na=False,
                low_memory=False,
            )
    except (pd.errors.ParserError, pd.errors.ParserWarning) as error:
        if careful:
            raise ValueError(f"{name} is not a table: {error}".strip()) from None
        return _parse(name, content, layout, missing, True)
    return (
        table
        if careful or not table[width - 1].isna().any()
        else _parse(name, content, layout, missing, True)
    )


def _from_line(content: bytes, line: int) -> bytes:
    start = 0
    for _ in range(line):
        start = content.find(b"\n", start) + 1 or len(content)
    return content[start:]


def _checked_rows(name: str, content: bytes, layout: Layout, width: int) -> bytes:
    """The rows of data, without the empty ones and the comments."""
    kept, separator, open_row = [], layout.separator, ""
    for number, line in enumerate(
        _from_line(content, layout.first).decode().split("\n"), layout.first + 1
    ):
        line, open_row = open_row + line, ""
        if not line.strip(f' \t"{separator}'):
            continue
        quoted = '"' in line
        if (
            quoted
            and line.count('"') % 2
            and re.search(rf'(^|[{re.escape(separator)}]) *"(?:[^"]|"")*$', line)
        ):
            open_row = line + "\n"  # a quoted cell goes on in the next line
            continue
        size = (
            len(fields(line, separator))
            if quoted or separator == SPACES
            else line.count(separator) + 1
        )
        if is_comment(line) and (size != layout.width or 0 in layout.numeric):
            continue
        if size > width and not any(fields(line, separator)[width:]):
            line, size = line.rstrip().removesuffix(separator * (size - width)), width
        if not layout.width <= size <= width:
            raise ValueError(
                f"Line {number} of {name} has {validate.plural(size, 'field')}, but the table has "
                f"{layout.width}: {line[:60]!r}. Mend that line, or give separator= or header=."
            )
        kept.append(line)
    if open_row:
        raise ValueError(f"{name} has a quotation mark that is never closed: {open_row[:60]!r}.")
    return "\n".join(kept).encode()


def _tidied(name: str, column: pd.Series, layout: Layout, missing: list[str]) -> pd.Series:
    """Trim the text, and make numbers of it if that is all it holds."""
    codes, distinct = pd.factorize(column)
    if len(distinct) == 0 or not all(isinstance(each, str) for each in distinct):
        return column
    text = pd.Series(distinct).str.strip()
    absent = text.str.lower().isin(MISSING) | text.isin(missing)
    group = re.escape("," if layout.decimal == "." else ".") + "' \u00a0\u202f"
    bare = text.str.replace("\u2212", "-")
    grouped = bare.str.fullmatch(
        rf"[-+]?[1-9]\d{{0,2}}([{group}]\d{{3}})+({re.escape(layout.decimal)}\d*)?"
    )
    bare = bare.where(~grouped, bare.str.replace(f"[{group}]", "", regex=True))
    if layout.decimal == ",":
        bare = bare.where(~bare.str.contains(".", regex=False), "?").str.replace(",", ".")
    numbers = pd.to_numeric(bare.where(~absent), errors="coerce")
    words = (numbers.isna() & ~absent).to_numpy()
    if not words.any() and numbers.notna().any():
        return pd.Series(numbers.reindex(codes).to_numpy())
    if words[codes[codes >= 0]].mean() < 0.5 and numbers.notna().any():
        row = int(np.argmax(words[codes] & (codes >= 0)))
        warn(
            f"In {name}, column {column.name + 1} is mostly numbers, but row {row} has "
            f"{text[codes[row]]!r}, so it stays text. If that means a missing value, list it in "
            "missing=; if the decimal mark is wrong, give decimal=."
        )
    return text.where(~text.isin(_PLAIN_MISSING + missing)).reindex(codes).reset_index(drop=True)


def _named(table: pd.DataFrame, layout: Layout) -> pd.DataFrame:
    names = [""] * table.shape[1] if layout.names is None else layout.names
    names = [""] * (table.shape[1] - len(names)) + names
    if (
        table.shape[1] > 1
        and layout.names
        and len(layout.names) < table.shape[1]
        and table.iloc[:, -1].isna().all()
    ):
        names = [
            *layout.names,
            *[""] * (table.shape[1] - len(layout.names)),
        ]  # the rows end in a separator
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
    return table[list(labels)].rename(columns=labels)


def _sheet_as_text(name: str, content: bytes, sheet: Any) -> bytes:
    try:
        if content.startswith(b"PK"):
            size = sum(each.file_size for each in zipfile.ZipFile(io.BytesIO(content)).infolist())
        else:
            size = len(content)
    except zipfile.BadZipFile as error:
        raise ValueError(f"{name} is not a workbook that can be read: {error}") from None
    validate.fits_in_memory(f"To unpack {name}", 20 * size, "Save it as CSV.")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of styles, which do not matter here
            sheets = pd.read_excel(
                io.BytesIO(content), sheet_name=None, header=None, dtype=object, na_filter=False
            )
    except ImportError:
        raise ValueError(
            f"{name} is in an old or foreign format: save it as .xlsx or CSV."
        ) from None
    except Exception as error:  # each engine has errors of its own
        raise ValueError(f"{name} is not a workbook that can be read: {error}") from None
    filled = [title for title, cells in sheets.items() if cells.size]
    if isinstance(sheet, int) and 0 <= sheet < len(sheets):
        sheet = list(sheets)[sheet]
    if sheet is None and len(filled) > 1:
        raise ValueError(f"{name} has data on the sheets {filled}. Choose one with sheet=.")
    cells = sheets[
        (filled or list(sheets))[0] if sheet is None else validate.choice("sheet", sheet, sheets)
    ]
    cells = cells.map(lambda cell: " ".join(cell.splitlines()) if isinstance(cell, str) else cell)
    return cells.to_csv(sep="\t", header=False, index=False, lineterminator="\n").encode()
