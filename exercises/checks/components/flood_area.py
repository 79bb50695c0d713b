import numpy as np
from scipy import ndimage

from lecturekit.course import tutor


def area(x, i, j, structure):
    labels = ndimage.label(x == x[i, j], structure)[0]
    return np.sum(labels == labels[i, j])


def check(answer, rng):
    cases = [(np.eye(4, dtype=int), 1, 1), (np.array([[1, 0, 1], [1, 0, 1]]), 0, 0)]
    cases += [(rng.integers(3, size=(7, 9)), *rng.integers((7, 9)).tolist()) for _ in range(20)]
    for x, i, j in cases:
        right, value = area(x, i, j, np.ones((3, 3))), tutor.number(answer(x.copy(), i, j))
        mistakes = {
            "Pixels connect through their corners too.": area(x, i, j, None),
            "Count the first pixel too.": right - 1,
            "You reach pixels that are not connected. Does an index of -1 wrap around?": (
                max(value, right + 1)
            ),
        }
        problem = f"At ({i}, {j}) you give {value:g}, not {right}, for\n{x}\n"
        tutor.compare(value, right, mistakes, problem)
