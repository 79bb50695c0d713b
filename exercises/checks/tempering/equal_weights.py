from lecturekit.course import tutor


def check(answer, rng):
    hints = {
        "a": "A level's share is its weight times its constant Z. Are the constants equal?",
        "b": "Every level has the same images. How does exp(beta * agreement) change with beta?",
        "d": "The variance of the agreement peaks there, but the shares follow Z. Does Z peak?",
    }
    tutor.choice(answer, "c", hints)
