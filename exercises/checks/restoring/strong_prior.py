from lecturekit.course import tutor


def check(answer, rng):
    hints = {
        "a": "ICM changes one pixel at a time. Would a pixel on a straight edge gain by changing?",
        "b": "Which of the two is sure to find the most probable image, and what is that image?",
        "d": "Each unequal pair costs 100. Can any patch pay for its boundary in the exact MAP?",
    }
    tutor.choice(answer, "c", hints)
