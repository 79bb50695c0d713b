from lecturekit.course import tutor


def check(answer, rng):
    hints = {
        "a": "The nugget's share is as before. Double both sides of Σ w = c: what is w?",
        "b": "The data do not enter the kriging variance. What does?",
        "d": "Is the model's sill a variance or a standard deviation?",
    }
    tutor.choice(answer, "c", hints)
