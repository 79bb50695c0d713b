import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from lecturekit.course import tutor


def tally(votes, mask, edge="constant"):
    padded = np.pad(votes, [(side // 2,) * 2 for side in mask.shape], edge)
    return (sliding_window_view(padded, mask.shape) * mask).sum(axis=(2, 3))


def check(answer, rng):
    for shape in ((3, 3), (3, 5), (5, 3)):
        votes, covered = rng.normal(size=(9, 12)), rng.random((9, 12)) < 0.3
        mask = rng.random(shape) < 0.6
        mask[0, 0], mask[-1, -1] = True, False
        value = tutor.array(answer(votes.copy(), covered.copy(), mask.copy()), votes.shape)
        free = votes * ~covered
        mistakes = {
            "Pixels that are covered already must not vote again.": tally(votes, mask),
            "You count the covered pixels, and not the free ones.": tally(votes * covered, mask),
            "Your mask is turned by 180 degrees: do you convolve?": tally(free, mask[::-1, ::-1]),
            "You mirror the votes at the edge. There are none beyond it.": (
                tally(free, mask, "symmetric")
            ),
            "Your objects wrap around the edge.": tally(free, mask, "wrap"),
        }
        problem = f"For a mask of {shape[0]} x {shape[1]} pixels, your map is not right."
        tutor.compare(value, tally(free, mask), mistakes, problem)
