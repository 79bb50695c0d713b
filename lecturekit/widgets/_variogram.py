"""A variogram model fitted by hand."""

import numpy as np

from lecturekit import datasets, geostat
from lecturekit.plotting import COLORS, plot
from lecturekit.widgets import _controls
from lecturekit.widgets._controller import Controller
from lecturekit.widgets._pictures import add_graph, figure_png, new_figure

_FAMILIES = {
    "spherical": geostat.Spherical,
    "exponential": geostat.Exponential,
    "Gaussian": geostat.Gaussian,
}
_PARAMETERS = ("variance", "scale", "nugget")
_LAGS = np.linspace(0, 1600, 321)[1:]


def variogram() -> Controller:
    """Fit a model to the variogram of log zinc in the Meuse samples, by hand.

    The misfit is the weighted sum of squares that :func:`lecturekit.geostat.fit_variogram`
    minimizes, as a multiple of the least that the chosen family can reach. "Best fit" draws that
    family's fit beside yours, and a second press hides it. ``model`` is the covariance of the
    sliders, and ``result`` the empirical variogram.
    """
    return _VariogramController()


class _VariogramController(Controller):
    def __init__(self) -> None:
        controls = {
            "model": _controls.dropdown("model", tuple(_FAMILIES)),
            "variance": _controls.slider("variance", 0.55, 0, 1, 0.01),
            "scale": _controls.slider("scale (m)", 500, 10, 2000, 10),
            "nugget": _controls.slider("nugget", 0.07, 0, 0.5, 0.01),
            "fit": _controls.button("Best fit"),
        }
        super().__init__(
            controls,
            alt="The variogram of log zinc, with a model's curve and its gaps to the dots",
            width=520,
            book=("scale", range(200, 1601, 100)),
        )
        meuse = datasets.meuse()
        self.result = geostat.variogram(meuse[["x", "y"]], np.log(meuse.zinc), progress=False)
        self._fits = {
            name: geostat.fit_variogram(self.result, family).model
            for name, family in _FAMILIES.items()
        }
        self._revealed = False
        self._figure = new_figure(5.2, 3.7)
        self._graph = add_graph(self._figure, (0.12, 0.13, 0.83, 0.84))
        plot(self.result, self._graph, color="black")
        self._graph.set(xlabel="distance (m)", xlim=(0, _LAGS[-1]))
        self._gaps = self._graph.vlines([], [], [], color="gray", lw=0.8)
        (self._yours,) = self._graph.plot([], [], color=COLORS[0], label="your model")
        (self._best,) = self._graph.plot([], [], "--", color=COLORS[1], label="least squares")
        self._update(None)

    def _update(self, changed: str | None) -> None:
        if changed == "fit":
            self._revealed = not self._revealed
            self.controls["fit"].description = "Hide fit" if self._revealed else "Best fit"
        name = self.controls["model"].value
        self.model = _FAMILIES[name](**{key: self.controls[key].value for key in _PARAMETERS})
        best, h = self._fits[name], self.result.distance.values
        ends = zip(h, self.result.semivariance.values, self.model.semivariance(h), strict=True)
        self._gaps.set_segments([[(x, dot), (x, curve)] for x, dot, curve in ends])
        self._yours.set_data(_LAGS, self.model.semivariance(_LAGS))
        self._best.set_data(_LAGS, best.semivariance(_LAGS))
        self._best.set_visible(self._revealed)
        shown = [self._yours, self._best] if self._revealed else [self._yours]
        self._graph.legend(handles=shown, loc="lower right", frameon=False)
        self._graph.set_ylim(0, max(0.9, 1.05 * self.model.sill))
        excess = self._misfit(self.model) / self._misfit(best)
        caption = f"misfit {excess:,.2f} times the least for the {name} model"
        if self._revealed:
            caption += (
                f" · best fit: variance {best.variance:.2f}, scale {best.scale:.0f} m, "
                f"nugget {best.nugget:.2f}"
            )
        self._show(figure_png(self._figure), caption)

    def _misfit(self, model: geostat.Covariance) -> float:
        bins = self.result
        gaps = bins.semivariance - model.semivariance(bins.distance.values)
        return float((bins.pairs * (gaps / bins.distance) ** 2).sum())
