"""A search for discs in a noisy picture, held against the true scene."""

from collections.abc import Callable
from typing import Any

import numpy as np

from lecturekit import imaging, objects
from lecturekit.plotting import COLORS
from lecturekit.widgets import _controls
from lecturekit.widgets._controller import Controller
from lecturekit.widgets._pictures import figure_png, new_figure
from lecturekit.widgets._scene_view import LEVELS, RADIUS, SIZE, SceneView, gray_limits

_SCENES = {"20 discs, apart": (20, False), "40 discs, overlapping": (40, True)}
_SEARCHES: dict[str, Callable[..., Any]] = {
    "steepest ascent": objects.Recognition.steepest_ascent,
    "ICM": objects.Recognition.icm,
    "coarse to fine": objects.Recognition.coarse_to_fine,
}


def recognition(sd: float = 50, *, seed: int = 0) -> Controller:
    """Find discs in a simulated picture with the levels 100 and 150, and noise of this `sd`.

    The prior is :class:`lecturekit.objects.Strauss`; with both logarithms at 0, the search
    maximizes the likelihood. ``model`` is the :class:`lecturekit.objects.Recognition`, ``result``
    the scene found, and ``truth`` the true scene.
    """
    return _RecognitionController(sd, seed)


class _RecognitionController(Controller):
    def __init__(self, sd: float, seed: int) -> None:
        controls = {
            "sd": _controls.slider("noise sd", sd, 5, 150, 5.0),
            "scene": _controls.dropdown("scene", tuple(_SCENES)),
            "log_beta": _controls.slider("log beta", -6, -40, 0, 0.5),
            "log_gamma": _controls.slider("log gamma", -1.4, -30, 0, 0.2),
            "search": _controls.dropdown("search", tuple(_SEARCHES)),
            "seed": _controls.seed(seed),
        }
        super().__init__(
            controls,
            alt="The outlines of the discs found, over the noisy picture and over the true scene",
            width=720,
            book=("log_beta", (-40, -30, -25, -20, -12, -6, -3, -1, 0)),
        )
        self._figure = new_figure(7.2, 3.8)
        left, right = (self._figure.add_axes((x, 0.01, 0.48, 0.91)) for x in (0.01, 0.51))
        self._on_picture = SceneView(left, "found, on the picture", COLORS[7])
        self._on_truth = SceneView(right, "found, on the true scene", COLORS[1])
        self._update(None)

    def _update(self, changed: str | None) -> None:
        values = self._values()
        # The same random numbers at every sd, so that the slider only scales the noise.
        rng, disc = np.random.default_rng(values["seed"]), objects.Disc(RADIUS)
        n, overlap = _SCENES[values["scene"]]
        self.truth = objects.simulate_scene(SIZE, disc, n, overlap=overlap, inside=True, rng=rng)
        silhouette = objects.silhouette(self.truth, disc)
        noise = imaging.GaussianNoise(LEVELS, values["sd"])
        prior = objects.Strauss(values["log_beta"], values["log_gamma"])
        image = noise.simulate(silhouette, rng=rng)
        self.model = objects.Recognition(image, disc, noise, prior=prior)
        self.result = _SEARCHES[values["search"]](self.model, progress=False)

        self._on_picture.show(image, self.result, gray_limits(noise.sd))
        self._on_truth.show(~silhouette, self.result, (-3, 1))
        score = objects.match(self.result, self.truth)
        caption = (
            f"{len(self.result)} found, of {n} · precision {score['precision']:.2f} · "
            f"recall {score['recall']:.2f} · "
            f"log posterior {self.model.log_posterior(self.result):z,.1f}"
        )
        self._show(figure_png(self._figure), caption)
