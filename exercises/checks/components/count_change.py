import numpy as np
from scipy import ndimage

from lecturekit.course import tutor


def change(x, i, j, structure):
    new = x.copy()
    new[i, j] = 1 - x[i, j]
    return ndimage.label(new, structure)[1] - ndimage.label(x, structure)[1]


def check(answer, rng):
    ring, corners = np.pad(np.zeros((3, 3), int), 1, constant_values=1), np.ones((3, 3))
    cases = [(np.eye(5, dtype=int), 2, 2), (ring, 2, 2), (ring, 0, 2)]
    for _ in range(60):
        cases.append(((rng.random((6, 8)) < 0.35).astype(int), *rng.integers((6, 8)).tolist()))
    for x, i, j in cases:
        right, value = change(x, i, j, corners), tutor.number(answer(x.copy(), i, j))
        block = np.pad(x, 1)[i : i + 3, j : j + 3]
        mistakes = {
            "Neighbors that look separate may meet farther away.": change(block, 1, 1, corners),
            "Check the sign: the count after the flip, less the count before.": -right,
            "Pixels connect through their corners too.": change(x, i, j, None),
        }
        problem = f"At ({i}, {j}) you give {value:g}, not {right}, for\n{x}\n"
        tutor.compare(value, right, mistakes, problem)
