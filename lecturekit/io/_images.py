"""Photographs and ESRI ASCII grids."""

import io
import re
import sys
import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import xarray as xr

from lecturekit.core import validate
from lecturekit.io import _text, _tiff

MOST_PIXELS = 170_000_000  # just below where Pillow itself refuses
_FORMATS = ("PNG", "JPEG", "TIFF", "BMP", "GIF")
_SIGNATURES = (b"\x89PNG", b"\xff\xd8\xff", b"GIF8", *_tiff.SIGNATURES)
_GRID = re.compile(rb"(\xef\xbb\xbf)?\s*(ncols|nrows)\s+\d", re.IGNORECASE)
_CHANNELS = {"gray": (0.299, 0.587, 0.114), "red": (1, 0, 0), "green": (0, 1, 0), "blue": (0, 0, 1)}


def read_image(path: Any, *, channel: str = "gray", page: int | None = None) -> xr.DataArray:
    """Read a PNG, JPEG or TIFF, or an ESRI ASCII grid, as floats over ``y`` and ``x``.

    Values keep their scale: up to 255, or 65,535 for 16 bits. A wholly transparent pixel is NaN. A
    photograph has row 0 on top, after any turn that its camera recorded. A grid has the
    coordinates of its cells' centers, with y increasing, and NaN in its missing cells. A palette
    gives its colors, not their numbers.

    Parameters
    ----------
    path : path or open file
        The file.
    channel : {"gray", "red", "green", "blue", "all"}
        Of a color image. Gray is 0.299 red + 0.587 green + 0.114 blue; ``"all"`` adds the
        dimension ``channel``.
    page : int, optional
        Needed for a stack of images. The first is 0.
    """
    return parse_image(*_text.contents(path), channel, page)


def is_image(content: bytes) -> bool:
    return content.startswith(_SIGNATURES) or _is_grid(content)


def _is_grid(content: bytes) -> bool:
    return bool(_GRID.match(content[:200].replace(b"\0", b"").lstrip(b"\xff\xfe")))


def parse_image(
    name: str, content: bytes, channel: str = "gray", page: int | None = None
) -> xr.DataArray:
    channel = validate.choice("channel", channel, (*_CHANNELS, "all"))
    page = None if page is None else validate.count("page", page)
    if _is_grid(content):
        return _esri_grid(name, _text.as_utf8(name, content, None).decode())
    colors, opacity = _decoded(name, content, page)
    values: Any
    if channel == "all":
        values = np.broadcast_to(colors, (*colors.shape[:2], 3)).astype(float)
    elif colors.shape[2] == 1 or (colors == colors[..., :1]).all():
        values = colors[..., 0].astype(float)
    else:
        values = sum(
            weight * colors[..., k].astype(float) for k, weight in enumerate(_CHANNELS[channel])
        )
    if opacity is not None:
        values[opacity == 0] = np.nan
    coords = {"channel": ["red", "green", "blue"]} if channel == "all" else {}
    return xr.DataArray(values, coords, ("y", "x", *coords))


def _decoded(name: str, content: bytes, page: int | None) -> tuple[Any, Any]:
    """One or three colors along the last axis, and the opacity if there is one."""
    from PIL import Image

    def choose(pages: int) -> int:
        if (page is None and pages > 1) or (page or 0) >= pages:
            raise ValueError(
                f"{name} holds {validate.plural(pages, 'image')}. Choose one with page=, from 0."
            )
        return page or 0

    def opened() -> Any:
        image = Image.open(io.BytesIO(content), formats=_FORMATS)
        image.seek(choose(1 if image.format == "MPO" else getattr(image, "n_frames", 1)))
        _check_size(name, image.height, image.width)
        return image

    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="PIL")  # damage ends in an error of ours
            values = _by_pillow(name, opened)
    except Image.DecompressionBombError:
        raise _too_large(name, "more") from None
    except Image.UnidentifiedImageError:
        if not content.startswith(_tiff.SIGNATURES):
            raise ValueError(
                f"{name} is not a PNG, JPEG, TIFF or ESRI ASCII grid that can be read."
            ) from None
        values = None
    except (OSError, SyntaxError, EOFError, TypeError) as error:
        raise ValueError(f"{name} is truncated or damaged: {error}.") from None
    if values is None:
        values = _tiff.by_tifffile(name, content, choose, partial(_check_size, name))
    return (values[..., :-1], values[..., -1]) if values.shape[2] in (2, 4) else (values, None)


def _by_pillow(name: str, opened: Callable[[], Any]) -> Any:
    """Rows, columns and samples; None for a TIFF that Pillow would garble."""
    from PIL.ImageOps import exif_transpose

    image = opened()
    tags, key = getattr(image, "tag_v2", {}), image.info.get("transparency")
    if tags and _tiff.is_beyond_pillow(image):
        return None
    layout = _raw_mode(image.tile[0][3]) if image.tile else ""
    if image.mode in ("RGB", "RGBA") and ";16" in layout and image.format != "BMP":
        # Pillow keeps one byte of a 16-bit color, so it is asked for each in turn.
        order = layout[-1].replace("N", sys.byteorder[0].upper())
        low = "RGBA" if layout == "LA;16B" else layout[:-1] + ("L" if order == "B" else "B")
        other = opened()
        other.tile = [_with_raw_mode(tile, low) for tile in other.tile]
        first, second = (np.asarray(exif_transpose(i)).astype(np.uint16) for i in (image, other))
        if layout == "LA;16B":
            return second[..., ::2] * 256 + second[..., 1::2]
        values = first * 256 + second
    elif image.mode[0] in "IF" or (image.mode == "L" and key is None):
        values = _tiff.corrected(name, tags, np.asarray(exif_transpose(image))[..., None])
    else:
        image = exif_transpose(image)
        if image.mode not in ("1", "LA", "RGB", "RGBA") or key is not None:
            image = image.convert("RGBA")
        return np.atleast_3d(np.asarray(image))
    return values if key is None else np.dstack([values, (values != key).any(axis=2)])


def _raw_mode(arguments: Any) -> str:
    return str(arguments if isinstance(arguments, str) else arguments[0] if arguments else "")


def _with_raw_mode(tile: Any, mode: str) -> Any:
    parts = (*tile[:3], mode if isinstance(tile[3], str) else (mode, *tile[3][1:]))
    return type(tile)(*parts) if hasattr(tile, "_fields") else parts


def _check_size(name: str, rows: int, columns: int) -> None:
    if rows * columns > MOST_PIXELS:
        raise _too_large(name, f"{rows:,} x {columns:,}")
    validate.fits_in_memory(
        f"The {rows:,} x {columns:,} pixels of {name}", 40 * rows * columns, "Crop it."
    )


def _too_large(name: str, claim: str) -> ValueError:
    return ValueError(
        f"The most that can be read is {MOST_PIXELS:,} pixels, and {name} claims {claim}. Crop it."
    )


def _esri_grid(name: str, text: str) -> xr.DataArray:
    header, start = {}, 0
    while line := re.compile(r"\s*((?!nan|inf)[a-z_]+)[ \t]+(\S+)", re.IGNORECASE).match(
        text, start
    ):
        header[line[1].lower()], start = line[2].replace(",", "."), line.end()
    try:
        sizes, coords = (int(header["nrows"]), int(header["ncols"])), {}
        steps = [float(header.get(f"d{axis}") or header["cellsize"]) for axis in "yx"]
        origins = [
            float(header[f"{axis}llcenter"])
            if f"{axis}llcenter" in header
            else float(header[f"{axis}llcorner"]) + step / 2
            for axis, step in zip("yx", steps, strict=True)
        ]
        absent = float(header.get("nodata_value", -9999))
    except (KeyError, ValueError) as error:
        raise ValueError(f"The header of the grid {name} lacks or garbles {error}.") from None
    if min(*sizes, *steps) <= 0 or not np.isfinite([*steps, *origins]).all():
        raise ValueError(f"The grid {name} must have rows, columns and a cell size above zero.")
    _check_size(name, *sizes)
    try:
        rows = [
            np.array(row.split(), dtype=float) for row in text[start:].replace(",", ".").split("\n")
        ]
    except ValueError as error:
        raise ValueError(f"The grid {name} has a cell that is no number: {error}.") from None
    values = np.concatenate(rows)
    if values.size != sizes[0] * sizes[1]:
        raise ValueError(
            f"The grid {name} announces {sizes[0]:,} x {sizes[1]:,} cells, but has {values.size:,}."
        )
    values[np.isclose(values, absent, 1e-7, 0)] = np.nan
    for axis, size, step, origin in zip("yx", sizes, steps, origins, strict=True):
        coords[axis] = (axis, origin + step * np.arange(size), {"step": step})
    return xr.DataArray(values.reshape(sizes)[::-1].copy(), coords, ("y", "x"))
