from lecturekit.course import tutor


def check(answer, rng):
    hints = {
        "a": "That is where Y is uncertain. What does an error of 1 in Y do to a small exp(Y)?",
        "c": "The edge has fewer neighbors, but what does exp do to an error where Y is high?",
        "d": "The prior is the same everywhere, but the points are not.",
    }
    tutor.choice(answer, "b", hints)
