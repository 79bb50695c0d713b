from lecturekit.course import tutor


def check(answer, rng):
    first = (round(rng.uniform(10, 20), 1), round(rng.uniform(0.5, 0.7), 2))
    beta, gamma = round(rng.uniform(30, 40), 1), round(rng.uniform(0.2, 0.3), 2)
    cases = [
        ((6, 3), (7, 1), gamma),
        ((5, 2), (5, 1), gamma),
        ((8, 1), (6, 2), gamma),
        ((6, 0), (8, 0), 0.0),
        ((9, 1), (8, 0), 0.0),
    ]
    for x, y, g in cases:
        points, pairs = (beta / first[0]) ** (x[0] - y[0]), (g / first[1]) ** (x[1] - y[1])
        ratio = points * pairs
        value = tutor.number(answer(x, y, first, (beta, g)))
        mistakes = {
            "A probability cannot exceed 1.": ratio,
            "Your ratio is upside down: the swapped patterns go on top.": 1 / max(ratio, 1),
            "You leave out beta, which matters when the counts differ.": min(1, pairs),
            "You leave out gamma.": min(1, points),
        }
        problem = (
            f"For x = {x} at {first} and y = {y} at {(beta, g)} you give {value:.4g}, "
            f"not {min(1, ratio):.4g}."
        )
        tutor.compare(value, min(1, ratio), mistakes, problem)
