from lecturekit.course import tutor


def check(answer, rng):
    for n in (int(rng.integers(5, 12)), int(rng.integers(12, 50)), 3, 2):
        value = tutor.number(answer(n))
        mistakes = {
            "In the variance of a sum, each pair's covariance appears twice.": -2 / (n - 1),
            "Each value has n - 1 partners, not n.": -1 / n,
            "Check the sign: independent values already have c = 0.": 1 / (n - 1),
            "Two values can be opposites, but can three all be each other's opposite?": -1,
        }
        problem = f"For n = {n} you give {value:.4f}, which is not right."
        tutor.compare(value, -1 / (n - 1), mistakes, problem)
