from lecturekit.course import tutor


def check(answer, rng):
    hints = {
        "a": "A small disc inside a large one covers 49 bright pixels. How do they vote?",
        "b": "What would a second disc earn from the bright pixels left, and what would it pay?",
        "d": "With so little noise, how does a pixel of the background vote?",
    }
    tutor.choice(answer, "c", hints)
