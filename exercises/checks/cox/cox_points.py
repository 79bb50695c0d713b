"""With no variance the counts are Poisson. With many points, their logarithms show the field."""

import numpy as np

from lecturekit.course import tutor

SIDE, DRAWS = 3, 600
LIMIT = tutor.STANDARD_ERRORS


def draw(answer, mean, variance, scale, rng):
    result = answer(mean, variance, scale, SIDE, rng)
    xy = tutor.array(result, (None, 2), "The array of points")
    assert ((xy >= 0) & (xy <= 1)).all(), "Some of your points lie outside the unit square."
    return xy


def counts(xy):
    column, row = np.minimum(xy * SIDE, SIDE - 1).astype(int).T
    return np.bincount(row * SIDE + column, minlength=SIDE**2)


def check(answer, rng):
    each = rng.uniform(8, 12)
    flat = [draw(answer, np.log(each * SIDE**2), 1e-10, 0.5, rng) for _ in range(DRAWS)]
    n = np.array([counts(xy) for xy in flat])
    assert abs(n.mean() - each) < LIMIT * np.sqrt(each / n.size), (
        f"With almost no variance, a cell should have {each:.1f} points on average, but has "
        f"{n.mean():.1f}. Its mean count is exp(field) times its area."
    )
    assert abs(np.mean((n - each) ** 2) - each) < LIMIT * np.sqrt((each + 2 * each**2) / n.size), (
        f"With almost no variance in the field, the counts should be Poisson, with the variance "
        f"{each:.1f}, but yours have {n.var():.1f}."
    )
    within = np.concatenate(flat) * SIDE % 1
    quarters = np.bincount((within >= 0.5) @ [1, 2], minlength=4) / len(within)
    assert np.abs(quarters - 0.25).max() < LIMIT * np.sqrt(3 / 16 / len(within)), (
        "Your points are not uniform within their cells. Each coordinate needs its own draw."
    )

    variance, scale, each = rng.uniform(0.25, 0.35), rng.uniform(0.7, 1), 300
    mean = np.log(each * SIDE**2)
    n = np.array([counts(draw(answer, mean, variance, scale, rng)) for _ in range(DRAWS)])
    y = np.log((n + 0.5) / each)  # the half removes the leading bias of the logarithm
    centers = np.indices((SIDE, SIDE)).reshape(2, -1).T / SIDE
    right = variance * np.exp(-np.linalg.norm(centers[:, None] - centers, axis=-1) / scale)
    right += np.eye(SIDE**2) * np.exp(variance / 2) / each  # the Poisson noise
    assert abs(y.mean()) < LIMIT * np.sqrt(right.mean() / DRAWS), (
        f"The log intensity should average {mean:.2f}, but yours averages {mean + y.mean():.2f}. "
        "`mean` is the mean of the field itself."
    )
    found = y.T @ y / DRAWS

    def agrees(weights):
        error = np.sqrt(2 * np.trace(weights @ right @ weights @ right) / DRAWS)
        return abs(np.sum(weights * (found - right))) < LIMIT * error

    assert agrees(np.eye(SIDE**2)), (
        f"The field should have the variance {variance:.2f}, but yours has about "
        f"{np.diag(found).mean():.2f}. Do you mix up variance and standard deviation?"
    )
    # The second weights whiten the field, which brings out its fine detail.
    assert agrees(np.ones_like(right)) and agrees(np.linalg.inv(right)), (
        "The field has the right variance, but not the right correlation between cells. Multiply "
        "the noise by the lower Cholesky factor, with distances in units of the square."
    )
