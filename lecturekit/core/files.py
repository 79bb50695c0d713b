"""Paths, and writes that never leave half a file."""

import os
import shutil
import uuid
from pathlib import Path
from typing import Any


def as_path(path: Any) -> Path:
    if not isinstance(path, str | os.PathLike):
        raise TypeError(f"path must be a file's name, not a {type(path).__name__}.")
    return Path(path).expanduser()


def write_whole(path: Path, content: bytes | memoryview) -> None:
    """Write beside the file, and swap. A kill or a full disk leaves the old one as it was."""
    path = path.resolve()
    if not path.parent.is_dir():
        raise FileNotFoundError(f"There is no folder {path.parent} to write {path.name} into.")
    if path.exists() and not path.is_file():
        raise ValueError(f"{path} is not a file; name one.")
    draft = path.with_name(f".{path.name[:100]}.{uuid.uuid4().hex[:8]}.part")
    try:
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if path.exists():
            shutil.copymode(path, draft)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
