"""What a line of text holds: fields, numbers, missing values and comments."""

import csv
import re
from functools import lru_cache

SPACES = " "  # as a separator, any run of spaces and tabs
_SPREADSHEET_ERRORS = ("#n/a", "#na", "#div/0!", "#value!", "#ref!", "#num!", "#name?", "#null!")
MISSING = frozenset(
    {"", "na", "n/a", "n.a.", "nan", "-nan", "null", "none", "nil", "missing", "nd", "n.d."}
    | {"<na>", "\\n", ".", "-", "--", "?", "\u2013", "\u2014", "#nv", *_SPREADSHEET_ERRORS}
)
GROUPING = "' \u00a0\u202f"  # besides the point and the comma
_NUMBER = re.compile(
    rf"[-+\u2212]?((\d+|\d{{1,3}}([.,{GROUPING}]\d{{3}})+)([.,]\d*)?|[.,]\d+)(e[-+]?\d+)?"
    r"|[-+]?inf(inity)?",
    re.IGNORECASE,
)
_OPEN_QUOTE = re.compile(r'(^|[\t;|, ])"(?:[^"]|"")*$')


@lru_cache(maxsize=4096)  # the layout asks about each cell several times
def is_number(cell: str) -> bool:
    """In any country's spelling."""
    return bool(_NUMBER.fullmatch(cell))


def is_word(cell: str) -> bool:
    return cell.lower() not in MISSING and not is_number(cell)


def is_marked(line: str) -> bool:
    """Whether it begins as a comment does. So do some rows, with ``#12`` or ``#ff0000``."""
    start = line.lstrip()
    if not start.startswith(("#", "%", "//")):
        return False
    return re.split(r"[\s,;|]", start, maxsplit=1)[0].lower() not in MISSING


def is_open(line: str) -> bool:
    """Whether a quoted cell goes on in the next line."""
    return line.count('"') % 2 == 1 and bool(_OPEN_QUOTE.search(line)) and not is_marked(line)


def fields(line: str, separator: str) -> list[str]:
    if '"' not in line:
        return line.split() if separator == SPACES else [c.strip() for c in line.split(separator)]
    if separator == SPACES:
        line = line.replace("\t", " ").strip()
    try:
        row = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    except csv.Error:
        return [line]
    return [cell.strip() for cell in row]


def is_comment(line: str, separator: str, width: int, numeric: list[int]) -> bool:
    """A marked line, unless the mark is part of a label in a row that fits the table."""
    if not is_marked(line):
        return False
    row = fields(line, separator)
    if len(row) != width or 0 in numeric or re.match(r"\s*[#%/]+ ", line):
        return True
    return any(is_word(row[j]) for j in numeric)
