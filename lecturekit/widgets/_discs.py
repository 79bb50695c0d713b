"""Discs thinned until none overlap, and what that does to their radii."""

import numpy as np

from lecturekit.plotting import COLORS, plot
from lecturekit.points import ThinnedDiscs
from lecturekit.widgets import _controls
from lecturekit.widgets._controller import Controller
from lecturekit.widgets._map_and_graph import SQUARE
from lecturekit.widgets._pictures import add_graph, figure_png, new_figure

_MULTIPLES = np.linspace(0, 5, 101)  # of the mean proposed radius


def discs(intensity: float = 1000, *, mean_radius: float = 0.01, seed: int = 0) -> Controller:
    """Thin discs with exponential radii in the unit square, and compare the radii before and after.

    A change of the rule or the weights thins the same proposal anew. ``model`` is the
    :class:`lecturekit.points.ThinnedDiscs`, and ``result`` the pattern of the discs that stay.
    """
    return _DiscsController(intensity, mean_radius, seed)


class _DiscsController(Controller):
    def __init__(self, intensity: float, mean_radius: float, seed: int) -> None:
        controls = {
            "intensity": _controls.slider("intensity", intensity, 50, 3000, 50),
            "mean_radius": _controls.slider("mean radius", mean_radius, 0.002, 0.02, 0.001),
            "rule": _controls.dropdown("rule", ("random", "larger", "equal")),
            "weights": _controls.dropdown("weights", ("global", "pairwise")),
            "seed": _controls.seed(seed),
        }
        super().__init__(
            controls,
            alt="Discs that do not overlap, beside their radii before and after thinning",
            width=720,
            book=("intensity", [100, 250, 500, 750, 1000, 1500, 2000, 3000]),
        )
        self._figure = new_figure(7.2, 3.5)
        self._map = self._figure.add_axes((0.01, 0.02, 0.47, 0.96))
        self._graph = add_graph(self._figure, (0.59, 0.15, 0.38, 0.81))
        self._graph.set(xlabel="radius r", ylabel="share with radius at most r", ylim=(0, 1.02))
        (self._before,) = self._graph.plot([], [], "k--", lw=1, label="before thinning")
        (self._after,) = self._graph.plot([], [], color=COLORS[1], label="after, in theory")
        (self._found,) = self._graph.step(
            [], [], where="post", color=COLORS[0], label="these discs"
        )
        self._graph.legend(loc="best", frameon=False)
        self._update(None)

    def _update(self, changed: str | None) -> None:
        from scipy import stats

        chosen = self._values()
        law = stats.expon(scale=chosen["mean_radius"])
        self.model = ThinnedDiscs(
            chosen["intensity"], law, chosen["rule"], pairwise=chosen["weights"] == "pairwise"
        )
        self.result = self.model.simulate(SQUARE, rng=chosen["seed"])
        self._map.clear()
        plot(self.result, self._map, radius="radius", ticks=False)

        r, radii = chosen["mean_radius"] * _MULTIPLES, np.sort(self.result.marks["radius"])
        if self.model.radius_distribution(r[-1]) < 0.5:  # mostly giants stay
            r = 2 * r
        self._before.set_data(r, law.cdf(r))
        self._after.set_data(r, self.model.radius_distribution(r))
        steps = np.sort(np.r_[0, radii, r[-1]])
        self._found.set_data(steps, np.searchsorted(radii, steps, "right") / max(len(radii), 1))
        self._found.set_visible(len(radii) > 0)
        self._graph.set_xlim(0, r[-1])

        expected = self.model.mean_intensity
        caption = (
            f"discs: {len(radii):,} · expected: {expected:,.1f}, "
            f"or {expected / self.model.intensity:.1%} of those proposed"
        )
        if len(radii):
            caption += f" · mean radius: {radii.mean():.4f}"
        self._show(figure_png(self._figure), caption)
