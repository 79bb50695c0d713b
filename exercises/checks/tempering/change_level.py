import numpy as np

from lecturekit.course import tutor

DRAWS, STEPS = 3000, 3


def step(answer, levels, densities, weights, rng):
    new = [answer(int(k), densities.copy(), weights.copy(), rng) for k in levels]
    assert all(k is not None for k in new), "Your level is None. Is a `return` missing?"
    new = tutor.array(new, levels.shape, "The list of your levels")
    assert np.isin(new, range(len(weights))).all(), (
        f"The levels are 0 to {len(weights) - 1}, but you return {np.unique(new)}. "
        "What happens at the ends?"
    )
    return new.astype(int)


def check(answer, rng):
    """Levels drawn from their law given the state must keep that law, and must move."""
    flat, uneven = np.full(4, 0.25), rng.permutation([0.1, 0.2, 0.3, 0.4])
    shifts = rng.permutation([0.0, 2, 4, 6])
    cases = [
        (flat, np.zeros(4), "All levels are alike here. Are your proposals symmetric at the ends?"),
        (uneven, np.zeros(4), "The weights are equal here. Is the new level on top of your ratio?"),
        (uneven, shifts, "Do you add the log weights to the log densities?"),
    ]
    for law, weights, hint in cases:
        levels = first = rng.choice(4, DRAWS, p=law)
        for _ in range(STEPS):
            levels = step(answer, levels, np.log(law) - weights, weights, rng)
        shares = np.bincount(levels, minlength=4) / DRAWS
        limit = tutor.STANDARD_ERRORS * np.sqrt(law * (1 - law) / DRAWS)
        assert (abs(shares - law) < limit).all(), (
            f"The levels should keep the shares {law}, but get {shares.round(2)}. {hint}"
        )
        assert all((levels[first == k] != k).any() for k in range(4)), (
            "There is a level that your chain never leaves. Do you return the accepted proposal?"
        )
    levels = step(answer, np.ones(200, int), np.array([0, 0, -np.inf]), np.zeros(3), rng)
    assert (levels < 2).all(), "You move to a level at which the state has density 0."
