import numpy as np
from scipy.special import softmax

from lecturekit.course import tutor


def check(answer, rng):
    for level, t in ((0, 2.0), (0, 0.4), (3000, 1.0), (-3000, 0.5), (600, 0.01)):
        heights = level + rng.normal(0, 2, 6)
        with np.errstate(all="ignore"):
            result = answer(heights.copy(), t)
        assert not (level and np.isnan(np.asarray(result, dtype=float)).any()), (
            f"For log posteriors near {level} you return NaN, as the weights overflow or vanish. "
            "What can you subtract from all of them without changing the law?"
        )
        mistakes = {
            "Divide by the temperature; do not multiply.": softmax(heights * t),
            "The temperature has no effect on your result.": softmax(heights),
            "A higher log posterior should be more probable.": softmax(-heights / t),
            "Your weights do not add up to 1.": np.exp((heights - heights.max()) / t),
        }
        problem = f"At the temperature {t}, your probabilities are not right."
        tutor.compare(tutor.array(result, (6,)), softmax(heights / t), mistakes, problem)
