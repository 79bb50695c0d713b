"""A morphological field under its Gibbs sampler."""

from typing import Any

import numpy as np

from lecturekit.core import validate
from lecturekit.mrf import MorphologicalField
from lecturekit.widgets import _controls
from lecturekit.widgets._chain_controller import ChainController
from lecturekit.widgets._pictures import labels_png

_ELEMENTS = ("square", "cross", "bar across", "bar down", "diagonal", "both bars")


def texture(
    beta: float = 1.0, *, element: str = "square", size: int = 96, seed: int = 0
) -> ChainController:
    """Run a morphological field on a square of `size` pixels, and change its brush as it runs.

    `element` is "square", "cross", "bar across", "bar down", "diagonal" or "both bars".
    ``model`` is the :class:`lecturekit.mrf.MorphologicalField`, and ``result`` the current image.
    """
    element = validate.choice("element", element, _ELEMENTS)
    return _TextureController(beta, element, validate.count("size", size, minimum=8), seed)


def _elements(name: str, width: int) -> list[Any]:
    bar, middle = np.ones((1, width)), np.arange(width) == width // 2
    shapes: dict[str, list[Any]] = {
        "square": [np.ones((width, width))],
        "cross": [middle | middle[:, None]],
        "bar across": [bar],
        "bar down": [bar.T],
        "diagonal": [np.eye(width)],
        "both bars": [bar, bar.T],
    }
    return shapes[name]


class _TextureController(ChainController):
    _restarting = ("size",)

    def __init__(self, beta: float, element: str, size: int, seed: int) -> None:
        controls = {
            "beta": _controls.slider("beta", beta, 0, 3, 0.05),
            "element": _controls.dropdown("element", _ELEMENTS, element),
            "width": _controls.slider("width (pixels)", 3, 2, 7, 1),
            "size": _controls.sizes("size", (48, 96, 192), size),
        }
        super().__init__(
            controls,
            seed=seed,
            unit="sweep",
            alt="A binary image whose patches take the shape of the structuring element",
            width=480,
            pixelated=True,
            book=("beta", [0, 0.2, 0.4, 0.5, 0.6, 0.8, 1, 1.5, 2, 3]),
        )

    def _make_model(self) -> MorphologicalField:
        beta, element, width = (self.controls[k].value for k in ("beta", "element", "width"))
        return MorphologicalField(beta, _elements(element, width))

    def _make_chain(self, model: MorphologicalField, start: Any, rng: np.random.Generator) -> Any:
        size = self.controls["size"].value
        return model.chain((size, size), start=start, rng=rng)

    def _draw(self) -> tuple[bytes, str]:
        shares = {k: count / self.result.size for k, count in self.chain.statistics().items()}
        rough = " and ".join(f"{v:.1%}" for k, v in shares.items() if k.startswith("rough"))
        caption = f"sweep {self._steps:,} · {rough} rough · {shares['total']:.0%} dark"
        return labels_png(self.result), caption
