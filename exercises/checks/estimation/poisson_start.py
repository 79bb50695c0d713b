import numpy as np

from lecturekit.course import tutor


def check(answer, rng):
    for steps in (3, 5, 8):
        n, side = int(rng.integers(40, 70)), round(rng.uniform(2, 9), 1)
        xy, widths = rng.uniform(0, side, (n, 2)), rng.uniform(1, 2, steps)
        radii = 0.4 * side * widths.cumsum() / widths.sum()
        offsets = (xy[:, None] - xy)[np.tril_indices(n, -1)]
        wrapped, plain = (
            (np.linalg.norm(d, axis=1)[:, None] <= radii).sum(axis=0)
            for d in (offsets - side * np.round(offsets / side), offsets)
        )
        discs = len(offsets) * np.pi * radii**2 / side**2
        counts, rings = np.diff(wrapped, prepend=0), np.diff(discs, prepend=0)
        right = counts / rings
        value = tutor.array(answer(xy.copy(), side, radii.copy()), (steps,))
        mistakes = {
            "It is twice the right value: do you count each pair from both of its ends?": 2 * right,
            "It is half the right value: there are n (n - 1) / 2 pairs.": right / 2,
            "Nearly: there are n (n - 1) / 2 pairs, not n² / 2.": right * (n - 1) / n,
            "You miss the pairs across the sides of the torus.": np.diff(plain, prepend=0) / rings,
            "A step is a ring, but you divide by the area of a whole disc.": counts / discs,
            "You count all pairs up to each radius. Count those in each ring.": wrapped / discs,
        }
        problem = f"For {n} points you give {value.round(3)}, not {right.round(3)}."
        tutor.compare(value, right, mistakes, problem)
