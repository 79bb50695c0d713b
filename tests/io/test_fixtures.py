"""The committed files of format 1 still load, and their chains do what they did."""

import json
import shutil

import numpy as np
import pandas as pd
import pytest

import lecturekit as lk
from tests.io import kinds
from tests.io.make_fixtures import FIXTURES, MODELS, checkpointed_run
from tests.io.same import assert_same

FOLDER = FIXTURES / "format_1"


def assert_expected(found, name):
    expected = json.loads((FOLDER / "expected.json").read_text())[name]
    # Another processor may round differently; another random number would change far more.
    np.testing.assert_allclose(found, expected, rtol=1e-8, atol=1e-10)


@pytest.mark.parametrize("name", kinds.CHAINS)
def test_chains_go_on_as_they_did(name):
    chain = lk.load(FOLDER / f"chain_{name}.nc", own=kinds.OWN)
    assert_expected(kinds.future(chain), f"chain_{name}")


@pytest.mark.parametrize("name", kinds.RESULTS)
def test_results_keep_their_numbers(name):
    assert_expected(kinds.numbers(lk.load(FOLDER / f"result_{name}.nc")), f"result_{name}")


@pytest.mark.parametrize("name", kinds.DATA)
def test_data_are_what_they_were(name):
    assert_same(lk.load(FOLDER / f"data_{name}.nc"), kinds.DATA[name]())


@pytest.mark.skipif(int(pd.__version__.split(".")[0]) > 3, reason="pandas 4 cannot act as 2")
@pytest.mark.filterwarnings("ignore:The .future.infer_string")
def test_gaps_in_text_stay_gaps_without_the_text_type_of_pandas_3():
    with pd.option_context("future.infer_string", False):
        gaps = lk.load(FOLDER / "data_awkward_marks.nc").marks["gaps"]
        assert gaps.isna().tolist() == [False, True, False]


def test_models_are_what_they_were():
    assert_same(lk.load(FOLDER / "models.nc"), {name: kinds.MODELS[name]() for name in MODELS})


def test_a_checkpoint_resumes(tmp_path):
    path = shutil.copy(FOLDER / "checkpoint.nc", tmp_path)
    assert_expected(kinds.numbers(checkpointed_run(path, 10)), "checkpoint")


def test_they_are_small():
    assert sum(file.stat().st_size for file in FOLDER.iterdir()) < 1.5e6
