"""The law of the last scene, after a short and a longer run, against the matrix exponential."""

import numpy as np
from scipy.linalg import expm
from scipy.special import bdtr

from lecturekit.course import tutor

RUNS, TEMPERATURE, BITS = 1200, 0.5, np.array([1, 2, 4])
TAIL = 1e-6  # for 2 durations, 8 scenes and 2 tails: a false alarm in 30,000 checks at most


def rates(heights, temperature, k=1):
    i, j = np.indices((8, 8))
    logs = np.where(j > i, k, 1 - k) * (heights[j] - heights[i]) / temperature
    return np.where(np.isin(i ^ j, BITS), np.exp(logs), 0)


def law(matrix, duration):
    return expm(duration * (matrix - np.diag(matrix.sum(axis=1))))[0]


def fits(counts, p):
    return min(bdtr(counts, RUNS, p).min(), bdtr(RUNS - counts, RUNS, 1 - p).min()) > TAIL


def check(answer, rng):
    heights = np.array([0, 0.7, -0.5, 0.2, 0.3, -0.3, 0.3, 0.1]) + rng.uniform(-0.05, 0.05, 8)
    right = rates(heights, TEMPERATURE)
    totals = right.sum(axis=1, keepdims=True)

    def log_posterior(scene):
        return float(heights[np.asarray(scene, dtype=bool) @ BITS])

    for duration in (0.2, 1.0):
        results = [answer(log_posterior, 3, TEMPERATURE, duration, rng) for _ in range(RUNS)]
        scenes = np.array([tutor.array(each, (3,), "Your scene") for each in results])
        assert np.isin(scenes, (0, 1)).all(), "A scene should hold only True and False."
        counts, p = np.bincount(scenes.astype(int) @ BITS, minlength=8), law(right, duration)
        if fits(counts, p):
            continue
        mistakes = {
            "You make one more change after the time is up.": p @ (right / totals),
            "Do you leave out the temperature?": law(rates(heights, 1), duration),
            "rng.exponential takes the mean wait, not the rate.": law(right / totals**2, duration),
            "It is the death rate that should be constant.": (
                law(rates(heights, TEMPERATURE, k=0), duration)
            ),
        }
        hints = [hint for hint, wrong in mistakes.items() if fits(counts, wrong)]
        worst = np.abs(counts / RUNS - p).argmax()
        raise AssertionError(
            f"At time {duration}, {counts[worst] / RUNS:.0%} of your runs are in the scene "
            f"{(worst & BITS > 0).tolist()}, but {p[worst]:.0%} should be. "
            + (" ".join(hints) or "Check the rates, and the choice among the changes.")
        )
