"""A chain's current field beside its running mean, for the controllers of posterior intensities."""

import xarray as xr

from lecturekit.core.pattern import PointPattern
from lecturekit.plotting import plot
from lecturekit.widgets._pictures import figure_png, new_figure


class FieldAndMean:
    """Two lasting maps on one color scale, each under the points."""

    def __init__(self, pattern: PointPattern, title: str, limits: tuple[float, float]) -> None:
        self._pattern, self._titles, self._limits = pattern, (title, "running mean"), limits
        self._figure = new_figure(8, 3.7)
        self._maps = [self._figure.add_axes((left, 0.04, 0.4, 0.865)) for left in (0.02, 0.45)]

    def png(self, current: xr.DataArray, mean: xr.DataArray) -> bytes:
        for ax, title, field in zip(self._maps, self._titles, (current, mean), strict=True):
            if ax.images:
                ax.images[0].set_data(field.values)
            else:
                plot(field, ax, cmap="YlGn", limits=self._limits, colorbar=field is mean)
                plot(self._pattern, ax, color="black", size=5, ticks=False, title=title)
        return figure_png(self._figure)
