from lecturekit.course import tutor


def check(answer, rng):
    hints = {
        "a": "That image pays the least, but there are only two such. How many pay hardly more?",
        "b": "With beta = 0, what would a ragged border cost?",
        "d": "Nothing prefers a direction. How large are the components of coin tosses?",
    }
    tutor.choice(answer, "c", hints)
