from lecturekit.course import tutor


def check(answer, rng):
    for _ in range(4):
        m, w = round(rng.uniform(2, 9), 1), round(rng.uniform(0.2, 1.2), 2)
        value, right = tutor.number(answer(m, w)), m / (4 + 8 * w) ** 0.5
        mistakes = {
            "Those are the odds under the hierarchical prior.": m / 2,
            "The Poisson probabilities hold a factorial.": 2 * right,
            "A normal integral has the square root of the determinant.": m / (2 + 4 * w),
            "The determinant has terms off the diagonal too.": m / (2 + 2 * w),
        }
        problem = f"For expected = {m} and w = {w} you give {value:.4f}, which is not right."
        tutor.compare(value, right, mistakes, problem)
