"""The kriging weights of a few samples, one of which moves."""

import numpy as np

from lecturekit import geostat
from lecturekit.plotting import COLORS
from lecturekit.widgets import _controls
from lecturekit.widgets._controller import Controller
from lecturekit.widgets._pictures import figure_png, new_figure

_MODELS = {
    "exponential": geostat.Exponential,
    "spherical": geostat.Spherical,
    "Matérn 3/2": geostat.Matern,
    "Gaussian": geostat.Gaussian,
}
_STEP = 0.25
# Each fixed sample, and the direction of its label. They lie between the sliders' steps, because
# without a nugget two samples cannot share a place.
_FIXED = {
    (-3.0, 0.35): (0, 1),
    (0.0, 3.1): (0, 1),
    (0.0, -3.1): (0, -1),
    (2.9, 0.4): (-1.1, 0.7),
    (3.2, 0.9): (0, 1),
    (3.5, 0.4): (1.3, 0.4),
}
_LABEL_OFFSET = 17  # points


def kriging() -> Controller:
    """Move one of seven samples around a target at the origin, and watch the kriging weights.

    The sill is 1, of which the nugget takes a share. ``model`` is the covariance, and ``result``
    holds the ``weights``, the moving sample's first, and the kriging ``variance``.
    """
    return _KrigingController()


class _KrigingController(Controller):
    def __init__(self) -> None:
        controls = {
            "x": _controls.slider("sample's x", -1.5, -7, 7, _STEP),
            "y": _controls.slider("sample's y", 0, -4, 4, _STEP),
            "model": _controls.dropdown("model", tuple(_MODELS)),
            "scale": _controls.slider("scale", 6, 0.5, 12, 0.5),
            "nugget": _controls.slider("nugget", 0, 0, 1, 0.05),
            "kind": _controls.dropdown("kriging", ("ordinary", "simple")),
        }
        super().__init__(
            controls,
            alt="Seven samples around a target, each labeled with its kriging weight",
            width=720,
            book=("x", np.arange(-7, 7.1, 0.5).tolist()),
        )
        self._figure = new_figure(7.2, 4.7)
        ax = self._figure.add_axes((0.09, 0.11, 0.89, 0.87))
        ax.set(xlim=(-7.9, 7.9), ylim=(-5.2, 5.2), aspect="equal", xlabel="x", ylabel="y")
        ax.spines[["top", "right"]].set_visible(True)
        self._track = ax.axhline(0, color="gray", ls=":", lw=1, zorder=0)
        ax.plot(0, 0, "k+", ms=13, mew=2, zorder=3, label="target")
        ax.plot([], [], "o", color=COLORS[1], label="moving sample")
        ax.plot([], [], "o", color="gray", mfc="white", label="negative weight")
        ax.legend(loc="upper left", frameon=False, fontsize=9, handletextpad=0.2)
        self._colors = [COLORS[1]] + [COLORS[0]] * len(_FIXED)
        self._dots = ax.scatter([], [], linewidths=1.3)
        self._labels = [
            ax.annotate(
                "",
                (0, 0),
                (_LABEL_OFFSET * across, _LABEL_OFFSET * up),
                textcoords="offset points",
                ha="center",
                va="center",
                color=color,
            )
            for (across, up), color in zip([(0, -1), *_FIXED.values()], self._colors, strict=True)
        ]
        self._update(None)

    def _update(self, changed: str | None) -> None:
        chosen = self._values()
        xy = np.array([(chosen["x"], chosen["y"]), *_FIXED])
        model = _MODELS[chosen["model"]](1 - chosen["nugget"], chosen["scale"], chosen["nugget"])
        mean = 0 if chosen["kind"] == "simple" else None
        # Neither the weights nor the variance depend on the values.
        kriged = geostat.krige(xy, np.zeros(len(xy)), model, [(0, 0)], mean=mean, weights=True)
        self.model, self.result = model, kriged[["weights", "variance"]].isel(place=0)
        self._draw(xy, self.result.weights.values)

    def _draw(self, xy: np.ndarray, weights: np.ndarray) -> None:
        shown = weights.round(2)
        self._track.set_ydata([xy[0, 1]] * 2)
        self._dots.set(
            offsets=xy,
            sizes=20 + 330 * np.abs(weights).clip(max=1),
            edgecolor=self._colors,
            facecolor=np.where(shown < 0, "white", self._colors),
        )
        for label, place, weight in zip(self._labels, xy, shown, strict=True):
            label.xy = tuple(place)
            label.set_text(f"{weight:z.2f}".replace("-", "\N{MINUS SIGN}"))
        caption = (
            f"kriging variance {float(self.result.variance):.3f} · "
            f"the weights add up to {weights.sum():z.2f}"
        )
        self._show(figure_png(self._figure), caption)
