import numpy as np
from scipy import ndimage

from lecturekit.course import tutor

SIDES, CORNERS = ndimage.generate_binary_structure(2, 1), np.ones((3, 3))


def euler(x, ones, zeros):
    return ndimage.label(x, ones)[1] - ndimage.label(np.pad(x, 1) == 0, zeros)[1] + 1


def check(answer, rng):
    ring = np.pad([[0]], 1, constant_values=1)
    known = [np.pad(ring, 1), np.pad(np.eye(3, dtype=int), 1), np.ones((2, 3), int)]
    for x in known + [(rng.random((9, 12)) < p).astype(int) for p in (0.2, 0.4, 0.6, 0.8)]:
        right, value = euler(x, CORNERS, SIDES), tutor.number(answer(x.copy()))
        mistakes = {
            "That is the number of components. Subtract the holes.": ndimage.label(x, CORNERS)[1],
            "Ones that meet at a corner are connected.": euler(x, SIDES, CORNERS),
            "A full turn has four corners: divide by 4.": 4 * right,
            "Do you pad the image, so that the corners at its edge count?": 0,
        }
        tutor.compare(value, right, mistakes, f"You give {value:g}, not {right}, for\n{x}\n")
