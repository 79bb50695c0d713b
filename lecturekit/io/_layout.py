"""How a table is laid out in text, judged from its first lines."""

import csv
import re
from collections import Counter
from typing import NamedTuple

SPACES = " "
MISSING = (
    "",
    "na",
    "n/a",
    "n.a.",
    "nan",
    "-nan",
    "null",
    "none",
    "nil",
    "missing",
    "nd",
    "n.d.",
    "<na>",
)
MISSING += ("#n/a", "#na", "\\n", ".", "-", "--", "?", "\u2013", "\u2014")  # type: ignore[assignment]
COMMENTS = ("#", "%", "//")
_SEPARATORS = ("\t", ";", "|", ",", SPACES)
_NUMBER = re.compile(
    r"[-+\u2212]?(\d[\d.,'\u00a0\u202f]*|[.,]\d+)([eE][-+]?\d+)?|[-+]?inf", re.IGNORECASE
)
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}(,\d{3})+")
_LINES_FOR_HEADER = 60


class Layout(NamedTuple):
    """`first` is the first line of the data, counted from 0; no header gives no `names`."""

    separator: str
    first: int
    names: list[str] | None
    width: int
    decimal: str
    numeric: list[int]


def fields(line: str, separator: str) -> list[str]:
    if separator == SPACES:
        line = line.replace("\t", " ").strip()
    try:
        return [
            field.strip()
            for field in next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
        ]
    except csv.Error:
        return [line]


def is_comment(line: str) -> bool:
    return line.lstrip().startswith(COMMENTS) and not line.lower().startswith(("#n/a", "#na"))


def find_layout(
    name: str,
    lines: list[str],
    separator: str | None,
    decimal: str | None,
    header: int | bool | None,
) -> Layout:
    if lines and (declared := re.fullmatch(r'"?sep=(.)"?', lines[0])):  # Excel's own hint
        separator, lines = separator or declared[1], ["", *lines[1:]]
    body = [line for line in lines if line.strip(" \t,;|") and not is_comment(line)]
    if not body:
        raise ValueError(f"{name} has no table in it.")
    separator = separator or max(_SEPARATORS, key=lambda each: _merit(body, each))
    rows = {k: row for k, line in enumerate(lines) if any(row := fields(line, separator))}
    data = [row for k, row in rows.items() if not is_comment(lines[k])]
    tail = data[len(data) // 2 :]
    width = Counter(map(len, tail[::-1])).most_common(1)[0][0]
    numeric = [
        j for j in range(width) if _mostly_numbers([row[j] for row in tail if len(row) == width])
    ]
    if header is None:
        line = _header_line(name, lines, rows, width, numeric)
    else:
        line = None if header is False else next(iter(rows)) if header is True else header - 1
        if line is not None and line not in rows:
            raise ValueError(f"header is {header}, but that line of {name} is empty or missing.")
    names = None
    if line is None:
        first = next(
            k
            for k, row in rows.items()
            if _is_data(row, width, numeric) or header is False or not numeric
        )
    else:
        first, names = line + 1, rows[line]
        if (
            is_comment(lines[line])
            and len(bare := fields(lines[line].lstrip("#%/ "), separator)) == width
            and all(bare)
        ):
            names = bare
    values = [row for k, row in rows.items() if k >= first and len(row) == width]
    decimal = decimal or _decimal(name, [row[j] for row in values for j in numeric], separator)
    return Layout(separator, first, names, width, decimal, numeric)


def _merit(lines: list[str], separator: str) -> tuple[bool, bool, float]:
    """Whether it gives several columns, whether it gives them evenly, and how many are numbers."""
    rows = [fields(line, separator) for line in lines[len(lines) // 2 :][-200:]]
    width, count = Counter(map(len, rows[::-1])).most_common(1)[0]
    cells = [cell for row in rows for cell in row if cell]
    numbers = sum(bool(_NUMBER.fullmatch(cell)) for cell in cells) / max(len(cells), 1)
    even = count >= 0.75 * len(rows)
    if width == 1:  # one column, if no separator does better
        return False, separator == "\t", 0
    headed = any(
        len(fields(line, separator)) == width and not re.search(r"\d", line)
        for line in lines[:_LINES_FOR_HEADER]
    )
    return True, even, numbers + (separator in "\t;|") * 2 + (separator == ",") * 0.3 + headed


def _mostly_numbers(cells: list[str]) -> bool:
    known = [cell for cell in cells if cell.lower() not in MISSING]
    return bool(known) and sum(bool(_NUMBER.fullmatch(cell)) for cell in known) > len(known) / 2


def _is_data(row: list[str], width: int, numeric: list[int]) -> bool:
    return len(row) == width and any(_NUMBER.fullmatch(row[j]) for j in numeric)


def _header_line(
    name: str, lines: list[str], rows: dict[int, list[str]], width: int, numeric: list[int]
) -> int | None:
    """The last line near the top that has words over the columns of numbers."""

    def words(k: int) -> list[bool]:
        row = rows[k]
        if is_comment(lines[k]) and not row[0].strip("#%/") and len(row) == width + 1:
            row = row[1:]
        row = ["", *row] if len(row) == width - 1 else row  # R leaves out the name of its row names
        if len(row) < width or any(row[width:]):
            return [False]
        cells = [row[j] for j in numeric or range(width) if row[j] or j]
        return [
            bool(c) and not _NUMBER.fullmatch(c) and c.lower() not in MISSING for c in cells
        ] or [False]

    top = list(rows)[:_LINES_FOR_HEADER]
    if not numeric:
        return next((k for k in top if all(words(k)) and not is_comment(lines[k])), top[0])
    full = [k for k in top if all(words(k))]
    plain = [k for k in full if not is_comment(lines[k]) and len(rows[k]) >= width]
    if not full:  # some names may be numbers, such as years
        first = next(
            (k for k in top if _is_data(rows[k], width, numeric) and not is_comment(lines[k])), None
        )
        named = first is not None and any(
            w and re.match(r"[^\W\d]", rows[first][j])
            for w, j in zip(words(first), [j for j in numeric if rows[first][j] or j], strict=False)
        )
        return first if named else None
    line = (plain or full)[-1]
    for k in top[: top.index(line)]:
        numbers = len(rows[k]) == width and all(_NUMBER.fullmatch(rows[k][j]) for j in numeric)
        if numbers or (
            k in plain
            and k == line - 1
            and len(rows[k]) == width
            and all(rows[k])
            and not _is_sentence(lines[k], rows[k])
        ):
            raise ValueError(
                f"Line {line + 1} of {name}, {lines[line][:60]!r}, looks like a header, but line "
                f"{k + 1} above it belongs to a table too. Give header= the number of the right "
                "line, and take out any line of units or repeated header."
            )
    return line


def _is_sentence(line: str, row: list[str]) -> bool:
    """A title may have as many words, or commas, as the table has columns."""
    return line.split() == row or (", " in line and any(" " in cell for cell in row))


def _decimal(name: str, cells: list[str], separator: str) -> str:
    numbers = [cell for cell in cells if _NUMBER.fullmatch(cell)]
    if both := [cell for cell in numbers if "," in cell and "." in cell]:
        return "," if both[0].rindex(",") > both[0].rindex(".") else "."
    commas = [cell for cell in numbers if "," in cell]
    if not commas or any(cell.count(",") > 1 for cell in commas):
        return "." if commas or all(cell.count(".") < 2 for cell in numbers) else ","
    if separator != ";" and all(_GROUPED.fullmatch(cell) for cell in commas):
        if any("." in cell for cell in numbers):
            return "."
        raise ValueError(
            f"In {name}, the comma in {commas[0]!r} could mark decimals or thousands. Say which "
            "with decimal=',' or decimal='.'."
        )
    return ","
