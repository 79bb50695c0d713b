"""A program written against a release works in every later one."""

import json

import pytest

from tests.interface.snapshot import RECORD, breaks, interface


def test_nothing_released_is_broken():
    assert list(breaks(json.loads(RECORD.read_text()), interface())) == []


def test_nothing_is_public_by_accident():
    hint = "If it is meant to be public for good, run: python -m tests.interface.snapshot"
    assert interface() == json.loads(RECORD.read_text()), hint


@pytest.mark.parametrize(
    ("new", "is_broken"),
    [
        (["a", "b=1", "c=2", "*", "z=0", "k=3"], False),
        (["a", "b=1", "k=3"], False),
        (["a", "c=2", "b=1", "*", "k=3"], True),
        (["a", "*", "b=1", "k=3"], True),
        (["a", "b=2", "*", "k=3"], True),
        (["a", "b=1", "*", "k=3", "needed"], True),
        (["first", "b=1", "*", "k=3"], True),
        (["a", "b=1"], True),
        (None, True),
    ],
)
def test_what_counts_as_a_break(new, is_broken):
    assert bool(list(breaks({"f": ["a", "b=1", "*", "k=3"]}, {"f": new}))) == is_broken


def test_a_lost_name_is_a_break():
    assert list(breaks({"f": None}, {})) == ["f is gone"]
