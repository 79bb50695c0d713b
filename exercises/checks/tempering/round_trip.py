from lecturekit.course import tutor


def check(answer, rng):
    for levels in (int(rng.integers(5, 12)), 2, 3, 20):
        rate = round(rng.uniform(0.2, 0.45), 2)
        right = 2 * levels * (levels - 1) / rate
        value = tutor.number(answer(levels, rate))
        mistakes = {
            "That is half. Did you count the way back, and the coin that picks a direction?": right
            / 2,
            "The chain can also step backward, so later levels take longer.": 4
            * (levels - 1)
            / rate,
            "At an end, half of the proposals are refused.": 2 * (levels - 1) ** 2 / rate,
            "A refused proposal takes a step too: where is the rate?": right * rate,
        }
        problem = f"For {levels} levels and rate {rate} you give {value:.1f}, which is not right."
        tutor.compare(value, right, mistakes, problem)
