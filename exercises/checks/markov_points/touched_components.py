import numpy as np

from lecturekit.course import tutor


def touched(u, xy, reach):
    """Spread the lowest label through each component."""
    touching, labels = np.linalg.norm(xy[:, None] - xy, axis=2) <= reach, np.arange(len(xy))
    for _ in xy:
        labels = np.where(touching, labels, len(xy)).min(axis=1)
    return len(set(labels[np.hypot(*(xy - u).T) <= reach]))


def check(answer, rng):
    # A horseshoe of discs, whose two ends are linked only the long way around.
    angles = np.linspace(0.3, 2 * np.pi - 0.3, 20)
    cases = [(np.array([1.0, 0.0]), np.c_[np.cos(angles), np.sin(angles)], 0.2)]
    for n in [*rng.integers(15, 40, 60), 1, 0]:
        cases.append((rng.uniform(0.2, 0.8, 2), rng.random((n, 2)), rng.uniform(0.06, 0.1)))
    values = np.array([tutor.number(answer(u.copy(), xy.copy(), r)) for u, xy, r in cases])
    right = np.array([touched(u, xy, 2 * r) for u, xy, r in cases])
    near = [(u, xy[np.hypot(*(xy - u).T) <= 2 * r], r) for u, xy, r in cases]
    mistakes = {
        "You count discs. Several may belong to one component.": [len(xy) for _, xy, _ in near],
        "Two discs touch when their centers are within twice the radius.": [
            touched(u, xy, r) for u, xy, r in cases
        ],
        "Two discs near u may be linked by a detour through distant ones.": [
            touched(u, xy, 2 * r) for u, xy, r in near
        ],
        "Find the components before the new disc joins them into one.": np.minimum(right, 1),
    }
    problem = f"Your count is wrong for {(values != right).sum()} of {len(cases)} patterns."
    tutor.compare(values, right, mistakes, problem)
