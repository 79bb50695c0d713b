"""How a table is laid out in text, judged from its first lines."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import islice
from typing import NamedTuple

from lecturekit.core.feedback import warn
from lecturekit.io._cells import SPACES, fields, is_comment, is_marked, is_number, is_open, is_word
from lecturekit.io._header import Top

_SEPARATORS = ("\t", ";", "|", ",", SPACES)
_LINES_FOR_HEADER = 60
_SAMPLE_BYTES, SAMPLE_LINES = 2**20, 400


class Layout(NamedTuple):
    """`first` is the first line of the data, counted from 0; no header gives no `names`."""

    separator: str
    first: int
    names: list[str] | None
    width: int
    decimal: str
    numeric: list[int]


def find_layout(
    name: str,
    content: bytes,
    separator: str | None,
    decimal: str | None,
    header: int | bool | None,
) -> Layout:
    lines = _first_lines(content, SAMPLE_LINES + (header or 0))
    if lines and (declared := re.fullmatch(r'"?sep=(.)"?', lines[0])):  # Excel's own hint
        separator, lines = separator or declared[1], ["", *lines[1:]]
    records = _records(lines)
    body = [line for line in records.values() if not is_marked(line)]
    if not any(re.search(r"\d", line) for line in body):  # each row may begin as "#12" does
        body += [line for line in records.values() if re.match(r"#\w+[\t;|,].*\d", line)]
    if not body:
        raise ValueError(f"{name} has no table in it.")
    # The later lines with digits are the surest rows: titles come before them.
    tail = [line for line in body if re.search(r"\d", line)] or body
    tail = tail[len(tail) // 2 :]
    separator = separator or max(_SEPARATORS, key=lambda each: _merit(body, tail, each))
    data = [fields(line, separator) for line in tail]
    width = _usual_width(data)
    rows = {k: row for k, line in records.items() if any(row := fields(line, separator))}
    if not rows:
        raise ValueError(f"{name} has no table in it.")
    data = [row for row in data if len(row) == width]
    numeric = [j for j in range(width) if _mostly_numbers([row[j] for row in data])]
    names, first = Top(name, records, rows, separator, width, numeric).split(header)
    first = len(lines) if first is None else first
    full = [
        row
        for k, row in rows.items()
        if k >= first
        and len(row) == width
        and not is_comment(records[k], separator, width, numeric)
    ]
    columns = [list(filter(is_number, c)) for c in zip(*full, strict=True) if _mostly_numbers(c)]
    if not any("." in cell or "," in cell for column in columns for cell in column):
        columns += _later_numbers(content, len(lines), separator, width, numeric)
    decimal = decimal or _decimal(name, columns, separator)
    return Layout(separator, first, names, width, decimal, numeric)


def _first_lines(content: bytes, count: int) -> list[str]:
    lines = content[:_SAMPLE_BYTES].split(b"\n", count)
    if len(lines) > count or (len(content) > _SAMPLE_BYTES and len(lines) > 1):
        lines.pop()  # the rest, or a line that is cut short
    return [line.decode(errors="ignore") for line in lines]


def _later_numbers(
    content: bytes, seen: int, separator: str, width: int, numeric: list[int]
) -> list[list[str]]:
    """A table may begin with whole numbers alone, and show its decimal mark far down."""
    if separator == "," or not (b"," in content or b"." in content):
        return []
    *_, rest = content.split(b"\n", seen)
    found = islice(re.finditer(rb"^[^\n]*\d[.,]\d[^\n]*", rest, re.MULTILINE), SAMPLE_LINES)
    lines = [match[0].decode() for match in found]
    rows = [fields(line, separator) for line in lines if not is_marked(line)]
    return [[row[j] for row in rows if len(row) == width and is_number(row[j])] for j in numeric]


def _records(lines: list[str]) -> dict[int, str]:
    """The lines that hold something, each joined with those that a quoted cell runs on into."""
    records, start = {}, 0
    while start < len(lines):
        line, end = lines[start], start + 1
        while end < len(lines) and is_open(line):
            line, end = f"{line}\n{lines[end]}", end + 1
        if is_open(line):  # never closed: a title's inch sign, or an error that is reported later
            line, end = lines[start], start + 1
        if line.strip(' \t,;|"'):
            records[start] = line
        start = end
    return records


def _merit(body: list[str], tail: list[str], separator: str) -> tuple[bool, bool, float]:
    """Whether it gives several columns, whether it gives them evenly, and how many are numbers."""
    rows = [fields(line, separator) for line in tail[-60:]]
    width = _usual_width(rows)
    if width == 1:  # one column, if no separator does better
        return False, separator == "\t", 0
    cells = [cell for row in rows for cell in row if cell]
    numbers = sum(is_number(cell) and " " not in cell for cell in cells) / max(len(cells), 1)
    headed = any(
        len(fields(line, separator)) == width and not re.search(r"\d", line)
        for line in body[:_LINES_FOR_HEADER]
    )
    # A tab or a semicolon is seldom there by chance; commas and spaces occur inside cells.
    rarity = 2 if separator in "\t;|" else 0.3 if separator == "," else 0
    return (
        True,
        sum(len(row) == width for row in rows) >= 0.75 * len(rows),
        numbers + rarity + headed,
    )


def _usual_width(rows: list[list[str]]) -> int:
    counts = Counter(map(len, rows))
    return max(counts, key=lambda width: (counts[width], width))


def _mostly_numbers(cells: Sequence[str]) -> bool:
    numbers = sum(map(is_number, cells))
    return numbers > 0 and numbers >= sum(map(is_word, cells))


def _decimal(name: str, columns: list[list[str]], separator: str) -> str:
    """The mark that some number proves. "1,234" and "1.234" prove nothing."""
    numbers = [cell for column in columns for cell in column]
    proven: Counter[str] = Counter()
    doubtful: dict[str, str] = {}
    for cell in numbers:
        marks = re.findall("[.,]", cell)
        if len(marks) > 1 and len(set(marks)) == 1:
            proven["," if marks[0] == "." else "."] += 1
        elif re.fullmatch(r"[-+\u2212]?[1-9]\d{0,2}[.,]\d{3}", cell):
            doubtful.setdefault(marks[0], cell)
        elif marks:
            proven[marks[-1]] += 1
    if proven:
        mark = proven.most_common(1)[0][0]
        # Outside files with semicolons, a stray "2,5" is too little to make thousands of "1.234".
        grouped = any(cell.count(".") > 1 or {".", ","} <= set(cell) for cell in numbers)
        if mark == "." or "." not in doubtful or separator == ";" or grouped:
            return mark
        doubt = doubtful["."]
    else:
        usual, other = ",." if separator == ";" else ".,"
        if other not in doubtful:
            if separator != "," and usual in doubtful:
                _warn_of_thousands(name, columns, usual)
            return usual if doubtful else "."
        doubt = doubtful[other]
    raise ValueError(
        f"In {name}, the mark in {doubt!r} could set off decimals or thousands. Say which is the "
        "decimal mark, with decimal=',' or decimal='.'."
    )


def _warn_of_thousands(name: str, columns: list[list[str]], mark: str) -> None:
    """Whoever writes 1.300 for 1.3 mostly writes 5.000 for 5."""
    for column in columns:
        padded = [cell for cell in column if mark in cell and cell.endswith("0")]
        whole = [cell for cell in column if cell.isdecimal()]
        if padded and whole and max(map(len, whole)) < 4:
            warn(
                f"In {name}, {padded[0]!r} is read as a decimal number, but stands beside "
                f"{whole[0]!r} and could be in thousands. Say which mark is decimal with decimal=."
            )
            return
