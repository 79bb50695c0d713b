"""Whatever is saved comes back whole, and a chain goes on as if nothing had happened."""

import dataclasses
import importlib
import inspect
import json
import pickle
import pkgutil

import cloudpickle
import numpy as np
import pandas as pd
import pytest
import xarray as xr

import lecturekit as lk
from lecturekit.core.saving import encoding, names
from tests.helpers import ROOT, SQUARE, run_python
from tests.io import kinds
from tests.io.same import assert_same

PACKAGES = ("mcmc", "imaging", "geostat", "points", "mrf", "gibbs", "cox", "objects", "mosaics")
CHAINS = kinds.CHAINS | kinds.MORE_CHAINS
RESULTS = kinds.DATA | kinds.RESULTS | kinds.MORE_RESULTS


@pytest.fixture
def path(tmp_path):
    return tmp_path / "größe 1.nc"


def again(value, path):
    lk.save(value, path)
    xr.load_dataset(path)
    return lk.load(path, own=kinds.OWN)


@pytest.mark.parametrize("name", kinds.MODELS)
def test_models(name, path):
    model = kinds.MODELS[name]()
    loaded = again(model, path)
    assert_same(loaded, model)
    if hasattr(model, "simulate") and type(model).__module__.split(".")[1] in ("points", "cox"):
        assert_same(loaded.simulate(SQUARE, rng=1), model.simulate(SQUARE, rng=1))


def test_no_public_model_is_left_out():
    tried = {type(make()) for make in kinds.MODELS.values()}
    public = {getattr(getattr(lk, p), name) for p in PACKAGES for name in getattr(lk, p).__all__}
    left = {
        kind.__name__
        for kind in public - tried
        if inspect.isclass(kind) and not kind.__subclasses__() and not hasattr(kind, "advance")
    }
    assert not left


@pytest.mark.filterwarnings("ignore::UserWarning")  # such small samples give rough fits
@pytest.mark.parametrize("name", RESULTS)
def test_data_results_and_fits(name, path):
    result = RESULTS[name]()
    loaded = again(result, path)
    assert repr(loaded) == repr(result)
    if name == "mcmc_fit":
        with pytest.raises(ValueError, match="Fit it again"):
            lk.mcmc.likelihood_ratio_test(loaded, {"beta": 0, "field": 0})
    if name.endswith(("mcmc_fit", "thinned_fit")):
        result = dataclasses.replace(result, _details=None)
    assert_same(loaded, result)


def test_chains_go_on_exactly_here_and_in_a_fresh_process(tmp_path):
    futures = {}
    for name, make in CHAINS.items():
        (chain := make()).advance(7)
        loaded = again(chain, tmp_path / f"{name}.nc")
        copied = pickle.loads(cloudpickle.dumps(chain))  # as an executor gets it
        assert repr(loaded).split(" at 0x")[0] == repr(chain).split(" at 0x")[0]
        futures[name] = kinds.future(chain)
        np.testing.assert_array_equal(kinds.future(loaded), futures[name], name)
        np.testing.assert_array_equal(kinds.future(copied), futures[name], name)
    code = f"""
import json, pathlib, lecturekit as lk
from tests.io import kinds
files = pathlib.Path({str(tmp_path)!r}).glob("*.nc")
print(json.dumps({{f.stem: kinds.future(lk.load(f, own=kinds.OWN)) for f in files}}))
"""
    np.testing.assert_equal(json.loads(run_python(code, cwd=ROOT)), futures)


def test_no_class_of_chain_is_left_out_of_the_fixtures():
    found = set()
    for package in PACKAGES:
        for module in pkgutil.iter_modules(getattr(lk, package).__path__, f"lecturekit.{package}."):
            members = vars(importlib.import_module(module.name)).values()
            found |= {
                kind for kind in members if inspect.isclass(kind) and hasattr(kind, "advance")
            }
    chains = [make() for make in kinds.CHAINS.values()]
    tried = {type(getattr(chain, "_inner", chain)) for chain in chains} | set(map(type, chains))
    left = {kind.__name__ for kind in found - tried if not kind.__subclasses__()}
    assert left <= {"Chain", "Sweeps", "WithSufficientStatistics"}  # two live only within a fit


def test_tempering_gets_the_closure_of_the_level_that_it_is_at(path):
    chain = kinds.CHAINS["simulated_tempering"]()
    for level in (0, 2):
        while chain.statistics()["level"] != level:
            chain.advance()
        lk.save(chain, path)
        loaded = lk.load(path, own={"rung": kinds.rung, "two_modes": kinds.two_modes})
        assert lk.mcmc.run(loaded, 50).equals(lk.mcmc.run(chain, 50))


def test_plain_xarray_sees_names_and_units(path):
    lk.save(pattern := kinds.awkward_marks(), path)
    plain = xr.load_dataset(path)
    np.testing.assert_array_equal(np.c_[plain.x, plain.y], pattern.xy)
    assert list(plain.species.values) == ["b", "", "a"]
    lk.save(curve := lk.points.k_function(lk.datasets.longleaf()), path)
    plain = xr.load_dataset(path)
    xr.testing.assert_equal(plain, curve)
    assert plain.r.attrs["units"] == curve.r.attrs["units"]


@pytest.mark.parametrize(
    "value",
    [
        {"a": [1, 2**80, None, np.nan], (1, 2): {3}, "b": (np.float32(0.1), np.datetime64("2020"))},
        np.zeros((0, 3)),
        np.array(2.5),
        np.arange(6, dtype=">i2").reshape(2, 3).T,
        np.array([b"ab", b""]),
        np.array([(1, [2.0, 3.0])], [("a", "u1"), ("b", "f8", 2)]),
        pd.DataFrame(
            [[1, 2.0]], pd.MultiIndex.from_tuples([("a", 1)], names=["u", "v"]), ["c"] * 2
        ),
        pd.DataFrame(np.eye(2)),
        pd.DataFrame(),
        xr.Dataset({"a b": ("x", [True]), "a/b": 1}, {"x": ["p"]}, {"list": [1], "none": None}),
    ],
    ids=lambda value: type(value).__name__,
)
def test_odd_values(value, path):
    assert_same(again(value, path), value)


def test_own_code_is_asked_for_by_name(path):
    lk.save([kinds.CHAINS["own_points"](), lk.points.Poisson(lambda x, y: x, maximum=1)], path)
    with pytest.raises(ValueError, match=r"own=\{'Cone': \.\.\., 'intensity': \.\.\.\}"):
        lk.load(path)
    with pytest.raises(ValueError, match="same as was saved"):
        lk.load(path, own={"Cone": kinds.Terraces, "intensity": kinds.ramp})
    assert (
        lk.load(path, own={"Cone": kinds.Cone, "intensity": kinds.ramp})[1].intensity is kinds.ramp
    )


def test_what_cannot_be_saved_is_named(path):
    with pytest.raises(TypeError, match=r"A object cannot be saved \(at results.1\)"):
        lk.save({"results": [1, object()]}, path)
    with pytest.raises(TypeError, match="masked"):
        lk.save(np.ma.masked_less([1, 2], 2), path)
    with pytest.raises(TypeError, match="result first"):
        lk.save(path, SQUARE)
    assert not list(path.parent.iterdir())


def test_scratch_and_tables_stay_out(path):
    for name, fields in encoding.SCRATCH.items():
        assert set(fields) <= set(names.find(name)._fields)
    lk.save(lk.mrf.Potts(0.5, 3, neighbors=8).chain((4, 4), rng=1), path)
    assert path.stat().st_size < 10_000
    chain = lk.gibbs.Strauss(5000, 0.5, 0.01).chain(SQUARE, rng=1)
    chain.advance(50_000)
    lk.save(chain, path)
    assert path.stat().st_size < 30_000 + 40 * len(chain.state)
