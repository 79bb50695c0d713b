import numpy as np

from lecturekit.course import tutor


def law(energy):
    return np.exp(-energy) / np.exp(-energy).sum()


def check(answer, rng):
    for i, j in [(2, 3), (1, 4), (0, 0), (4, 7), (3, 1), (2, 6)]:
        levels, scale = int(rng.integers(4, 8)), rng.uniform(0.3, 0.8)

        def potential(r, scale=scale):
            return scale * np.log1p(np.square(r))

        image = rng.integers(levels, size=(5, 8))
        rows = np.tile(image[i], (levels, 1))
        rows[:, j] = np.arange(levels)
        prices = potential(np.roll(rows, 1, 1) - 2 * rows + np.roll(rows, -1, 1))
        value = tutor.array(answer(image.copy(), i, j, potential, levels), (levels,))
        assert abs(value.sum() - 1) < 1e-6, f"Your probabilities add up to {value.sum():g}, not 1."
        right = law(prices.sum(axis=1))
        mistakes = {
            "You use only the response centered on the pixel. It enters three.": law(prices[:, j]),
            "A high energy should make a level rare: check the sign.": law(-prices.sum(axis=1)),
        }
        problem = (
            f"At column {j} of the row {image[i]} you give {value.round(3)}, not {right.round(3)}."
        )
        tutor.compare(value, right, mistakes, problem)
