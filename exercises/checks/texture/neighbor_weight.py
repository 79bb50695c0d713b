from lecturekit.course import tutor


def check(answer, rng):
    for _ in range(4):
        a, b = round(rng.uniform(0.5, 2), 2), round(rng.uniform(0.1, 0.4), 2)
        value = tutor.number(answer(a, b))
        mistakes = {
            "Each filter covers a pixel in two positions: it enters four differences.": (
                a / (2 * a + b)
            ),
            "That is the weight of the neighbors' average, not of their sum.": 4 * a / (4 * a + b),
            "You leave out the potential of the pixel itself.": 1 / 4,
            "Check the factor 2 when you complete the square.": 2 * a / (4 * a + b),
        }
        problem = f"For a = {a} and b = {b} you give {value:.4f}, which is not right."
        tutor.compare(value, a / (4 * a + b), mistakes, problem)
