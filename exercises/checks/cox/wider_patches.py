from lecturekit.course import tutor


def check(answer, rng):
    hints = {
        "a": "How many independent patches fit into the window at each scale?",
        "c": "The field is smoother, but is an average of fewer patches steadier?",
        "d": "The barren patches are larger too. Does the scale appear in the intensity?",
    }
    tutor.choice(answer, "b", hints)
