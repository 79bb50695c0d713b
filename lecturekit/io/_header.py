"""Which of a table's first lines names the columns, and where the data begin."""

import re
from dataclasses import dataclass

from lecturekit.core.feedback import warn
from lecturekit.io._cells import SPACES, fields, is_comment, is_marked, is_number, is_word

_UNIT = re.compile(
    r"[(\[].*[)\]]|[kcdmnuµμ]?m[23²³]?|met(er|re)s?|microns?|px|pixels?|ft|feet|ha|[kmuµμ]?g"
    r"|pp[mb]|%|°[CFNE]?|deg(rees?)?|years?|[a-zµμ]{1,4}/[a-zA-Z]{1,2}[23²³]?"
)
_LIMIT = re.compile(r"[<>]=? ?[\d.]")
_ABSCISSA = re.compile(r"(x|east(ing)?|lon(gitude)?)(\b|_)", re.IGNORECASE)


@dataclass(frozen=True)
class Top:
    """The first lines that are not empty, and their fields, by line number from 0."""

    name: str
    lines: dict[int, str]
    rows: dict[int, list[str]]
    separator: str
    width: int
    numeric: list[int]

    def split(self, header: int | bool | None) -> tuple[list[str] | None, int | None]:
        """The names, if any, and the first line of the data, if any."""
        plain = [k for k in self.rows if not self._is_comment(k)]
        if header is None:
            line = self._guess(plain)
        elif isinstance(header, bool):
            line = next(iter(plain or self.rows)) if header else None
        elif (line := header - 1) not in self.rows:
            raise ValueError(
                f"header is {header}, but that line of {self.name} is empty or absent."
            )
        if line is None:
            return None, next((k for k in plain if header is False or self._is_data(k)), None)
        below = [k for k in plain if k > line]
        below = below[1:] if below and self._is_units(below[0]) else below
        names = self._names(line)
        if below and len(names) < self.width:
            self._check_short(line, below)
        return names, next(iter(below), None)

    def _guess(self, plain: list[int]) -> int | None:
        if not self.numeric:
            return next((k for k in plain if len(self.rows[k]) == self.width), None)
        start = next((k for k in plain if self._is_full(k)), max(self.rows) + 1)
        above = [k for k in self.rows if k < start]
        above = [k for k in above if not (self._is_units(k) and self._fits(k - 1))]
        headers = [k for k in above if self._fits(k) and self._is_names(k)]
        if unmarked := [k for k in headers if not is_marked(self.lines[k])]:
            line = unmarked[-1]
            for k in unmarked[:-1]:
                if not self._is_title(k, line):
                    raise self._unclear(line, f"line {k + 1} above it could be the header too")
            if not (headers[-1] > line and self._is_sentence(line)):
                return line
        if headers:  # of several comments, the one that has a column x
            return max(headers, key=lambda k: (any(map(_ABSCISSA.match, self._names(k))), k))
        return self._odd_header([k for k in above if k in plain], start)

    def _odd_header(self, above: list[int], start: int) -> int | None:
        """With no line of names only: one with numbers among them, or of the wrong length."""
        for k in above:
            row = self.rows[k]
            words = sum(is_word(cell) and cell[0].isalpha() for cell in row)
            if len(row) != self.width:
                if words == len(row) > 1 and not self._is_sentence(k):
                    raise self._unclear(k, f"the rows below have {self.width} fields")
            elif self._is_data(k) and any(is_word(row[j]) for j in self.numeric):
                over_numbers = sum(is_word(row[j]) and row[j][0].isalpha() for j in self.numeric)
                if over_numbers > 1:
                    return k
                if over_numbers:
                    raise self._unclear(k, "it could be a row of data too")
        if start in self.rows and self._counts_columns(start):
            if not self.rows[start][0]:  # over the row numbers
                return start
            raise self._unclear(start, "it could be a row of data too")
        return None

    def _counts_columns(self, k: int) -> bool:
        """Years, or the 0, 1, ... that pandas writes over columns that have no names."""
        cells = [self.rows[k][j] for j in self.numeric if self.rows[k][j]]
        if len(cells) < 2 or not cells[0].isdecimal() or len(cells[0]) > 4:
            return False
        low = int(cells[0])
        if cells != [str(low + j) for j in range(len(cells))]:
            return False
        return 1900 < low < 2100 or (low == 0 and any("." in s for s in self.lines.values()))

    def _check_short(self, line: int, below: list[int]) -> None:
        """R gives its row names no name. Any other short header has slipped against its columns."""
        rows = [self.rows[k] for k in below if len(self.rows[k]) == self.width]
        count, labels = len(self._names(line)), [row[0] for row in rows]
        if not any(cell for row in rows for cell in row[count:]):  # the rows end in separators
            return
        unique = len(set(labels)) == len(labels)
        if (
            count < self.width - 1
            or not unique
            or any(re.fullmatch(r"-?\d*\.\d+", s) for s in labels)
        ):
            raise self._unclear(line, f"the rows below have {self.width} fields")
        numbered = count > 1 and labels == [str(k + 1) for k in range(len(labels))]
        if not numbered and not self.lines[line].startswith('"'):
            warn(
                f"The header of {self.name} is one name short, so the first column is taken for "
                "row names, as R writes them. If that is wrong, give separator= or skip=."
            )

    def _unclear(self, k: int, doubt: str) -> ValueError:
        return ValueError(
            f"Line {k + 1} of {self.name}, {self.lines[k][:60]!r}, looks like a header, but "
            f"{doubt}. Give header= the header's line or False, and list titles and lines of units "
            "in skip=. If the fields are cut in the wrong places, give separator=."
        )

    def _names(self, k: int) -> list[str]:
        line, row = self.lines[k], self.rows[k]
        if is_marked(line):
            bare = fields(line.lstrip("#%/ "), self.separator)
            row = bare if bare and bare[0] else row  # "#" alone names a column of numbers
        if self.separator == SPACES and len(row) > self.width:  # "x (m)" is one name
            row = re.sub(r"\0(?=[(\[])", " ", "\0".join(row)).split("\0")
        return [" ".join(cell.split("\n")) for cell in row]

    def _fits(self, k: int) -> bool:
        if k not in self.rows:
            return False
        names, line = self._names(k), self.lines[k]
        if len(names) == self.width - 1 and not is_marked(line):
            # One word is a title, unless R quoted it or the commas below could be decimal marks.
            whole = self.separator == "," and not any("." in s for s in self.lines.values())
            return len(names) > 1 or line.startswith('"') or (whole and " " not in line)
        return len(names) >= self.width and not any(names[self.width :])

    def _is_names(self, k: int) -> bool:
        names = self._names(k)
        if len(names) < self.width:
            return all(map(is_word, names))
        cells = [names[j] for j in self.numeric if names[j] or j]
        named = [cell for cell in cells if cell]
        # Na and Nd are elements as well as missing values, and "<5" is a measurement.
        words = sum(c in ("Na", "Nd") or (is_word(c) and not _LIMIT.match(c)) for c in named)
        return words > len(cells) / 2 and not any(map(is_number, named))

    def _is_units(self, k: int) -> bool:
        row = self.rows[k]
        cells = [row[j] for j in self.numeric if j < len(row)] if len(row) == self.width else row
        words = [cell for cell in cells if is_word(cell)]
        return bool(words) and all(map(_UNIT.fullmatch, words)) and not any(map(is_number, row))

    def _is_title(self, k: int, header: int) -> bool:
        names = self._names(header)
        apart = any(between not in self.rows for between in range(k, header))
        if apart or len(self.rows[k]) < len(names) or any(map(_ABSCISSA.match, names)):
            return True
        return self.separator != SPACES and self._is_sentence(k)

    def _is_sentence(self, k: int) -> bool:
        """A title may have as many words, or commas, as the table has columns."""
        row = self.rows[k]
        return self.separator == SPACES or (", " in self.lines[k] and any(" " in c for c in row))

    def _is_comment(self, k: int) -> bool:
        return is_comment(self.lines[k], self.separator, self.width, self.numeric)

    def _is_full(self, k: int) -> bool:
        """A row of data beyond doubt."""
        row = self.rows[k]
        if len(row) < self.width or any(row[self.width :]):
            return False
        cells = [row[j] for j in self.numeric]
        return any(map(is_number, cells)) and not any(map(is_word, cells))

    def _is_data(self, k: int) -> bool:
        """Not a title. It may be a broken row, which must be reported and not passed over."""
        row = self.rows[k]
        if len(row) == self.width and any(is_number(row[j]) for j in self.numeric):
            return True
        return not self.numeric or 2 * sum(map(is_word, row)) < len(row)
