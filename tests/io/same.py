"""Equality of whole objects, down to types and labels."""

import dataclasses
import inspect

import numpy as np
import pandas as pd
import xarray as xr

import lecturekit as lk


def assert_same(found, wanted):
    assert type(found) is type(wanted)
    if isinstance(wanted, xr.Dataset | xr.DataArray):
        xr.testing.assert_identical(found, wanted)
        for name in [*wanted.coords, *getattr(wanted, "data_vars", ())]:
            assert found[name].dtype == wanted[name].dtype
    elif isinstance(wanted, pd.DataFrame):
        pd.testing.assert_frame_equal(found, wanted, check_exact=True)
        assert_same(found.attrs, wanted.attrs)
    elif isinstance(wanted, pd.Series):
        pd.testing.assert_series_equal(found, wanted, check_exact=True)
    elif isinstance(wanted, np.ndarray | np.generic | float):
        np.testing.assert_array_equal(found, wanted, strict=True)
    elif isinstance(wanted, lk.PointPattern):
        assert_same(*([p.xy, p.window, p.marks] for p in (found, wanted)))
    elif isinstance(wanted, dict):
        assert_same(list(found.items()), list(wanted.items()))
    elif isinstance(wanted, list | tuple):
        for pair in zip(found, wanted, strict=True):
            assert_same(*pair)
    elif dataclasses.is_dataclass(wanted) and not inspect.isclass(wanted):
        for field in dataclasses.fields(wanted):
            assert_same(getattr(found, field.name), getattr(wanted, field.name))
    elif type(wanted).__module__.startswith("lecturekit.") and not inspect.isclass(wanted):
        assert_same(vars(found), {key: vars(wanted)[key] for key in vars(found)})
    else:
        assert found == wanted
