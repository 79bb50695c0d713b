"""Many draws must have the right means, covariances and fourth moments."""

import numpy as np

from lecturekit.course import tutor

DRAWS = 10_000


def check(answer, rng):
    n = int(rng.integers(5, 7))
    lags = np.abs(np.arange(n)[:, None] - np.arange(n))
    right = round(rng.uniform(2, 3), 1) * np.exp(-lags / rng.uniform(1.5, 2))
    variance = right[0, 0]
    x = np.array([tutor.array(answer(right[0].copy(), rng), (n,)) for _ in range(DRAWS)])
    assert len(np.unique(x, axis=0)) > DRAWS / 2, (
        "Your fields repeat. Draw new normal numbers in each call, from the rng that you are given."
    )
    assert (abs(x.mean(axis=0)) <= tutor.STANDARD_ERRORS * x.std(axis=0) / DRAWS**0.5).all(), (
        f"The means should be 0, but are {x.mean(axis=0).round(2)}. Is your noise standard normal?"
    )

    found = x.T @ x / DRAWS
    wrong = abs(found - right) > tutor.STANDARD_ERRORS * np.sqrt((variance**2 + right**2) / DRAWS)
    if wrong.any():
        spread = found.diagonal()
        if spread.max() > 1.25 * spread.min():
            hint = "The variance differs from place to place. Is a factor transposed?"
        elif found[0, -1] > (found[0, 1] + found[0, 2]) / 2:
            hint = "The two ends behave as neighbors: mirror the covariances before the transform."
        elif found[0, 1] / found[0, 0] > right[0, 1] / variance + 0.12:
            hint = "Your field is too smooth. Do you take the square root of the eigenvalues?"
        elif not 0.8 < spread.mean() / variance < 1.25:
            hint = "A constant factor is off. np.fft.ifft divides by the length, and fft does not."
        else:
            hint = "Check the first row: its lags are 0, 1, ..., n - 1, n - 2, ..., 1."
        i, j = np.argwhere(wrong)[0]
        what = (
            f"the one at {i} has the variance"
            if i == j
            else f"those at {i} and {j} have the covariance"
        )
        raise AssertionError(
            f"Of {n} values, {what} {found[i, j]:.2f}, not {right[i, j]:.2f}. {hint}"
        )

    # Whitened, the values are independent and standard normal; a fourth power has variance 96.
    white = np.linalg.solve(np.linalg.cholesky(right), x.T)
    assert abs((white**4).mean() - 3) < tutor.STANDARD_ERRORS * np.sqrt(96 / white.size), (
        "The covariances are right, but the values are not normal. Is your noise standard normal?"
    )
