"""Every call in the table for users of R runs."""

import re

import numpy as np
import pytest

import lecturekit as lk
from tests.helpers import ROOT

PAGE = (ROOT / "book/guide/from_r.md").read_text("utf-8")
CALLS = [
    c
    for cell in re.findall(r"^\| `.* \| (.*) \|$", PAGE, re.M)
    for c in re.findall("`(.*?)`", cell)
]


@pytest.fixture(scope="module")
def names():
    pines, meuse = lk.datasets.finpines(), lk.datasets.meuse()
    xy, z = meuse[["x", "y"]].to_numpy(), np.log(meuse.zinc)
    return {
        "lk": lk,
        "X": pines,
        "W": pines.window,
        "fit": lk.points.fit_poisson(pines, trend=1),
        "xy": xy,
        "z": z,
        "at": xy[:20] + 25,
        "v": lk.geostat.variogram(xy, z),
        "model": lk.geostat.Spherical(0.59, 897, nugget=0.05),
    }


@pytest.mark.parametrize("call", CALLS)
def test_call_runs(call, names):
    assert eval(call, dict(names)) is not None
