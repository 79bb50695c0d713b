import numpy as np

from lecturekit.course import tutor


def check(answer, rng):
    for levels in ((2, 7), (9, 4)):
        low, high = np.round(levels + rng.random(2), 1).tolist()
        counts = rng.poisson(5, (4, 6))
        value = tutor.array(answer(counts.copy(), low, high), counts.shape)
        right = counts * np.log(high / low) - (high - low)
        mistakes = {
            "The sign is wrong: a positive vote speaks for an object.": -right,
            "The factor exp(-mean) differs between the levels, so it does not cancel.": (
                counts * np.log(high / low)
            ),
            "That is the ratio itself. A vote is its logarithm.": np.exp(right),
            "That is the evidence h. A vote is the whole log ratio, twice as much.": right / 2,
        }
        problem = (
            f"With background {low} and foreground {high}, your votes are not right: for example, "
            f"a count of {counts[0, 0]} should get {right[0, 0]:.3f}, and gets {value[0, 0]:.3f}."
        )
        tutor.compare(value, right, mistakes, problem)
