"""Reading files, beside pandas."""

import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import lecturekit as lk
from benchmarks.measure import Ratio, in_turns

SQUARE = lk.Window.rectangle((0, 1000), (0, 1000))
COUNT = 1_000_000


def _read(work: str, **marks: Any) -> Ratio:
    x, y = SQUARE.sample(COUNT, rng=1).round(4).T
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "points.csv"
        pd.DataFrame({"x": x, "y": y, **marks}).to_csv(path, index=False)
        (ours, found), (theirs, expected) = in_turns(
            lambda: lk.read_points(path, SQUARE), lambda: pd.read_csv(path), rounds=3
        )
    pd.testing.assert_frame_equal(found.to_pandas(), expected)
    return Ratio(work, "pandas.read_csv", ours, theirs, 0.5)


def csv_million() -> Ratio:
    return _read("A CSV of 1,000,000 points")


def csv_million_quoted() -> Ratio:
    labels = [f"tree {k}, plot {k % 50}" for k in range(COUNT)]
    return _read("The same with a quoted label for each", label=labels)


def csv_million_gaps() -> Ratio:
    heights = np.random.default_rng(2).uniform(0, 30, COUNT).round(1)
    return _read("The same with gaps in a mark", height=np.where(heights < 3, np.nan, heights))


ROWS: list[Callable[[], object]] = [csv_million, csv_million_quoted, csv_million_gaps]
