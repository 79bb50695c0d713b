"""From a file's bytes to UTF-8 text."""

import codecs
import re
from pathlib import Path
from typing import Any

from lecturekit.core import files, validate
from lecturekit.core.feedback import warn
from lecturekit.io._workbooks import is_workbook

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = [
    f"cp{n}" for n in (1252, 1250, 1251, 1253, 1254, 1255, 1256, 1257, 932, 936, 949, 950)
]
_WESTERN = re.compile(r"(m³|[\0-\x7fà-ïñ-öø-üßµ°²±€\xa0\u2013-\u201e])*")
_BYTES_IN_MEMORY = 12  # for each byte of a file, at the worst moment


def contents(source: Any) -> tuple[str, bytes]:
    """The name and the bytes of a path or an open file."""
    if hasattr(source, "read"):
        content = source.read()
        name = Path(str(getattr(source, "name", "The file"))).name
        return name, content.encode() if isinstance(content, str) else bytes(content)
    path = files.as_path(source)
    if path.exists() and not path.is_file():
        raise ValueError(f"{path} is not a file.")
    validate.fits_in_memory(f"To read {path}", _BYTES_IN_MEMORY * path.stat().st_size, "Split it.")
    return str(path), path.read_bytes()


def unless_workbook(name: str, content: bytes, encoding: str | None) -> bytes:
    """Text as UTF-8, and a workbook as it is."""
    return content if is_workbook(content) else as_utf8(name, content, encoding)


def as_utf8(name: str, content: bytes, encoding: str | None) -> bytes:
    """With no mark, and each line ending in a line feed."""
    encoding = encoding or next((e for mark, e in _MARKS if content.startswith(mark)), None)
    if encoding is None and b"\0" in (start := content[:4096]):
        if start.count(0) < len(start) / 4:
            raise ValueError(f"{name} is not a text file.")
        encoding = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    if encoding is not None or not content.isascii():
        try:
            text = content.decode(encoding or "utf-8")
        except LookupError:
            raise ValueError(
                f"encoding must be a name such as 'cp1252', but is {encoding!r}."
            ) from None
        except UnicodeError as error:
            if encoding is not None:
                raise ValueError(
                    f"{name} is not in {encoding}: {error}. Give its encoding=."
                ) from None
            text = _in_code_page(name, content)
        content = text.lstrip("\ufeff").encode()
    if b"\r" in content:
        content = content.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if b"\0" in (content := content.rstrip(b"\x1a\0")):
        raise ValueError(f"{name} is not a text file, or is in an encoding that you must give.")
    return content


def _in_code_page(name: str, content: bytes) -> str:
    """A file does not say which one it is in, so the guess is always shown."""
    from charset_normalizer import from_bytes

    lines = [line for line in content.splitlines() if not line.isascii()]
    sample = b"\n".join(lines[:500])
    matches = from_bytes(sample, cp_isolation=_CODE_PAGES)
    likely = [encoding for match in matches for encoding in match.could_be_from_charset]
    # The detector has little to go on in a few accents, and the Western page is the most used.
    text = sample.decode("cp1252", errors="replace").lower()
    western = _WESTERN.fullmatch(text) and not re.search(r"[^\0-\x7f]{3}", text)
    for encoding in ["cp1252"] * bool(western or not likely) + likely:
        try:
            text = content.decode(encoding)
        except UnicodeError:
            continue
        warn(
            f"{name} is not UTF-8, and was read as {encoding}, which gives "
            f"{lines[0].decode(encoding)[:80]!r}. Confirm or correct it with encoding=."
        )
        return text
    raise ValueError(f"{name} is not UTF-8, and its code page is unclear. Give its encoding=.")
