"""Voronoi step functions for the intensity of the Scots pines."""

from typing import Any

import numpy as np
import xarray as xr

from lecturekit import datasets, mosaics
from lecturekit.core import validate
from lecturekit.widgets import _controls
from lecturekit.widgets._chain_controller import ChainController
from lecturekit.widgets._field_and_mean import FieldAndMean

_PRIORS = ("hierarchical", "joint")
_PROPOSALS, _SHAPE = 100, (80, 80)


def mosaic(cells: float = 0.3, *, prior: str = "hierarchical", seed: int = 0) -> ChainController:
    """Sample a Voronoi intensity of the Scots pines, and average it. A round is 100 proposals.

    `cells` and `prior` are those of :class:`lecturekit.mosaics.Voronoi`. Any change but the speed
    starts a new chain. ``model`` is the prior, ``result`` the generators with their levels, and
    ``mean`` the average of the intensities after each round, the first of which is run at once.
    ``pattern`` holds the pines.
    """
    return _MosaicController(cells, validate.choice("prior", prior, _PRIORS), seed)


class _MosaicController(ChainController):
    _restarting = ("cells", "sd", "smoothing", "prior")

    def __init__(self, cells: float, prior: str, seed: int) -> None:
        controls = {
            "cells": _controls.slider("cells per m²", cells, 0.05, 1, 0.05),
            "sd": _controls.slider("sd", 1.5, 0.5, 3, 0.1),
            "smoothing": _controls.slider("smoothing", 0.1, 0, 3, 0.1),
            "prior": _controls.dropdown("prior", _PRIORS, prior),
        }
        self.pattern = datasets.finpines()
        self._view = FieldAndMean(self.pattern, "current cells", (0, 5))
        super().__init__(
            controls,
            seed=seed,
            unit="round",
            alt="Voronoi cells of constant intensity under the pines, and their smoother mean",
            width=800,
            book=("cells", [0.05, 0.15, 0.3, 0.5]),
        )

    @property
    def mean(self) -> xr.DataArray:
        return self._current.copy(data=self._total / (self._steps + 1))

    def _make_model(self) -> mosaics.Voronoi:
        options = {name: self.controls[name].value for name in self._restarting}
        return mosaics.Voronoi(mean=np.log(self.pattern.intensity), **options)

    def _make_chain(self, model: mosaics.Voronoi, start: Any, rng: np.random.Generator) -> Any:
        chain: Any = mosaics.posterior(self.pattern, model, rng=rng)
        chain.advance(_PROPOSALS, progress=False)  # every prior starts from the same flat picture
        self._total, self._cells = np.zeros(_SHAPE), 0
        self._record(chain)
        return chain

    def _record(self, chain: Any) -> None:
        self._current: xr.DataArray = np.exp(chain.field(_SHAPE)).rename("pines per m²")
        self._total += self._current.values
        self._cells += len(chain.state)

    def _advance(self, steps: int) -> None:
        for _ in range(steps):
            self.chain.advance(_PROPOSALS, progress=False)
            self._record(self.chain)

    def _draw(self) -> tuple[bytes, str]:
        caption = (
            f"round {self._steps:,} · {validate.plural(len(self.result), 'cell')} · "
            f"{self._cells / (self._steps + 1):.1f} on average"
        )
        return self._view.png(self._current, self.mean), caption
