from lecturekit.course import tutor


def check(answer, rng):
    hints = {
        "a": "Does a map of the damaged seedlings tell you where the healthy ones are?",
        "c": "Each seedling tossed its own coin. Which hypothesis says exactly that?",
        "d": "Shuffling leaves the clusters where they are. Would a shuffle look unlike the data?",
    }
    tutor.choice(answer, "b", hints)
