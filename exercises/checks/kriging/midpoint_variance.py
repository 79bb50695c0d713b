from lecturekit.course import tutor


def check(answer, rng):
    for _ in range(5):
        a, b = round(rng.uniform(0.3, 0.5), 2), round(rng.uniform(0.05, 0.25), 2)
        value = tutor.number(answer(a, b))
        right, multiplier = 1.5 - 2 * a + b / 2, a - (1 + b) / 2
        mistakes = {
            "That is simple kriging. With an unknown mean, the weights must add up to 1.": (
                1 - 2 * a**2 / (1 + b)
            ),
            "In ordinary kriging, 1 - w'c is not all: you leave out the multiplier.": 1 - a,
            "Check the sign of the Lagrange multiplier.": 1 - a + multiplier,
            "The two samples are correlated: b enters the variance of their average.": 1.5 - 2 * a,
            "The matrix Σ holds b twice, once on each side of its diagonal.": right - b / 4,
            "That is the standard deviation.": right**0.5,
        }
        problem = f"For a = {a} and b = {b} you give {value:.4f}, which is not right."
        tutor.compare(value, right, mistakes, problem)
