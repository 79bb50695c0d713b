"""A noisy picture of the heather map, restored under an Ising prior."""

import numpy as np

from lecturekit import datasets, imaging, mrf
from lecturekit.core import validate
from lecturekit.plotting import level_colors
from lecturekit.widgets import _controls
from lecturekit.widgets._controller import Controller
from lecturekit.widgets._pictures import figure_png, new_figure

_METHODS = ("icm", "anneal", "graph-cut", "mpm")
_PANELS = ("truth", "picture", "estimate", "residuals")


def restoration(
    beta: float = 0.45, *, sd: float = 0.8, method: str = "graph-cut", seed: int = 0
) -> Controller:
    """Add Gaussian noise with this `sd` to half of the heather map, and restore it.

    `method` is one of those of :func:`lecturekit.mrf.restore`. ``model`` is the prior, and
    ``result`` the estimate. The controller also has the ``truth``, the ``noise``, the ``picture``
    and the ``residuals``.
    """
    method = validate.choice("method", method, _METHODS)
    return _RestorationController(beta, sd, method, seed)


class _RestorationController(Controller):
    def __init__(self, beta: float, sd: float, method: str, seed: int) -> None:
        controls = {
            "sd": _controls.slider("noise sd", sd, 0.1, 2, 0.05),
            "beta": _controls.slider("beta", beta, 0, 2, 0.05),
            "method": _controls.dropdown("method", _METHODS, method),
            "seed": _controls.seed(seed),
        }
        super().__init__(
            controls,
            alt="The heather map, a noisy picture of it, the estimate and its residuals",
            width=460,
            book=("beta", [0, 0.1, 0.2, 0.3, 0.45, 0.6, 0.75, 0.9, 1.2, 1.5, 2]),
        )
        self.truth = datasets.heather()[:100]
        self._figure, self._panels = new_figure(4.6, 5), []
        for k, title in enumerate(_PANELS):  # two screen pixels a site
            box = (20 + 220 * (k % 2)) / 460, (260 - 245 * (k // 2)) / 500, 200 / 460, 200 / 500
            ax = self._figure.add_axes(box, title=title, xticks=[], yticks=[])
            ax.spines[:].set_visible(True)
            self._panels.append(ax.imshow(self.truth, origin="lower", interpolation="nearest"))
        self._update(None)

    def _update(self, changed: str | None) -> None:
        sd, method = self.controls["sd"].value, self.controls["method"].value
        rng = np.random.default_rng(self.controls["seed"].value)
        self.model = mrf.Ising(self.controls["beta"].value, boundary="free")
        self.noise = imaging.GaussianNoise((0, 1), sd)
        self.picture = self.noise.simulate(self.truth, rng=rng)
        self.result = mrf.restore(
            self.picture, self.model, self.noise, method=method, rng=rng, progress=False
        )
        self.residuals = mrf.residuals(self.picture, self.result, self.noise)

        colors = level_colors(2)
        darkness = ((self.picture.values + 2 * sd) / (1 + 4 * sd)).clip(0, 1)
        truth, estimate, left = (
            colors[(x.values > 0).astype(int)] for x in (self.truth, self.result, self.residuals)
        )
        layers = truth, np.dstack([1 - darkness] * 3), estimate, left
        for panel, layer in zip(self._panels, layers, strict=True):
            panel.set_data(layer)
        wrong, alone = (
            imaging.misclassification_rate(x, self.truth) for x in (self.result, self.picture > 0.5)
        )
        height = mrf.log_posterior(self.picture, self.result, self.model, self.noise)
        caption = f"{wrong:.1%} wrong ({alone:.1%} without a prior) · log posterior {height:,.0f}"
        self._show(figure_png(self._figure), caption)
