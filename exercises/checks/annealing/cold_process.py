from lecturekit.course import tutor


def check(answer, rng):
    hints = {
        "a": "The scene does look frozen. But does the death rate depend on the temperature?",
        "c": "That is so for a constant birth rate. Here, how fast is a poor disc born?",
        "d": "A rate is huge only while a good disc is missing. What must happen first?",
    }
    tutor.choice(answer, "b", hints)
