from lecturekit.course import tutor


def check(answer, rng):
    hints = {
        "a": "Clouds are smooth in every direction. Does any term compare two rows?",
        "c": "The filter compares a pixel with the one to its right. Which pixels become alike?",
        "d": "Make one whole row black and the next one white. What does that cost?",
    }
    tutor.choice(answer, "b", hints)
