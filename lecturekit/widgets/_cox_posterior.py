"""The unseen field behind the Scots pines, as a chain explores its posterior."""

import math
from typing import Any

import numpy as np
import xarray as xr

from lecturekit import cox, datasets, geostat
from lecturekit.core import validate
from lecturekit.widgets import _controls
from lecturekit.widgets._chain_controller import ChainController
from lecturekit.widgets._field_and_mean import FieldAndMean

_METHODS = ("hamiltonian", "mala", "truncated", "random-walk")


def cox_posterior(method: str = "hamiltonian", *, size: int = 64, seed: int = 0) -> ChainController:
    """Sample the log intensity of the Scots pines on `size` by `size` cells, and average it.

    `method` is that of :func:`lecturekit.cox.posterior`. The prior has an exponential covariance,
    and the mean that gives it the pines' intensity. Any change but the speed starts a new chain.

    ``model`` is the prior, ``result`` the current field, and ``mean`` the average of all fields
    since the start. ``pattern`` holds the pines.
    """
    method = validate.choice("method", method, _METHODS)
    return _PosteriorController(method, validate.count("size", size, minimum=2), seed)


class _PosteriorController(ChainController):
    _restarting = ("method", "size", "variance", "scale")
    _book_steps = 200

    def __init__(self, method: str, size: int, seed: int) -> None:
        controls = {
            "method": _controls.dropdown("method", _METHODS, method),
            "size": _controls.sizes("cells a side", (16, 32, 64, 128), size),
            "variance": _controls.slider("variance", 1.7, 0.1, 4, 0.1),
            "scale": _controls.slider("scale (m)", 0.3, 0.1, 2, 0.1),
        }
        self.pattern = datasets.finpines()
        self._view = FieldAndMean(self.pattern, "current field", (-4, 4))
        super().__init__(
            controls,
            seed=seed,
            unit="step",
            alt="A draw of the field behind the pines, and the smoother mean of all draws so far",
            width=800,
            book=("variance", [0.1, 0.5, 1, 1.7, 2.5, 4]),
        )

    @property
    def mean(self) -> xr.DataArray:
        return self.result.copy(data=self._total / (self._steps + 1))

    def _make_model(self) -> cox.LogGaussian:
        variance, scale = self.controls["variance"].value, self.controls["scale"].value
        mean = math.log(self.pattern.intensity) - variance / 2
        return cox.LogGaussian(mean, geostat.Exponential(variance, scale))

    def _make_chain(self, model: cox.LogGaussian, start: Any, rng: np.random.Generator) -> Any:
        size, method = self.controls["size"].value, self.controls["method"].value
        chain = cox.posterior(
            self.pattern, model, shape=(size, size), method=method, rng=rng, progress=False
        )
        self._total = chain.state.values.copy()
        return chain

    def _advance(self, steps: int) -> None:
        for _ in range(steps):
            self.chain.advance(1, progress=False)
            self._total += self.chain.state.values

    def _draw(self) -> tuple[bytes, str]:
        caption = f"step {self._steps:,} · step size {self.chain.step_size:.2g}"
        if self._steps:
            caption += f" · {self.chain.acceptance_rate:.0%} accepted"
        return self._view.png(self.result, self.mean.rename("log intensity")), caption
