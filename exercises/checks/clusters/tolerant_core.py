import numpy as np

from lecturekit.course import tutor


def check(answer, rng):
    for low in (100, 200, 400):
        proposed, d = int(rng.integers(low, 2 * low)), round(rng.uniform(0.04, 0.06), 3)
        disc = np.pi * d**2
        a = proposed * disc
        right, none = (2 - (2 + a) * np.exp(-a)) / disc, (1 - np.exp(-a)) / disc
        value = tutor.number(answer(proposed, d))
        mistakes = {
            "That is the chance that a point stays. Turn it into an intensity.": right / proposed,
            "That is kind 2. Add the points with exactly one older rival.": none,
            "You have the points with exactly one older rival. Add those with none.": right - none,
            "You count all rivals, but only the older ones matter.": proposed
            * (1 + a)
            * np.exp(-a),
            "You give every point the birth time 1/2. Average the chance over all times.": (
                proposed * (1 + a / 2) * np.exp(-a / 2)
            ),
        }
        problem = f"For proposed = {proposed} and d = {d} you give {value:.4g}, which is not right."
        tutor.compare(value, right, mistakes, problem)
