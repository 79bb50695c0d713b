"""The Ising model under its Gibbs sampler."""

from typing import Any

import numpy as np

from lecturekit.core import validate
from lecturekit.mrf import Ising
from lecturekit.widgets import _controls
from lecturekit.widgets._chain_controller import ChainController
from lecturekit.widgets._pictures import labels_png


def ising(beta: float = 0.4, *, size: int = 256, seed: int = 0) -> ChainController:
    """Run the Ising model on a square of `size` pixels, and change it as it runs.

    ``model`` is the :class:`lecturekit.mrf.Ising`, and ``result`` the current image.
    """
    return _IsingController(beta, validate.count("size", size, minimum=2), seed)


class _IsingController(ChainController):
    _restarting = ("size", "start")
    _book_steps = 300

    def __init__(self, beta: float, size: int, seed: int) -> None:
        controls = {
            "beta": _controls.slider("beta", beta, -1, 1, 0.01),
            "field": _controls.slider("field", 0, -0.5, 0.5, 0.01),
            "neighbors": _controls.dropdown("neighbors", (4, 8)),
            "boundary": _controls.dropdown("boundary", ("periodic", "free")),
            "method": _controls.dropdown("sampler", ("gibbs", "raster", "random", "metropolis")),
            "size": _controls.sizes("size", (16, 64, 128, 256, 512), size),
            "start": _controls.dropdown("start", ("noise", "all +1", "all -1")),
        }
        betas = [-0.8, -0.4, 0, 0.1, 0.2, 0.3, 0.35, 0.38, 0.4, 0.42, 0.44, 0.46, 0.5, 0.6, 0.8, 1]
        super().__init__(
            controls,
            seed=seed,
            unit="sweep",
            alt="An image from the Ising model, dark where the spin is +1",
            width=512,
            pixelated=True,
            book=("beta", betas),
        )

    def _make_model(self) -> Ising:
        names = ("beta", "field", "neighbors", "boundary")
        return Ising(**{name: self.controls[name].value for name in names})

    def _make_chain(self, model: Ising, start: Any, rng: np.random.Generator) -> Any:
        shape = (self.controls["size"].value,) * 2
        if start is None and self.controls["start"].value != "noise":
            start = np.full(shape, 1 if self.controls["start"].value == "all +1" else -1)
        self._pairs = model.statistics(np.ones(shape))["agreement"]
        return model.chain(shape, method=self.controls["method"].value, start=start, rng=rng)

    def _draw(self) -> tuple[bytes, str]:
        statistics = self.chain.statistics()
        equal = (1 + statistics["agreement"] / self._pairs) / 2
        mean = statistics["total"] / self.result.size
        caption = f"sweep {self._steps:,} · {equal:.1%} of neighbors agree · mean spin {mean:+z.2f}"
        return labels_png(self.result), caption
