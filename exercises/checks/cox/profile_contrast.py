import numpy as np

from lecturekit.course import tutor


def check(answer, rng):
    r, scales = np.linspace(0.02, 1, 50), np.linspace(0.1, 0.8, 15)
    for power in (1.0, 0.5, 0.25):
        log_g = rng.uniform(1.8, 3) * np.exp(-r / rng.uniform(0.25, 0.5) + rng.normal(0, 0.15, 50))
        result = answer(r.copy(), log_g.copy(), scales.copy(), power)
        variance, scale = tutor.array(result, (2,), "The pair (variance, scale)")
        assert np.isclose(scale, scales).any(), (
            f"Your scale {scale:.3g} is not one of `scales`. Do you return (variance, scale)?"
        )
        shapes = np.exp(-power * r / scales[:, None])
        fits = [np.linalg.lstsq(each[:, None], log_g**power, rcond=None) for each in shapes]
        losses, k = np.array([fit[1][0] for fit in fits]), np.abs(scales - scale).argmin()
        assert losses[k] <= 1.001 * losses.min(), (
            f"With power {power}, the best scale is {scales[losses.argmin()]:.2f}, not "
            f"{scale:.2f}. Do you take the largest B² / A, with the power on both curves?"
        )
        slope = fits[k][0][0]
        right = slope ** (1 / power)
        mistakes = {"The slope is the variance to the power q: undo that power.": slope}
        problem = f"With power {power}, you give the variance {variance:.3f}, not {right:.3f}."
        tutor.compare(variance, right, mistakes, problem, tolerance=1e-3 * right)
