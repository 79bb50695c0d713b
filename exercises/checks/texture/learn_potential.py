"""The responses are independent here, so the expected histogram of any potential is known.

One simulated share has a standard error of at most 0.5 / sqrt(20,000) = 0.0035. The limit of 0.02
is over five of them, so even an answer that rests on a single simulation passes.
"""

import numpy as np

from lecturekit.course import tutor

RESPONSES, CALLS, LIMIT = 20_000, 5000, 0.02


def trial(answer, levels, rng):
    r = np.arange(1 - levels, levels)
    ways, calls = levels - np.abs(r), 0

    def expected(potential):
        odds = ways * np.exp(potential.min() - potential)
        return odds / odds.sum()

    def simulate(potential):
        nonlocal calls
        calls += 1
        assert calls <= CALLS, f"You call simulate more than {CALLS:,} times."
        prices = tutor.array(potential, r.shape, "The potential that you simulate")
        return rng.multinomial(RESPONSES, expected(prices)) / RESPONSES

    target = expected(rng.uniform(0.7, 1.1) * (r != 0) + rng.uniform(-0.2, 0.2, len(r)))
    found = expected(tutor.array(answer(target.copy(), simulate), r.shape, "Your potential"))
    gap, first = np.abs(found - target).max(), np.abs(expected(0.0 * r) - target).max()
    if np.allclose(found, expected(-np.log(target))):
        hint = (
            "Minus the log of the target would do only if all responses were equally easy to make."
        )
    elif gap > 1.01 * first:
        hint = "That is worse than no potential. Check the sign of your steps, and then their size."
    else:
        hint = "Take more steps, or larger ones, and average the later potentials."
    assert gap <= LIMIT, (
        f"Your potential gives the shares {found.round(2)}, not {target.round(2)}. {hint}"
    )


def check(answer, rng):
    for levels in (3, 4):
        trial(answer, levels, rng)
