"""The penalized Ising model under its Metropolis sampler."""

from typing import Any

import numpy as np

from lecturekit.core import validate
from lecturekit.mrf import PenalizedIsing
from lecturekit.widgets import _controls
from lecturekit.widgets._chain_controller import ChainController
from lecturekit.widgets._pictures import labels_png


def component_field(
    beta: float = 0.48, gamma: float = 17, *, size: int = 64, seed: int = 0
) -> ChainController:
    """Run the penalized Ising model on a square of `size` pixels, and change it as it runs.

    ``model`` is the :class:`lecturekit.mrf.PenalizedIsing`, and ``result`` the current image.
    """
    return _ComponentFieldController(beta, gamma, validate.count("size", size, minimum=2), seed)


class _ComponentFieldController(ChainController):
    _restarting = ("size", "start")
    _book_steps = 250

    def __init__(self, beta: float, gamma: float, size: int, seed: int) -> None:
        moves = {"also whole components": True, "single pixels": False}
        controls = {
            "beta": _controls.slider("beta", beta, 0, 1, 0.01),
            "gamma": _controls.slider("gamma", gamma, 0, 50, 0.5),
            "moves": _controls.dropdown("moves", list(moves.items())),
            "size": _controls.sizes("size", (32, 64, 100, 128), size),
            "start": _controls.dropdown("start", ("noise", "all +1")),
        }
        super().__init__(
            controls,
            seed=seed,
            unit="sweep",
            alt="An image from the penalized Ising model, dark where the spin is +1",
            width=448,
            pixelated=True,
            book=("gamma", [0, 1, 2, 4, 8, 17, 40]),
        )

    def _make_model(self) -> PenalizedIsing:
        return PenalizedIsing(self.controls["beta"].value, self.controls["gamma"].value)

    def _make_chain(self, model: PenalizedIsing, start: Any, rng: np.random.Generator) -> Any:
        shape = (self.controls["size"].value,) * 2
        if start is None and self.controls["start"].value == "all +1":
            start = np.ones(shape)
        return model.chain(shape, whole_moves=self.controls["moves"].value, start=start, rng=rng)

    def _draw(self) -> tuple[bytes, str]:
        areas = self.chain.components.area
        caption = (
            f"sweep {self._steps:,} · {validate.plural(len(areas), 'component')} · "
            f"smallest area {areas.min():,} · {(self.result.values > 0).mean():.0%} dark"
        )
        return labels_png(self.result), caption
