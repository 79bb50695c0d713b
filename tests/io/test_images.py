"""Images and grids, written by hand or by tifffile, come back value for value."""

import io
import struct
import zlib

import numpy as np
import pytest
import tifffile
from numpy.testing import assert_allclose, assert_array_equal
from PIL import Image

import lecturekit as lk

DEEP = np.random.default_rng(1).integers(1, 2**16, (20, 18, 4)).astype(np.uint16)
BYTES = (DEEP >> 8).astype(np.uint8)
GRID = "NCOLS 3\nNROWS 2\nXLLCORNER 100\nYLLCORNER 200\nCELLSIZE 10\n"
GRID += "NODATA_value -1\n1 2.5 3\n4 -1 6\n"


def read(content, **options):
    content = content.encode() if isinstance(content, str) else content
    return lk.read_image(io.BytesIO(content), **options)


def png(values, size=None, key=None):
    def chunk(kind, data):
        return (
            struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))
        )

    kind = {1: 0, 2: 4, 3: 2, 4: 6}[values.shape[2]]
    header = struct.pack(">IIBBBBB", *(size or values.shape[1::-1]), 16, kind, 0, 0, 0)
    rows = zlib.compress(b"".join(b"\0" + row.astype(">u2").tobytes() for row in values))
    clear = b"" if key is None else chunk(b"tRNS", key.astype(">u2").tobytes())
    chunks = chunk(b"IHDR", header) + clear + chunk(b"IDAT", rows) + chunk(b"IEND", b"")
    return b"\x89PNG\r\n\x1a\n" + chunks


def tiff(values, **options):
    file = io.BytesIO()
    tifffile.imwrite(file, values, **options)
    return file.getvalue()


def saved(image, kind, **options):
    file = io.BytesIO()
    image.save(file, kind, **options)
    return file.getvalue()


@pytest.mark.parametrize("samples", [1, 2, 3, 4])
def test_16_bit_png_with_transparency(samples):
    values = DEEP[..., :samples].copy()
    key = values[2, 5] if samples % 2 else None
    values[2, 5, -1] *= samples % 2
    expected = values[..., :3] @ [0.299, 0.587, 0.114] if samples > 2 else values[..., 0] * 1.0
    expected[2, 5] = np.nan
    image = read(png(values, key=key))
    assert image.dims == ("y", "x")
    assert_allclose(image, expected)


def test_a_palette_gives_its_colors():
    image = Image.fromarray(np.array([[0, 1, 2]], np.uint8))
    image.putpalette([9, 9, 9, 0, 200, 0, 0, 50, 255])
    assert_array_equal(
        read(saved(image, "PNG", transparency=0), channel="green"), [[np.nan, 200, 50]]
    )


def test_a_jpeg_is_turned_as_its_camera_recorded():
    values, exif = np.kron([[0, 200]], np.ones((8, 8))).astype(np.uint8), Image.Exif()
    exif[274] = 6
    assert_allclose(
        read(saved(Image.fromarray(values), "JPEG", exif=exif)), np.rot90(values, -1), atol=2
    )


@pytest.mark.parametrize("compression", [None, "zlib"])
@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize("kind", ["u1", "i1", "u2", "i2", "u4", "i4", "f4", "f8"])
def test_gray_tiff(kind, order, compression):
    values = (DEEP[..., 0].astype(np.int64) * 65_521).astype(order + kind)
    assert_array_equal(read(tiff(values, compression=compression)), values)


@pytest.mark.parametrize("values", [BYTES[..., :3], DEEP[..., :3], DEEP[..., :3].astype(">u2")])
@pytest.mark.parametrize(
    "options", [{}, {"compression": "zlib"}, {"tile": (16, 16)}, {"bigtiff": True}]
)
def test_color_tiff(values, options):
    assert_array_equal(read(tiff(values, photometric="rgb", **options), channel="all"), values)
    planes = tiff(values.transpose(2, 0, 1), photometric="rgb", planarconfig="separate", **options)
    assert_array_equal(read(planes, channel="all"), values)


def test_tiff_tags():
    assert_array_equal(read(tiff(DEEP[..., 0], photometric="miniswhite")), 65535 - DEEP[..., 0])
    for kind in ("f4", "f8"):
        tags = [(42113, "s", 0, "-9999"), (33922, "d", 6, (0, 0, 0, 5, 5, 0))]
        with pytest.warns(UserWarning, match="map coordinates"):
            assert_array_equal(
                read(tiff(np.array([[1, -9999]], kind), extratags=tags)), [[1, np.nan]]
            )


@pytest.mark.parametrize("kind", ["u2", "f8"])
def test_a_stack_needs_a_page(kind):
    content = tiff(DEEP.transpose(2, 0, 1).astype(kind), photometric="minisblack")
    assert_array_equal(read(content, page=2), DEEP[..., 2])
    for page in (None, 4):
        with pytest.raises(ValueError, match="page="):
            read(content, page=page)


@pytest.mark.parametrize("kind", ["PNG", "JPEG", "TIFF"])
def test_a_truncated_file_is_refused(kind):
    content = saved(Image.fromarray(BYTES[..., :3]), kind)
    for size in range(0, len(content) - 25, 17):
        with pytest.raises(ValueError, match="The file"):
            read(content[:size])


@pytest.mark.parametrize("side", [13_100, 100_000, 2**31 - 1])
def test_a_huge_header_is_refused(side):
    for content in (
        png(DEEP, (side, side)),
        GRID.replace("S 3", f"S {side}").replace("S 2", f"S {side}"),
    ):
        with pytest.raises(ValueError, match="170,000,000 pixels"):
            read(content)


@pytest.mark.parametrize(
    "text",
    [
        GRID,
        GRID.lower().replace("\n", "\r\n").replace(".", ","),
        GRID.replace("CORNER 100", "CENTER 105").replace("CORNER 200", "CENTER 205"),
        GRID.replace("NODATA_value -1\n", "").replace("-1", "-9999"),
        GRID.replace("-1", "nan").replace("CELLSIZE 10", "dx 10\ndy 10"),
    ],
)
def test_esri_grid(text):
    grid = read(text)
    assert_array_equal(grid, [[4, np.nan, 6], [1, 2.5, 3]])
    assert (grid.x.values.tolist(), grid.y.values.tolist()) == ([105, 115, 125], [205, 215])


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (" 6\n", "", "has 5"),
        ("2.5", "a", "no number"),
        ("CELLSIZE 10", "", "cellsize"),
        ("E 10\n", "E 0\n", "above zero"),
    ],
)
def test_a_broken_grid(old, new, message):
    with pytest.raises(ValueError, match=message):
        read(GRID.replace(old, new))
