"""Excel workbooks."""

import io
import warnings
import zipfile
from typing import Any

import pandas as pd

from lecturekit.core import validate


def is_workbook(content: bytes) -> bool:
    return content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def sheet_as_text(name: str, content: bytes, sheet: Any) -> bytes:
    """With tabs between the cells, and one line a row."""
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
