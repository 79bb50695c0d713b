import numpy as np

from lecturekit.course import tutor


def check(answer, rng):
    for share in (0.8, 0.65, 0.3):
        pairs = int(rng.integers(40, 200))
        equal = round(share * pairs)
        beta, stderr = tutor.array(answer(equal, pairs), (2,), "The estimate with its error")
        right = np.log(equal / (pairs - equal)) / 2
        information = pairs / np.cosh(right) ** 2
        case = f"For {equal} equal pairs among {pairs}"
        mistakes = {
            "The agreement is the number of equal pairs less the number of unequal ones.": (
                np.arctanh(equal / pairs)
            ),
            "The odds of an equal pair are exp(2 beta): check your factor 2.": 2 * right,
            "That is tanh(beta). Now solve for beta.": np.tanh(right),
        }
        tutor.compare(beta, right, mistakes, f"{case}, your estimate {beta:.4f} is not right.")
        mistakes = {
            "That is its variance. Take the square root.": 1 / information,
            "That is the error at beta = 0. Take the information at the estimate.": pairs**-0.5,
            "That is the error from one pair. The information adds up over the pairs.": (
                np.cosh(right)
            ),
            "That is the spread of the agreement. More information means a smaller error.": (
                information**0.5
            ),
        }
        problem = f"{case}, your estimate is right, but its standard error is not {stderr:.4f}."
        tutor.compare(stderr, information**-0.5, mistakes, problem)
