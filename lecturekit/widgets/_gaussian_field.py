"""A Gaussian field beside its covariance function."""

import numpy as np

from lecturekit import geostat
from lecturekit.core.window import Window
from lecturekit.plotting import COLORS
from lecturekit.widgets import _controls
from lecturekit.widgets._controller import Controller
from lecturekit.widgets._pictures import add_graph, figure_png, new_figure

_SIDE = 128
_LAGS = np.linspace(0, _SIDE / 2, 257)
_FAMILIES = {
    "Matérn": geostat.Matern,
    "exponential": geostat.Exponential,
    "spherical": geostat.Spherical,
    "Gaussian": geostat.Gaussian,
    "stable": geostat.Stable,
    "Cauchy": geostat.Cauchy,
    "cardinal sine": geostat.CardinalSine,
}


def gaussian_field(*, seed: int = 0) -> Controller:
    """Change a covariance model, and see a field drawn from it, on 128 by 128 unit cells.

    The sill stays 1, so the nugget is taken out of the variance. ``model`` is the
    :class:`lecturekit.geostat.Covariance`, and ``result`` the field, or None if circulant
    embedding refuses the model.
    """
    return _GaussianFieldController(seed)


class _GaussianFieldController(Controller):
    def __init__(self, seed: int) -> None:
        controls = {
            "model": _controls.dropdown("model", tuple(_FAMILIES)),
            "scale": _controls.slider("scale", 8, 1, 32, 1),
            "smoothness": _controls.slider("smoothness", 0.5, 0.25, 2.5, 0.25),
            "nugget": _controls.slider("nugget", 0, 0, 0.95, 0.05),
            "ratio": _controls.slider("ratio", 1, 0.1, 1, 0.05),
            "angle": _controls.slider("angle", 0, 0, 180, 5),
            "seed": _controls.seed(seed),
        }
        super().__init__(
            controls,
            alt="A Gaussian field beside its covariance function",
            width=760,
            book=("scale", [1, 2, 3, 4, 6, 8, 12, 16, 24, 32]),
        )
        self._grid = Window.rectangle((0, _SIDE), (0, _SIDE)).grid((_SIDE, _SIDE))
        self._figure = new_figure(7.6, 3.7)
        field = self._figure.add_axes((0.07, 0.13, 0.41, 0.83), xlabel="x", ylabel="y")
        self._image = field.imshow(
            np.zeros((_SIDE, _SIDE)),
            "viridis",
            vmin=-3,
            vmax=3,
            origin="lower",
            extent=(0, _SIDE, 0, _SIDE),
            interpolation="nearest",
        )
        self._figure.colorbar(self._image, self._figure.add_axes((0.49, 0.13, 0.015, 0.83)))
        graph = add_graph(self._figure, (0.64, 0.13, 0.345, 0.83))
        graph.set(xlabel="distance", ylabel="covariance", xlim=(-2, _LAGS[-1]), ylim=(-0.25, 1.05))
        graph.axhline(0, color="gray", lw=0.8)
        graph.plot(0, 1, "o", color=COLORS[0], ms=4)
        (self._along,) = graph.plot([], [], color=COLORS[0], label="along the major axis")
        (self._across,) = graph.plot([], [], "--", color=COLORS[1], label="across it")
        self._legend = graph.legend(loc="upper right", frameon=False, fontsize=9)
        self._update(None)

    def _update(self, changed: str | None) -> None:
        value = self._values()
        family = _FAMILIES[value["model"]]
        self.controls["smoothness"].disabled = family is not geostat.Matern
        self.controls["angle"].disabled = value["ratio"] == 1
        options = {name: value[name] for name in ("scale", "nugget", "ratio", "angle")}
        if family is geostat.Matern:
            options["smoothness"] = value["smoothness"]
        self.model, self.result = family(1 - value["nugget"], **options), None
        try:
            self.result = self.model.simulate(self._grid, rng=value["seed"])
        finally:  # a refused model still shows its curve, and never the previous model's field
            self._draw()

    def _draw(self) -> None:
        h, anisotropic = _LAGS[1:], self.model.ratio != 1
        self._along.set_data(h, self.model(h))
        self._across.set_data(h, self.model(h / self.model.ratio))
        self._across.set_visible(anisotropic)
        self._legend.set_visible(anisotropic)
        self._image.set_visible(self.result is not None)
        caption = f"practical range {self.model.practical_range:.1f} · "
        if self.result is None:
            caption += "no field could be drawn"
        else:
            self._image.set_data(self.result.sortby("y").values)
            mean, variance = float(self.result.mean()), float(self.result.var())
            caption += f"this field has mean {mean:+.2f} and variance {variance:.2f}"
        self._show(figure_png(self._figure), caption)
