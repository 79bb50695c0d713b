import numpy as np
from scipy.special import ndtr

from lecturekit.course import tutor


def check(answer, rng):
    for _ in range(5):
        m, contrast, sd = (int(v) for v in rng.integers((5, 20, 50), (20, 40, 70)))
        log_beta, d = round(rng.uniform(-1.5, -0.3), 2), contrast / sd
        mean, spread = -m * d**2 / 2, d * np.sqrt(m)
        value = tutor.number(answer(m, contrast, sd, log_beta))
        right = ndtr((mean + log_beta) / spread)
        mistakes = {
            "That is the chance that the object does not pay.": 1 - right,
            "You leave out the prior.": ndtr(mean / spread),
            "A negative log_beta should make an alarm rarer: check its sign.": (
                ndtr((mean - log_beta) / spread)
            ),
            "On the background, the mean of a vote is negative, not 0.": ndtr(log_beta / spread),
            "Variances add up, and standard deviations do not.": ndtr((mean + log_beta) / (d * m)),
            "The background lies half the contrast below the midpoint of the levels.": (
                ndtr((2 * mean + log_beta) / spread)
            ),
        }
        problem = f"false_alarm({m}, {contrast}, {sd}, {log_beta}) gives {value:.4g}: not right."
        tutor.compare(value, right, mistakes, problem)
