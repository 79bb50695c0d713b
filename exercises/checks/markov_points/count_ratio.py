from lecturekit.course import tutor


def check(answer, rng):
    for n in (2, 4, 1, 0, int(rng.integers(5, 8))):
        beta, gamma = int(rng.integers(20, 60)), round(rng.uniform(0.6, 0.9), 2)
        area = round(rng.uniform(0.11, 0.19), 2)
        right = beta * area * gamma**n / (n + 1)
        value = tutor.number(answer(n, beta, gamma, area))
        mistakes = {
            "The Poisson probability of n points has a factorial in it.": right * (n + 1),
            "The Poisson probability of n points depends on the area.": right / area,
            "The new point forms a pair with each of the n others, not with itself.": right * gamma,
            "That is upside down: n + 1 belongs on top.": 1 / right,
        }
        problem = (
            f"For n = {n}, beta = {beta}, gamma = {gamma} and area = {area} you give {value:.4g}, "
            "which is not right."
        )
        tutor.compare(value, right, mistakes, problem)
