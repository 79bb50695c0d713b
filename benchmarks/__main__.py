"""Run the rows whose names contain one of the arguments, or all. Answers that differ are errors."""

import sys
from collections.abc import Callable

from benchmarks import (
    course,
    cox,
    files,
    geostatistics,
    gibbs,
    lattices,
    objects,
    points,
    priors,
    restoration,
    scale,
)
from benchmarks.measure import Missing

subjects = [
    points,
    lattices,
    restoration,
    geostatistics,
    gibbs,
    cox,
    objects,
    priors,
    files,
    scale,
    course,
]
rows: list[Callable[[], object]] = [row for subject in subjects for row in subject.ROWS]
for row in rows:
    if not sys.argv[1:] or any(word in row.__name__ for word in sys.argv[1:]):
        try:
            print(row(), flush=True)
        except Missing as missing:
            print(f"{row.__name__}: skipped; it needs: {missing}", flush=True)
