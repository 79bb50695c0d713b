import numpy as np

from lecturekit.course import tutor


def check(answer, rng):
    for n in (6, 15, 40):
        moments = 5 + np.cumsum(rng.exponential(1, n + 1))
        times, end, sojourns = moments[:-1], float(moments[-1]), np.diff(moments)
        counts = 50 + np.cumsum(rng.choice([-1, 1], n))
        value = tutor.number(answer(times.copy(), counts.copy(), end))
        right = np.average(counts, weights=sojourns)
        mistakes = {
            "That is the mean over events. Weight each count by how long it lasts.": counts.mean(),
            "The last count lasts until the end.": np.average(counts[:-1], weights=sojourns[:-1]),
            "A count holds after its event, and not before it.": (
                np.average(counts[1:], weights=sojourns[:-1])
            ),
            "The run does not start at time 0.": counts @ sojourns / end,
        }
        problem = f"For a run with {n} counts you give {value:.4f}, not {right:.4f}."
        tutor.compare(value, right, mistakes, problem)
