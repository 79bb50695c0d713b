from lecturekit.course import tutor


def check(answer, rng):
    hints = {
        "a": "That holds for a Poisson process. Would 400 discs of diameter 0.1 fit in the square?",
        "b": "Give each point a disc of diameter 0.1. How much area would 130 of them need?",
        "d": "The mean count is beta times the area still open to a new point. Is that area zero?",
    }
    tutor.choice(answer, "c", hints)
