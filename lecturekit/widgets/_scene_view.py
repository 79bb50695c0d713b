"""The outlines of a scene's discs over a picture, for the controllers of object recognition."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import EllipseCollection

from lecturekit.core.pattern import PointPattern

SIZE, RADIUS, LEVELS = (98, 98), 4, (100, 150)


def gray_limits(sd: float) -> tuple[float, float]:
    """The values of black and of white in a picture with noise of this `sd`."""
    return LEVELS[0] - 2 * sd, LEVELS[1] + 2 * sd


class SceneView:
    """One lasting image and one lasting set of circles, in an Axes."""

    def __init__(self, ax: Axes, title: str, color: str) -> None:
        self.image = ax.imshow(np.zeros(SIZE), cmap="gray", interpolation="nearest")
        self.circles = EllipseCollection(
            2 * RADIUS, 2 * RADIUS, 0, units="xy", offsets=[(0, 0)], offset_transform=ax.transData
        )
        self.circles.set(facecolor="none", edgecolor=color, linewidth=1.3)
        ax.add_collection(self.circles, autolim=False)
        ax.set(xticks=[], yticks=[], title=title)
        ax.spines[:].set_visible(True)

    def show(self, image: Any, scene: PointPattern, limits: tuple[float, float]) -> None:
        """`limits` are the values of black and of white."""
        self.image.set(data=np.asarray(image, dtype=float), clim=limits)
        self.circles.set(offsets=scene.xy, visible=len(scene) > 0)
