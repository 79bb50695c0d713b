import numpy as np

from lecturekit.course import tutor


def check(answer, rng):
    for n in (40, 60, 80):
        sides, r = rng.uniform((3, 1.5), (4, 2)), round(rng.uniform(0.4, 0.7), 2)
        xy, area = rng.random((n, 2)) * sides, sides.prod()
        intensity = 3 + 4 * xy[:, 0] + xy[:, 1]
        i, j = np.nonzero((np.linalg.norm(xy[:, None] - xy, axis=2) <= r) & ~np.eye(n, dtype=bool))
        edge = area / (sides - np.abs(xy[i] - xy[j])).prod(axis=1)
        weights = 1 / (area * intensity[i] * intensity[j])
        right = edge @ weights
        value = tutor.number(answer(xy.copy(), intensity.copy(), r, sides.copy()))
        mistakes = {
            "It is half the right value: each pair counts in both orders.": right / 2,
            "You pair each point with itself.": right + np.sum(intensity**-2) / area,
            "You leave out the edge weights.": weights.sum(),
            "Divide the sum by the window's area.": right * area,
            "Divide by the intensities at both points, not by one of them squared.": (
                edge @ intensity[i] ** -2 / area
            ),
            "A pair needs two intensities, and you divide by one.": (
                edge @ intensity[i] ** -1 / area
            ),
        }
        problem = f"For {n} points and r = {r} you give {value:.5g}, not {right:.5g}."
        tutor.compare(value, right, mistakes, problem)
