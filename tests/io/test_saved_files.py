"""Writes that fail, and files that are not what they should be."""

import errno
import json
import os
import subprocess
import sys

import h5py
import numpy as np
import pytest
import xarray as xr

import lecturekit as lk
from lecturekit.core.saving import netcdf
from tests.helpers import SQUARE, run_python, uniform_pattern
from tests.io.same import assert_same


@pytest.fixture
def path(tmp_path):
    lk.save(SQUARE, path := tmp_path / "kept.nc")
    return path


def test_a_kill_in_the_middle_of_a_write_leaves_the_old_file(path):
    code = f"""
import os, time, lecturekit as lk
os.fsync = lambda file: (print("writing", flush=True), time.sleep(60))
lk.save([1, 2], {str(path)!r})
"""
    with subprocess.Popen([sys.executable, "-c", code], stdout=subprocess.PIPE) as child:
        line = child.stdout.readline()
        child.kill()
    assert line.strip() == b"writing"
    assert lk.load(path) == SQUARE


def test_a_full_disk_leaves_the_old_file_and_no_draft(path, monkeypatch):
    def full(file):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match="No space"):
        lk.save([1, 2], path)
    assert lk.load(path) == SQUARE
    assert list(path.parent.iterdir()) == [path]


@pytest.mark.skipif(sys.platform == "win32", reason="needs resource limits")
def test_a_write_that_stops_halfway_leaves_the_old_file(path):
    code = f"""
import resource, numpy as np, lecturekit as lk
save = lk.save
resource.setrlimit(resource.RLIMIT_FSIZE, (50_000, 50_000))
try:
    save(np.random.default_rng(1).random(20_000), {str(path)!r})
except OSError as error:
    print(error.errno)
"""
    assert run_python(code) == str(errno.EFBIG)
    assert lk.load(path) == SQUARE
    assert list(path.parent.iterdir()) == [path]


def test_bad_paths(path):
    with pytest.raises(FileNotFoundError, match="no folder"):
        lk.save(SQUARE, path.parent / "absent" / "a.nc")
    with pytest.raises(ValueError, match="not a file"):
        lk.save(SQUARE, path.parent)
    with pytest.raises(FileNotFoundError):
        lk.load(path.with_name("absent.nc"))


def test_truncated(path):
    lk.save(uniform_pattern(1000), path)
    whole = path.read_bytes()
    for size in [0, 3, 8, *range(50, len(whole), 997), len(whole) - 1]:
        path.write_bytes(whole[:size])
        with pytest.raises(ValueError, match="truncated or damaged"):
            lk.load(path)


def test_a_changed_number_or_manifest_is_noticed(path):
    lk.save(pattern := uniform_pattern(5), path)
    whole = path.read_bytes()
    assert_same(lk.load(path), pattern)
    for old, new in [(pattern.xy[2, 0].tobytes(), bytes(8)), (b'"unit":null', b'"unit":"km"')]:
        assert old in whole
        path.write_bytes(whole.replace(old, new))
        with pytest.raises(ValueError, match="damaged"):
            lk.load(path)


def test_foreign(path):
    path.write_text("x,y\n1,2\n")
    with pytest.raises(ValueError, match=r"not written by lk\.save"):
        lk.load(path)
    xr.Dataset({"a": ("x", [1])}).to_netcdf(path, engine="h5netcdf")
    with pytest.raises(ValueError, match=r"not written by lk\.save"):
        lk.load(path)


def test_newer(path):
    with h5py.File(path, "r+") as file:
        file.attrs["lecturekit_format"] = netcdf.VERSION + 1
    with pytest.raises(ValueError, match="Upgrade"):
        lk.load(path)


def test_contents_too_large_for_memory_are_refused_unread(path):
    with h5py.File(path, "r+") as file:
        file.create_dataset("huge", (2**23, 2**23), float, chunks=(8, 8))
    with pytest.raises(ValueError, match="GB of memory"):
        lk.load(path)


def library(name):
    return {"type": "library", "name": name}


def bound(function):
    rest = [{"type": "tuple", "items": []}, {"type": "dict", "items": []}]
    return {"type": "partial", "items": [function, *rest]}


ARRAY = {"type": "array", "dtype": "<f8", "shape": [1], "items": [1.0]}


@pytest.mark.parametrize(
    "root",
    [
        library("this.s"),
        library("core.files:os.getcwd"),
        library("core.files:Path"),
        library("core.files:write_whole"),
        library("mcmc._family:run"),
        library("mcmc._legs:_unpack"),
        library("mrf._posterior:Posterior.__init__"),
        library("io.save"),
        library("course._cli:main"),
        bound(library("points.k_function")),
        {"type": "method", "of": ARRAY, "name": "tofile"},
        {"type": "object", "class": library("points.k_function"), "fields": {}},
        {"type": "own", "key": "mine", "attribute": "__globals__"},
        {"type": "made", "key": "a", "by": {"type": "list", "items": [library("mrf.fit"), 1, 1]}},
        {"type": "unheard of"},
        "a table's method",
    ],
    ids=str,
)
def test_a_manifest_reaches_only_the_library_s_own_classes(root, path):
    if root == "a table's method":
        table = netcdf.Encoder().encode(uniform_pattern(0).marks, "")
        root = {"type": "method", "of": table, "name": "to_csv"}
    manifest = json.dumps({"root": root, "own": []})
    with h5py.File(path, "r+") as file:
        file.attrs["lecturekit_manifest"] = manifest
        file.attrs["lecturekit_sha256"] = netcdf._digest(manifest, {})
    with pytest.raises(ValueError, match="cannot be put together"):
        lk.load(path, own={"mine": library})
    assert "this" not in sys.modules


def test_equal_things_have_equal_fingerprints():
    prints = [netcdf.fingerprint(np.arange(100) * k) for k in (1, 1, 2)]
    assert prints[0] == prints[1] != prints[2]
