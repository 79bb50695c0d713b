from lecturekit.course import tutor


def check(answer, rng):
    hints = {
        "a": "Does the determinant depend on sd?",
        "c": "The fee is a factor for each cell. It does not remove a fixed number of them.",
        "d": "That is the count under the hierarchical prior.",
    }
    tutor.choice(answer, "b", hints)
