import numpy as np

from lecturekit.course import tutor

SITES = 20_000


def check(answer, rng):
    shape, rate = rng.uniform(0.6, 0.9), rng.uniform(1.8, 2.2)
    counts, exposure = np.repeat([3, 0], SITES), np.repeat([0.9, 0.3], SITES)
    masses = tutor.array(answer(counts, exposure, shape, rate, rng), counts.shape).reshape(2, -1)
    a, b = shape + np.array([3, 0]), rate + np.array([0.9, 0.3])
    found, limit = masses.mean(axis=1), tutor.STANDARD_ERRORS / SITES**0.5
    problem = f"With 3 and 0 points your masses average {found.round(2)}, not {(a / b).round(2)}."
    assert found[0] < 2 * a[0] / b[0], f"{problem} NumPy takes a scale, not a rate."
    mistakes = {"The exposure adds to the rate.": a / rate, "Use the counts.": shape / b}
    tutor.compare(found, a / b, mistakes, problem, tolerance=limit * a**0.5 / b)
    gap = np.abs(masses.var(axis=1) * b**2 / a - 1)
    assert (gap < 1.2 * limit * np.sqrt(2 + 6 / a)).all(), (  # 1.2, as a variance is skewed
        "The means are right, but not the spread. Draw each mass from its own gamma law."
    )
