"""Patterns from files and from tables."""

import io
import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import lecturekit as lk

PLOT = lk.Window.rectangle((0, 10), (0, 10))
XY = [[1.5, 2], [3, 4]]


def read(text, window=PLOT, **options):
    return lk.read_points(io.StringIO(text), window, **options)


@pytest.mark.parametrize(
    "text",
    [
        "Y,X\n2,1.5\n4,3\n",
        "NORTHING;Easting (m)\n2;1,5\n4;3\n",
        "1.5 2\n3 4\n",
        '"V1" "V2"\n"1" 1.5 2\n"2" 3 4\n',
        " ,Area,X,Y,XM,YM\n1,5,1.5,2,9,9\n2,5,3,4,9,9\n",
        "Image\tClass\tCentroid X µm\tCentroid Y µm\na b.svs\tTumor: 1+\t1.5\t2\na b.svs\t\t3\t4\n",
        ",label,centroid-0,centroid-1\n0,1,2,1.5\n1,2,4,3\n",
    ],
)
def test_usual_columns(text):
    assert_array_equal(read(text).xy, XY)


def test_centroids_of_scikit_image_land_on_their_objects():
    measure = pytest.importorskip("skimage.measure")
    labels = np.zeros((6, 10), int)
    labels[1, 7], labels[4, 2] = 1, 2
    table = pd.DataFrame(measure.regionprops_table(labels, properties=["label", "centroid"]))
    assert_array_equal(read(table.to_csv()).xy, [[7, 1], [2, 4]])


def test_other_columns_are_named_or_numbered():
    text = "kind,Across,Up\noak,1.5,2\nash,3,4\n"
    for x, y in (("across", "UP"), (1, 2)):
        pattern = read(text, x=x, y=y)
        assert_array_equal(pattern.xy, XY)
        assert pattern.marks.to_dict("list") == {"kind": ["oak", "ash"]}


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("a,b,c\n1,2,3\n", {}, "x= and y="),
        ("x,X,y\n1,2,3\n", {}, "x= and y="),
        ("centroid-0,centroid-1,centroid-2\n1,2,3\n", {}, "three dimensions"),
        ("x,y\n1,2\n", {"x": "x"}, "both"),
        ("x,y\n1,2\n", {"x": "x", "y": "x"}, "same column"),
        ("x,y\n1,2\n", {"x": "x", "y": "z"}, "'z'"),
        ("x,y\nTRUE,2\nFALSE,3\n", {}, "not coordinates"),
        ("x,y\n1,2\n11,2\n", {}, "1 point outside"),
        ("x,y\n1,2\ninf,2\n", {}, "infinite"),
        ("x,y\n1,2\n#DIV/0!,2\n", {}, "drop_missing"),
        ("x,y\n1,2\n1,3\n", {"window": "box"}, "no area"),
        ("x,y\n1,2\n", {"window": lk.Window(PLOT.geometry, unit="m"), "unit": "km"}, "converted"),
    ],
)
def test_refusals(text, options, message):
    with pytest.raises(ValueError, match=message):
        read(text, **options)


def test_rows_are_dropped_with_their_marks():
    pattern = read("x,y,n\n1.5,2,1\n,3,2\n3,4,3\n", drop_missing=True)
    assert pattern.to_pandas().to_dict("list") == {"x": [1.5, 3], "y": [2, 4], "n": [1, 3]}


def test_a_window_is_never_guessed_in_silence(tmp_path):
    text = "x,y\n0,0\n4,0\n0,2\n"
    with pytest.warns(UserWarning, match="bounding box"):
        assert read(text, None).window.area == 8
    assert read(text, "box", unit="m").window == lk.Window.rectangle((0, 4), (0, 2), unit="m")
    assert read(text, "hull").window.area == 4
    (tmp_path / "plot.wkt").write_text(PLOT.geometry.wkt)
    assert read(text, tmp_path / "plot.wkt").window == PLOT


def test_longitude_and_latitude_are_warned_of():
    with pytest.warns(UserWarning, match="planar"):
        assert_array_equal(read("lat,lon\n2,1.5\n4,3\n").xy, XY)


@pytest.mark.parametrize(
    ("encoding", "end"), [("ascii", "\n"), ("utf-8-sig", "\r"), ("utf-16", "\r\n")]
)
def test_a_point_file_of_r_carries_its_window(encoding, end):
    text = end.join(["2", "Two trees", "0 80 100 0 10", "15 020", " 30 40", "-EOR-", ""])
    pattern = lk.read_points(io.BytesIO(text.encode(encoding)))
    assert_array_equal(pattern.xy, XY)
    assert pattern.window.bounds == (0, 0, 8, 10)


def test_a_point_file_of_r_that_is_cut_short():
    with pytest.warns(UserWarning, match="announces 3"):
        read("3\nT\n0 9 0 9 1\n1 2\n3 4\n", None)
    with pytest.raises(ValueError, match="point file"):
        read("2\nT\n0 9 0 9 1\n1 2\n3\n", None)


@pytest.mark.filterwarnings("ignore:.*announces")
@pytest.mark.skipif(not shutil.which("Rscript"), reason="needs R")
def test_the_files_of_spatial_agree_with_ppinit():
    code = (
        "for (f in dir(system.file('ppdata', package='spatial'), full.names=TRUE)) try({"
        "p <- spatial::ppinit(f); cat(f, p$area, p$x, p$y, sep='|'); cat('\\n')})"
    )
    lines = subprocess.run(["Rscript", "-e", code], capture_output=True, text=True).stdout
    if not lines:
        pytest.skip("needs R's package spatial")
    for path, *numbers in (line.split("|") for line in lines.splitlines()):
        pattern = lk.read_points(path)
        found = [*np.take(pattern.window.bounds, [0, 2, 1, 3]), *pattern.xy.T.ravel()]
        assert_allclose(found, np.array(numbers, float), rtol=1e-6)


def test_to_and_from_pandas():
    table = pd.DataFrame({"X": [1.5, 3], "Y": [2, 4], "kind": ["oak", "ash"]}, index=[7, 7])
    before = table.copy()
    pattern = lk.PointPattern.from_pandas(table, PLOT)
    back = pattern.to_pandas()
    assert back.to_dict("list") == {"x": [1.5, 3], "y": [2, 4], "kind": ["oak", "ash"]}
    back.loc[0, ["x", "kind"]] = 9.0, "elm"
    assert pattern.xy[0, 0] == 1.5 and pattern.marks["kind"][0] == "oak" and table.equals(before)
    with pytest.raises(ValueError, match="Rename"):
        lk.PointPattern(XY, PLOT, {"x": [0, 1]}).to_pandas()


def test_to_and_from_geopandas():
    pytest.importorskip("geopandas")
    pattern = lk.PointPattern(XY, PLOT, {"kind": ["oak", "ash"]})
    table = pattern.to_geopandas(crs=28992)
    assert table.geometry.y.tolist() == [2, 4] and table.crs.to_epsg() == 28992
    assert lk.PointPattern.from_geopandas(table, PLOT).to_pandas().equals(pattern.to_pandas())
    assert_array_equal(lk.PointPattern.from_geopandas(table.geometry, PLOT).xy, XY)
    assert len(lk.PointPattern.from_geopandas(lk.PointPattern(XY, PLOT).to_geopandas(), PLOT)) == 2
    with pytest.warns(UserWarning, match="planar"):
        lk.PointPattern.from_geopandas(pattern.to_geopandas(crs=4326), PLOT)
    with pytest.raises(ValueError, match="one point a row"):
        lk.PointPattern.from_geopandas(table.buffer(1), PLOT)
    with pytest.raises(ValueError, match="Rename"):
        lk.PointPattern(XY, PLOT, {"geometry": [0, 1]}).to_geopandas()
