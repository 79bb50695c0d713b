"""The kinds of TIFF that Pillow reads wrongly, or not at all."""

import io
import math
from collections.abc import Callable
from typing import Any

import numpy as np

from lecturekit.core.feedback import warn

SIGNATURES = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
_BITS, _COMPRESSION, _PHOTOMETRIC, _PLANES, _FORMAT = 258, 259, 262, 284, 339
_TIE_POINTS, _NO_DATA = 33922, 42113


def is_beyond_pillow(image: Any) -> bool:
    tags = image.tag_v2
    bits, signed = tags.get(_BITS, (1,)), tags.get(_FORMAT, (1,))[0] != 1
    planes = tags.get(_PLANES) == 2 and len(bits) > 1 and bits[0] > 8
    swapped = tags.prefix == b"MM" and tags.get(_COMPRESSION, 1) != 1 and bits[0] > 8 and signed
    return bool(planes or swapped)


def corrected(name: str, tags: Any, values: Any) -> Any:
    """A gray image with the sign, the direction and the missing value that its tags declare."""
    kind = tags.get(_BITS, (1,))[0], tags.get(_FORMAT, (1,))[0]
    if kind in ((8, 2), (32, 1)):
        values = values.astype(np.int8 if kind == (8, 2) else np.uint32)
    if kind == (16, 1) and tags.get(_PHOTOMETRIC) == 0:  # zero is white
        values = 65535 - values
    if _TIE_POINTS in tags:
        warn(
            f"{name} is a GeoTIFF, but is read as a plain image, where x is the column and y the "
            "row. To keep its map coordinates, export it as an ESRI ASCII grid."
        )
    if _NO_DATA in tags:
        values = np.where(np.isclose(values, float(tags[_NO_DATA]), 1e-7, 0), np.nan, values)
    return values


def by_tifffile(name: str, content: bytes, choose: Callable[[int], int], check: Any) -> Any:
    """Rows, columns and samples. `choose` picks one of so many pages; `check` sees its size."""
    import tifffile

    def guarded(step: Callable[[], Any]) -> Any:
        try:
            return step()
        except Exception as error:  # each codec has errors of its own
            raise ValueError(f"{name} is truncated, damaged or of a rare kind: {error}.") from None

    with guarded(lambda: tifffile.TiffFile(io.BytesIO(content))) as file:
        if not (pages := guarded(lambda: len(file.pages))):
            raise ValueError(f"{name} is truncated or damaged: it holds no image.")
        number = choose(pages)
        page = guarded(lambda: file.pages[number])
        check(page.imagelength, page.imagewidth)
        gray, color = page.photometric == 1, page.photometric == 2
        known = (gray and page.samplesperpixel == 1) or (color and page.samplesperpixel in (3, 4))
        if not known or page.imagedepth != 1 or page.dtype is None or page.dtype.kind == "c":
            raise ValueError(f"{name} is neither a gray nor an RGB image. Save one band of it.")
        pieces = zip(page.dataoffsets, page.databytecounts, strict=False)
        if max(map(sum, pieces), default=math.inf) > len(content):  # tifffile would pad it
            raise ValueError(f"{name} is truncated: it ends before its pixels do.")
        values = guarded(page.asarray)
        values = np.moveaxis(values, 0, -1) if page.axes[0] == "S" else np.atleast_3d(values)
        tags = {
            code: page.tags[code].value for code in (_TIE_POINTS, _NO_DATA) if code in page.tags
        }
    return corrected(name, tags, values) if gray else values
