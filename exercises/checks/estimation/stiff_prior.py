from lecturekit.course import tutor


def check(answer, rng):
    hints = {
        "a": "Level, yes. But the random walk is tied down at one end: at what height?",
        "b": "The prior penalizes jumps, not bends. A rising line has a jump at every step.",
        "d": "That is the limit of a large variance. A small one makes every jump costly.",
    }
    tutor.choice(answer, "c", hints)
