"""Each public call refuses a spoiled argument in our own words, or gives a sound result."""

import importlib
import inspect
import pkgutil

import matplotlib as mpl
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import lecturekit as lk
from tests.bad_input.table import CALLS, EFFORTS, LEFT_ALONE, SAME_ARRAYS, fault

# Files, widgets and the course have tests of their own.
ELSEWHERE = {"io", "widgets", "course"}
# What a user subclasses, and the formulas that she then writes: the library calls these, with
# input that it has checked.
BASES = {"Chain", "Kernel", "Noise", "Covariance", "MarkovProcess"}
BASES |= {"DiscreteField", "ContinuousField"}
FORMULAS = {"correlation", "log_interaction", "log_weight", "draw"}


def public_callables():
    packages = [found.name for found in pkgutil.iter_modules(lk.__path__) if found.ispkg]
    modules = [importlib.import_module(f"lecturekit.{p}") for p in packages if p not in ELSEWHERE]
    for module in [lk, *modules]:
        for name in getattr(module, "__all__", ()):
            value = getattr(module, name)
            if not callable(value) or value.__module__.split(".")[1] in ELSEWHERE:
                continue
            if name not in BASES:
                yield f"{module.__name__}.{name}", value
            if inspect.isclass(value) and name != "Chain":
                for word, method in inspect.getmembers(value, callable):
                    ours = str(getattr(method, "__module__", "")).startswith("lecturekit")
                    if ours and (word[0] != "_" or word == "__call__") and word not in FORMULAS:
                        yield f"{module.__name__}.{name}.{word}", method


def test_every_public_name_has_a_valid_call():
    def plain(function):
        return getattr(function, "__func__", function)

    called = {plain(call.function) for call in CALLS}
    called.add(lk.mcmc.RandomWalk.__call__)  # by the use that follows its constructor
    assert [name for name, value in public_callables() if plain(value) not in called] == []


@pytest.fixture(autouse=True, scope="module")
def keep_style():
    with mpl.rc_context():
        yield


@pytest.mark.parametrize("call", CALLS, ids=str)
def test_one_spoiled_argument_at_a_time(call):
    call.run()
    faults = {}
    for (name, way), value in call.cases.items():
        try:
            faults[name, way] = fault(call, name, way, value)
        except Exception as error:
            error.add_note(f"{name}: {way}")
            raise
    assert {case: found for case, found in faults.items() if found} == {}


def arguments_like(test):
    return [
        (call, name, valid)
        for call in CALLS
        for name, valid in call.arguments().items()
        if test(valid) and name not in EFFORTS | LEFT_ALONE
    ]


ARRAYS = arguments_like(lambda valid: isinstance(valid, np.ndarray))
FLOATS = arguments_like(lambda valid: isinstance(valid, float))


@settings(max_examples=150)
@given(st.sampled_from(ARRAYS), st.lists(st.sampled_from(list(SAME_ARRAYS)), min_size=2))
def test_any_blend_of_layouts_and_types_gives_the_same_result(argument, ways):
    call, name, value = argument
    for way in ways:
        value = SAME_ARRAYS[way](value)
    assert fault(call, name, ways[-1], value) is None


@settings(max_examples=150)
@given(st.sampled_from(ARRAYS), st.lists(st.integers(0, 4), max_size=3))
def test_any_shape(argument, shape):
    call, name, valid = argument
    assert fault(call, name, "shape", np.resize(valid, shape)) is None


@settings(max_examples=150)
@given(st.sampled_from(ARRAYS), st.integers(0), st.sampled_from([np.nan, np.inf, -np.inf]))
def test_a_missing_value_anywhere(argument, place, missing):
    call, name, valid = argument
    value = valid.copy()
    value.flat[place % value.size] = missing
    assert fault(call, name, "one NaN" if np.isnan(missing) else "one infinity", value) is None


@settings(max_examples=150)
@given(st.sampled_from(FLOATS), st.floats(-3, 3, width=16))
def test_any_number(argument, value):
    call, name, _ = argument
    assert fault(call, name, "number", value) is None
