from lecturekit.course import tutor


def check(answer, rng):
    for _ in range(6):
        m, q = int(rng.integers(40, 90)), round(rng.uniform(0.2, 0.45), 2)
        k = int(rng.integers(2, m // 2))
        value, right = tutor.number(answer(k, m, q)), k / (m - k) * (1 - q) / q
        mistakes = {
            "That is the Poisson approximation. The normalizing constant depends on gamma too.": (
                k / (m * q)
            ),
            "That estimates the probability of a close pair. Now solve for gamma.": k / m,
            "The weight 1 applies outside the disc only, on a share 1 - q.": k / (m - k) / q,
            "That is 1 / gamma. Few close pairs should give a small gamma.": 1 / right,
        }
        problem = f"For k = {k}, m = {m} and q = {q} you give {value:.4f}, which is not right."
        tutor.compare(value, right, mistakes, problem)
