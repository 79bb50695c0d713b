"""One window with a hole, from each form in which it can come."""

import io
import json

import numpy as np
import pandas as pd
import pytest
import shapely
from PIL import Image

import lecturekit as lk

SHELL, HOLE = [(0, 0), (6, 0), (6, 4), (0, 4)], [(1, 1), (3, 1), (3, 2), (1, 2)]
WINDOW = lk.Window.polygon(SHELL, [HOLE])
GEOJSON = {"type": "Polygon", "coordinates": [[*SHELL, SHELL[0]], [*HOLE, HOLE[0]]]}
WKT = "POLYGON ((0 0, 6 0, 6 4, 0 4, 0 0), (1 1, 3 1, 3 2, 1 2, 1 1))"
VERTICES = pd.DataFrame(SHELL + HOLE, columns=["X", "Y"]).assign(ring=list("aaaabbbb"))
GRID = (
    "ncols 6\nnrows 4\nxllcorner 0\nyllcorner 0\ncellsize 1\n"
    "1 1 1 1 1 1\n1 1 1 1 1 1\n1 0 -9999 1 1 1\n1 1 1 1 1 1\n"
)


def collection(*shapes):
    features = [{"type": "Feature", "properties": {}, "geometry": shape} for shape in shapes]
    return json.dumps({"type": "FeatureCollection", "features": features})


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize(
    "text",
    [
        json.dumps(GEOJSON),
        collection(GEOJSON, shapely.box(4, 0, 6, 4).__geo_interface__),
        WKT,
        f"SRID=28992;{WKT.lower()}\r\n",
        VERTICES.to_csv(sep=";"),
        GRID,
    ],
)
def test_files(text, encoding):
    window = lk.read_window(io.BytesIO(text.encode(encoding)), unit="m")
    assert window.geometry.equals(WINDOW.geometry) and (window.area, window.unit) == (22, "m")


def test_objects():
    assert lk.Window.from_geojson(GEOJSON) == lk.Window.from_wkt(WKT) == WINDOW
    assert lk.Window.from_shapely(shapely.from_wkt(WKT)) == lk.Window.from_table(VERTICES) == WINDOW
    assert lk.Window.from_mask(WINDOW.grid((8, 12))) == WINDOW


def test_a_table_with_other_names():
    text = VERTICES.set_axis(["a", "b", "c"], axis=1).to_csv(index=False)
    assert lk.read_window(io.StringIO(text), x="a", y="b", ring="c") == WINDOW


def test_geopandas():
    geopandas = pytest.importorskip("geopandas")
    table = geopandas.GeoDataFrame({"day": [pd.Timestamp(0)]}, geometry=[WINDOW.geometry])
    assert lk.Window.from_geojson(table) == WINDOW
    with pytest.warns(UserWarning, match="planar"):
        lk.Window.from_geojson(table.set_crs(4326))


def test_a_mask_holds_just_its_true_pixels(tmp_path):
    mask = np.random.default_rng(1).random((12, 17)) < 0.6
    Image.fromarray(mask).save(tmp_path / "mask.png")
    centers = np.indices(mask.shape)[::-1].reshape(2, -1).T
    for window in (lk.Window.from_mask(mask), lk.read_window(tmp_path / "mask.png")):
        assert window.area == mask.sum()
        np.testing.assert_array_equal(window.contains(centers), mask.ravel())


@pytest.mark.parametrize(
    ("make", "source", "message"),
    [
        (lk.Window.from_geojson, "plot.geojson", "read_window"),
        (lk.Window.from_geojson, collection({"type": "Point", "coordinates": [0, 0]}), "Point"),
        (lk.Window.from_geojson, collection(), "Polygon"),
        (lk.Window.from_wkt, WKT[:30], "not WKT"),
        (lk.Window.from_wkt, "POLYGON ((0 0, 1 1, 1 0, 0 1, 0 0))", "not a valid"),
        (lk.Window.from_table, VERTICES[:6], "three vertices"),
        (lk.Window.from_table, VERTICES.replace({"X": {3: 9}}), "cross"),
        (lk.Window.from_table, VERTICES.replace({"ring": {"b": None}}), "empty in row 4"),
        (lk.Window.from_mask, np.zeros((3, 3)), "true cells"),
        (lk.Window.from_mask, np.arange(9).reshape(3, 3), "Threshold"),
        (lk.Window.from_mask, np.ones(3), "2-D"),
    ],
)
def test_refusals(make, source, message):
    with pytest.raises((ValueError, TypeError), match=message):
        make(source)
