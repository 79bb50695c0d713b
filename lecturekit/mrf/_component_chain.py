"""The chain of a connected component field, or of its posterior."""

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
import xarray as xr

from lecturekit.core.types import Floats, Integers
from lecturekit.mrf import _component_moves, _component_table
from lecturekit.mrf._component_table import FORBIDDEN
from lecturekit.mrf._components import CHARACTERISTICS, UNITS
from lecturekit.mrf._sweep_chain import SweepChain

if TYPE_CHECKING:
    from lecturekit.mrf._component_field import Components

_PIXELS_A_WHOLE_MOVE = 256


class ComponentChain(SweepChain):
    """For a posterior, `external` holds log likelihoods over y, x and color."""

    def __init__(
        self,
        model: "Components",
        start: Integers,
        key: np.uint64,
        whole_moves: bool = False,
        external: Floats | None = None,
    ) -> None:
        super().__init__(model, start.shape, key)
        self._temperature = 1.0
        background = -1 if model.background is None else model.background
        self._table = _component_table.make_table(start, model.neighbors, background)
        self._call, self._parameters = model._callback().call, model._parameters()
        self._whole_moves = -(-start.size // _PIXELS_A_WHOLE_MOVE) if whole_moves else 0
        self._external: Floats = np.empty((0, model.colors))
        if external is not None:
            odds = external - external.max(axis=2, keepdims=True)  # or all might be clipped alike
            wide = np.pad(odds.clip(min=FORBIDDEN), ((1, 1), (1, 1), (0, 0)))
            self._external = wide.reshape(-1, model.colors)
        self._reweigh(self._parameters)

    @property
    def state(self) -> xr.DataArray:
        """A copy of the current image."""
        return self.model._image(self._labels)

    @property
    def components(self) -> pd.DataFrame:
        """The table that the sampler keeps, in no order. It leaves out a background, and with four
        neighbors the discontinuities."""
        rows = self._rows()
        table = pd.DataFrame(rows[:, :5] // UNITS, columns=CHARACTERISTICS)
        table.insert(0, "color", np.array(self.model.values)[rows[:, 5]])
        return table if self.model.neighbors == 8 else table.drop(columns="discontinuities")

    def statistics(self) -> dict[str, float]:
        """The number of ``components`` and their ``perimeter``, without a background's; the
        ``total`` of the pixels' values; and the model's ``log_density``."""
        rows, values = self._rows(), np.array(self.model.values)
        if self.model.background in (None, 0):  # the table then knows all but the first value
            total = values[0] * np.prod(self._shape) + (values - values[0])[rows[:, 5]] @ rows[:, 0]
        else:
            total = values[self._labels].sum()
        return {
            "components": float(len(rows)),
            "perimeter": float(rows[:, 1].sum()),
            "total": float(total),
            "log_density": self._log_density(self._parameters),
        }

    def _title(self) -> str:
        return f"chain of {self.model!r}"

    @property
    def _labels(self) -> Integers:
        return self._table.colors.reshape(self._shape[0] + 2, -1)[1:-1, 1:-1]

    def _rows(self) -> Integers:
        sums = self._table.rows["sums"][: self._table.fixed["top"]]
        return sums[sums[:, 0] > 0].astype(np.int64)

    def _weights(self, parameters: Floats) -> Floats:
        each = np.empty(self._table.fixed["top"])
        self._call(_component_table.weigh_all, np.array(parameters), self._table, each)
        return each

    def _reweigh(self, parameters: Floats) -> None:
        each = self._weights(parameters)
        self._table.rows["weight"][: len(each)] = each

    def _log_density(self, parameters: Floats) -> float:
        each = self._weights(parameters)
        return -np.inf if (each <= FORBIDDEN).any() else float(each.sum())

    def _log_odds(self, parameters: Floats) -> Floats:
        """Over y, x and color, under other parameters."""
        table, parameters = self._table, np.array(parameters)
        out = np.empty((len(table.colors), self.model.colors))
        self._reweigh(parameters)
        for first in range(0, len(out), 2**14):
            self._call(
                _component_moves.log_odds, parameters, table, first, out[first : first + 2**14]
            )
        self._reweigh(self._parameters)
        return out.reshape(self._shape[0] + 2, self._shape[1] + 2, -1)[1:-1, 1:-1]

    def _sweep(self, sweeps: int) -> int:
        return self._call(
            _component_moves.sweep,
            *(self._parameters, self._table, self.model.colors, self._external),
            *(float(self._temperature), self._whole_moves if self._temperature else 0),
            *(np.empty(_component_moves.LARGEST + 1, np.int64), self._key, self._done, sweeps),
        )
