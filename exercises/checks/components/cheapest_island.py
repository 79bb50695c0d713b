from lecturekit.course import tutor


def check(answer, rng):
    for _ in range(4):
        beta, gamma = round(rng.uniform(0.3, 0.7), 2), int(rng.integers(10, 60))
        right = (gamma / (4 * beta)) ** (1 / 3)
        value = tutor.number(answer(beta, gamma))
        mistakes = {
            "The island's coast adds to the light component's perimeter too.": right * 2 ** (1 / 3),
            "The fine is gamma over the area, not over the side.": (gamma / (8 * beta)) ** 0.5,
            "The derivative of 1 / k^2 has a factor 2.": right / 2 ** (1 / 3),
            "That is the area. Return the side.": right**2,
        }
        problem = f"For beta = {beta} and gamma = {gamma} you give {value:.3f}, which is not right."
        tutor.compare(value, right, mistakes, problem)
