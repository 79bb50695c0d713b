"""Replay the student's additions; each must be a best one, so ties may go either way."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from lecturekit.course import tutor

SHAPE, ROUNDING = (12, 15), 1e-8
VARIANTS = {
    "Do you charge log_gamma for overlaps?": {"reach": -1},
    "Two squares share a pixel if their centers are up to two rows and columns apart.": {
        "reach": 1
    },
    "A square pays for each square that it overlaps, not just once.": {"most": 1},
    "Covered pixels must not vote again.": {"strike": False},
    "Do you return (column, row) in place of (row, column)?": {"turned": True},
}


def fault(found, votes, log_beta, log_gamma, reach=2, most=np.inf, strike=True, turned=False):
    """What is first wrong with these additions, or an empty string."""
    free, overlaps, (rows, columns) = votes.copy(), np.zeros(SHAPE), np.indices(SHAPE)
    for step, center in enumerate([*(found[:, ::-1] if turned else found).tolist(), None], 1):
        gain = sliding_window_view(np.pad(free, 1), (3, 3)).sum(axis=(2, 3))
        gain += log_beta + log_gamma * np.minimum(overlaps, most)
        if center is None:
            break
        row, column = center
        if not (0 <= row < SHAPE[0] and 0 <= column < SHAPE[1]):
            return f"Your square {step}, at {row, column}, is not centered in the image."
        if gain[row, column] < -ROUNDING:
            return f"Your square {step} lowers the log posterior by {-gain[row, column]:.2f}."
        if gain[row, column] < gain.max() - ROUNDING:
            return f"Your square {step} gains {gain[row, column]:.2f}, the best {gain.max():.2f}."
        distance = np.maximum(abs(rows - row), abs(columns - column))
        free[(distance <= 1) & strike] = 0
        overlaps += distance <= reach
    return f"You stop while a square would gain {gain.max():.2f}." if gain.max() > ROUNDING else ""


def check(answer, rng):
    for mean in (0.7, 0.7, 0.5, 0.3, 0, -5):
        votes, prior = rng.normal(mean, 1, SHAPE), np.round(rng.uniform(-2, -1, 2), 2).tolist()
        result = answer(votes.copy(), *prior)
        if hasattr(result, "__len__") and len(result) == 0:
            result = np.empty((0, 2))
        found = tutor.array(result, (None, 2), "Your list of centers")
        assert (found == found.round()).all(), "Rows and columns should be whole numbers."
        found = found.astype(int)
        if problem := fault(found, votes, *prior):
            hints = [h for h, rule in VARIANTS.items() if not fault(found, votes, *prior, **rule)]
            raise AssertionError(" ".join([problem, *hints[:1]]))
