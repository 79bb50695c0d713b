import numpy as np

from lecturekit.course import tutor


def tally(r):
    ones = np.argwhere(r[1:-1, 1:-1])
    return np.bincount([9 - r[i : i + 3, j : j + 3].sum() for i, j in ones], minlength=9)


def check(answer, rng):
    for rate in (0.2, 0.5, 0.9):
        r = (rng.random((20, 24)) < rate).astype(int)
        counts, padded = tally(r), tally(np.pad(r, 1))
        framed = tally(np.pad(r, 1, constant_values=1))
        right = counts / counts.sum()
        value = tutor.array(answer(r.copy()), (9,), "Your result, with a share for each k,")
        mistakes = {
            "You count the neighbors that are 1. Count the zeros.": right[::-1],
            "These are counts. Divide by the number of ones that you looked at.": counts,
            "Divide by the number of ones away from the edge, not by all of them.": (
                counts / r.sum()
            ),
            "Pixels on the edge should serve only as neighbors.": padded / padded.sum(),
            "Do not count the ones on the edge: they have fewer than eight neighbors.": (
                framed / framed.sum()
            ),
        }
        problem = f"You give {value.round(2)}, but the shares are {right.round(2)}."
        tutor.compare(value, right, mistakes, problem)
