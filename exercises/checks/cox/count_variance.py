import numpy as np

from lecturekit.course import tutor


def check(answer, rng):
    for _ in range(4):
        mean, variance, area = rng.uniform([0.2, 0.3, 1.5], [1, 1.8, 3]).round(2)
        m, excess = area * np.exp(mean + variance / 2), np.expm1(variance)
        median = area * np.exp(mean)
        value = tutor.number(answer(mean, variance, area))
        mistakes = {
            "That is the variance of the conditional mean. Add the Poisson noise.": m**2 * excess,
            "That is the Poisson noise alone. The conditional mean varies too.": m,
            "The mean of exp(Y) is more than exp(mean).": median + median**2 * excess,
            "That is the mean of N squared. Subtract the squared mean.": m + m**2 * (excess + 1),
        }
        problem = f"For mean {mean}, variance {variance} and area {area}, {value:.2f} is not right."
        tutor.compare(value, m + m**2 * excess, mistakes, problem)
