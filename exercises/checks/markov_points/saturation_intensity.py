import numpy as np

from lecturekit.course import tutor


def exponent(xy, radius, cap):
    return sum(min(cap, (np.hypot(*(xy - point).T) <= radius).sum() - 1) for point in xy)


def check(answer, rng):
    cases = []
    for n in [*rng.integers(8, 25, 60), 1, 0]:
        u, xy, c = rng.uniform(0.2, 0.8, 2), rng.random((n, 2)), int(rng.integers(1, 4))
        beta, gamma = int(rng.integers(20, 60)), round(rng.uniform(1.2, 1.8), 2)
        radius = round(rng.uniform(0.17, 0.23), 2)
        near = (np.hypot(*(xy - u).T) <= radius).sum()
        gains = [
            exponent(np.vstack([xy, u]), radius, cap) - exponent(xy, radius, cap)
            for cap in (c, c - 1)
        ]
        value = tutor.number(answer(u.copy(), xy.copy(), beta, gamma, radius, c))
        powers = [gains[0], min(c, near), 2 * near, gains[1] + 1]
        cases.append([value / beta, *(gamma**power for power in powers), 1 / beta])
    values, right, own, unsaturated, with_self, per_beta = np.transpose(cases)
    mistakes = {
        "You have the new point's own term. Do the terms of its neighbors change too?": own,
        "No point may count more than c neighbors.": unsaturated,
        "A point is not its own neighbor, though its distance to itself is 0.": with_self,
        "One more point also brings a factor beta.": right * per_beta,
    }
    wrong = (~np.isclose(values, right, rtol=1e-6)).sum()
    problem = f"For {wrong} of {len(cases)} patterns, yours is not the ratio of the two densities."
    tutor.compare(values, right, mistakes, problem)
