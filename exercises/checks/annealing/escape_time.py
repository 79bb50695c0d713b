import numpy as np

from lecturekit.course import tutor


def check(answer, rng):
    for low in (0.5, 0.6, 1.3, 2):
        side, trap, t = np.round(rng.uniform(0, 0.3, 3) + np.array([1, 2, low]), 2).tolist()
        a, b = np.exp(side / t), np.exp(trap / t)
        value = tutor.number(answer(side, trap, t))
        mistakes = {
            "You leave out the time spent in the empty scene.": (2 * a + b) / (2 * a),
            "There are two ways out, A and C.": (1 + a + b) / a,
            "That is only the leading term in the cold.": b / (2 * a),
            "The birth rates depend on the temperature.": (
                1 + (1 + np.exp(trap)) / (2 * np.exp(side))
            ),
        }
        problem = f"escape_time({side}, {trap}, {t}) gives {value:.4f}, which is not right."
        tutor.compare(value, (1 + 2 * a + b) / (2 * a), mistakes, problem)
