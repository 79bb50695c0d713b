"""The Potts model under single-site and cluster samplers."""

import math
from typing import Any

import numpy as np

from lecturekit.core import validate
from lecturekit.mrf import Potts
from lecturekit.widgets import _controls
from lecturekit.widgets._chain_controller import ChainController
from lecturekit.widgets._pictures import labels_png

_METHODS = ("gibbs", "metropolis", "swendsen-wang", "wolff")
_BOOK_SHARES = (0, 0.4, 0.6, 0.8, 0.9, 0.94, 0.97, 0.99, 1.01, 1.03, 1.06, 1.1, 1.17)  # of critical


def potts(
    beta: float = 1.0, colors: int = 4, *, method: str = "gibbs", size: int = 128, seed: int = 0
) -> ChainController:
    """Run the Potts model on a torus of `size` by `size` pixels, and change it as it runs.

    `method` is ``"gibbs"``, ``"metropolis"``, ``"swendsen-wang"`` or ``"wolff"``. There can be up
    to 20 `colors`; more than eight are drawn as grays. The caption gives the critical beta.
    ``model`` is the :class:`lecturekit.mrf.Potts`, and ``result`` the current image.
    """
    return _PottsController(
        beta,
        validate.count("colors", colors, minimum=2),
        validate.choice("method", method, _METHODS),
        validate.count("size", size, minimum=2),
        seed,
    )


def _critical_beta(colors: int) -> float:
    return math.log(1 + math.sqrt(colors))


class _PottsController(ChainController):
    _restarting = ("colors", "size", "start")
    _book_steps = 300

    def __init__(self, beta: float, colors: int, method: str, size: int, seed: int) -> None:
        controls = {
            "beta": _controls.slider("beta", beta, -2, 2, 0.01),
            "colors": _controls.slider("colors", colors, 2, 20, 1),
            "method": _controls.dropdown("sampler", _METHODS, method),
            "size": _controls.sizes("size", (16, 64, 128, 256, 512), size),
            "start": _controls.dropdown("start", ("noise", "one color")),
        }
        super().__init__(
            controls,
            seed=seed,
            unit="sweep",
            alt="An image from the Potts model",
            width=512,
            pixelated=True,
            book=("beta", [round(share * _critical_beta(colors), 2) for share in _BOOK_SHARES]),
        )

    def _make_model(self) -> Potts:
        return Potts(self.controls["beta"].value, self.controls["colors"].value)

    def _make_chain(self, model: Potts, start: Any, rng: np.random.Generator) -> Any:
        shape = (self.controls["size"].value,) * 2
        if start is None:  # left to itself, a Wolff chain would begin where its pilot run ended
            noise = self.controls["start"].value == "noise"
            start = rng.integers(model.colors if noise else 1, size=shape)
        return model.chain(shape, method=self.controls["method"].value, start=start, rng=rng)

    def _draw(self) -> tuple[bytes, str]:
        equal = self.chain.statistics()["matches"] / (2 * self.result.size)
        commonest = np.bincount(self.result.values.ravel()).max() / self.result.size
        caption = (
            f"sweep {self._steps:,} · critical beta {_critical_beta(self.model.colors):.3f} · "
            f"{equal:.0%} of pairs match · top color {commonest:.0%}"
        )
        return labels_png(self.result), caption
