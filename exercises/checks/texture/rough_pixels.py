from itertools import groupby

import numpy as np

from lecturekit.course import tutor


def in_short_runs(image, length, colors=(False, True), wrap=True):
    total = 0
    for row in image:
        if wrap:  # begin at the start of a run
            row = np.roll(row, -np.argmax(row != np.roll(row, 1)))
        runs = [len(list(run)) for color, run in groupby(row) if color in colors]
        total += sum(run for run in runs if run < length)
    return total


def check(answer, rng):
    for length in (3, 2, 4, 5):
        image = np.cumsum(rng.random((40, 31)) < 0.3, axis=1) % 2 == 1
        value, right = tutor.number(answer(image.copy(), length)), in_short_runs(image, length)
        mistakes = {
            "You count the narrow capes only. Add the bays.": in_short_runs(image, length, [True]),
            "You count the narrow bays only. Add the capes.": in_short_runs(image, length, [False]),
            "Your bar points down. It should lie along a row.": in_short_runs(image.T, length),
            "On a torus, a bar can cross the sides.": in_short_runs(image, length, wrap=False),
            "You count the pixels that are not rough.": image.size - right,
        }
        problem = f"For a bar of {length} pixels you give {value:g}, not {right}."
        tutor.compare(value, right, mistakes, problem)
