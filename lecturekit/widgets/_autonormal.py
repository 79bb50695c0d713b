"""Gray textures from the autonormal model."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from lecturekit.core import validate
from lecturekit.mrf import Autonormal
from lecturekit.widgets import _controls
from lecturekit.widgets._chain_controller import ChainController
from lecturekit.widgets._pictures import gray_png

_METHODS = ("fft", "gibbs")
_OFFSETS = {"horizontal": (0, 1), "vertical": (1, 0), "falling": (1, 1), "rising": (1, -1)}
_LABELS = {"falling": "diagonal \\", "rising": "diagonal /"}
_STEP = 0.005
_BOOK_FRAMES = 13
_GRAY_RANGE = 2.5  # standard deviations of a pixel, from the mean to black or white


def autonormal(
    horizontal: float = 0.24,
    vertical: float = 0.24,
    *,
    falling: float = 0.0,
    rising: float = 0.0,
    method: str = "fft",
    size: int = 128,
    seed: int = 0,
) -> ChainController:
    """Make textures from the weights of an autonormal model, on a torus of `size` by `size` pixels.

    `falling` and `rising` are the weights of the two diagonals, as seen from left to right. The
    mean is 0.5 and the conditional sd 0.3; the gray scale follows the sd of a pixel. `method` is
    ``"fft"`` for exact draws, or ``"gibbs"``. If the sliders reach weights with no joint law, the
    picture waits and a message says so.

    ``model`` is the :class:`lecturekit.mrf.Autonormal`, and ``result`` the current image.
    """
    weights = {"horizontal": horizontal, "vertical": vertical, "falling": falling, "rising": rising}
    method = validate.choice("method", method, _METHODS)
    return _AutonormalController(weights, method, validate.count("size", size, minimum=2), seed)


def _model(weights: Mapping[str, float]) -> Autonormal:
    return Autonormal(0.5, 0.3, {_OFFSETS[name]: round(weights[name], 12) for name in _OFFSETS})


def _book_values(weights: Mapping[str, float]) -> list[float]:
    """Horizontal weights that have a joint law with the others, closer together near the limits."""
    allowed = [weights["horizontal"]]
    for value in np.arange(-0.5, 0.5, _STEP).round(3).tolist():
        try:
            _model({**weights, "horizontal": value})
        except ValueError:
            continue
        allowed.append(value)
    shares = (1 - np.cos(np.linspace(0, np.pi, _BOOK_FRAMES))) / 2
    chosen = np.append(np.quantile(allowed, shares, method="nearest"), weights["horizontal"])
    return np.unique(chosen + 0.0).tolist()  # adding zero turns -0.0 into 0.0


class _AutonormalController(ChainController):
    _restarting = ("size",)
    _book_steps = 256

    def __init__(self, weights: dict[str, float], method: str, size: int, seed: int) -> None:
        controls = {
            name: _controls.slider(_LABELS.get(name, name), weight, -0.5, 0.5, _STEP)
            for name, weight in weights.items()
        }
        controls["method"] = _controls.dropdown("sampler", _METHODS, method)
        controls["size"] = _controls.sizes("size", (32, 64, 128, 256), size)
        super().__init__(
            controls,
            seed=seed,
            unit="sweep",
            alt="A gray texture from the autonormal model",
            width=512,
            pixelated=True,
            book=("horizontal", _book_values(weights)),
        )

    def _make_model(self) -> Autonormal:
        return _model({name: self.controls[name].value for name in _OFFSETS})

    def _make_chain(self, model: Autonormal, start: Any, rng: np.random.Generator) -> Any:
        shape, method = (self.controls["size"].value,) * 2, self.controls["method"].value
        if start is None and method == "fft":
            start = model.simulate(shape, rng=rng, progress=False)
        self._sd = float(model.covariance(shape).sel(y=0, x=0)) ** 0.5
        return model.chain(shape, method=method, start=start, rng=rng)

    def _draw(self) -> tuple[bytes, str]:
        stage = "exact draw" if self.chain.method == "fft" else f"sweep {self._steps:,}"
        found = float(self.result.std())
        caption = f"{stage} · sd of a pixel: {self._sd:.3f} in the model, {found:.3f} in this image"
        mean, reach = self.model.mean, _GRAY_RANGE * self._sd
        return gray_png(self.result, mean - reach, mean + reach), caption
