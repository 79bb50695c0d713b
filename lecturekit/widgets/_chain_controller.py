"""Play, step and reset, written once for any chain."""

from typing import Any

import ipywidgets as w
import numpy as np

from lecturekit.widgets import _controls
from lecturekit.widgets._controller import Controller

_TICKS = (30, 41)  # milliseconds


class ChainController(Controller):
    """A controller of a running chain, with play, step and reset.

    A change of the model carries on from the current state. Reset, or a new seed, starts again.

    Get one from a function of :mod:`lecturekit.widgets`; the constructor is not for users, and may
    change. Yours to use are ``chain``, and the ``model``, ``result`` and ``controls`` of any
    :class:`Controller`. The controls include ``"play"``, ``"step"``, ``"reset"``, ``"speed"`` and
    ``"seed"``.

    Attributes
    ----------
    chain : lecturekit.mcmc.Chain
        The chain on show; ``result`` is its state. A change of the model may replace it.
    """

    chain: Any = None
    _restarting: tuple[str, ...] = ()  # controls after whose change the state cannot be kept
    _book_steps = 100
    _pending = ""  # "model" or "restart", while the controls describe no chain

    def __init__(self, controls: dict[str, Any], *, seed: int, unit: str, **options: Any) -> None:
        play = w.ToggleButton(description="Play", icon="play", layout=w.Layout(width="7em"))
        controls.setdefault("speed", _controls.slider(f"{unit}s a frame", 1, 1, 50, 1))
        controls |= {
            "seed": _controls.seed(seed),
            "play": play,
            "step": _controls.button("Step", "step-forward"),
            "reset": _controls.button("Reset", "undo"),
        }
        super().__init__(controls, **options)
        # The clock ticks in the browser, so a closed notebook stops it, and no thread is needed.
        # A clock waits for the kernel's reply, which the network can hold back for 40 ms; the ticks
        # of a second one fill those gaps.
        hidden = w.Layout(display="none")
        self._clocks = [w.Play(interval=tick, max=10**9, layout=hidden) for tick in _TICKS]
        self.children = [*self.children, *self._clocks]
        for clock in self._clocks:
            clock.observe(self._tick, "value")
        play.observe(self._toggle, "value")
        self._update(None)

    def _make_model(self) -> Any:
        """The model that the controls describe."""
        raise NotImplementedError

    def _make_chain(self, model: Any, start: Any, rng: np.random.Generator) -> Any:
        """Its chain, from the state `start`, or afresh if that is None."""
        raise NotImplementedError

    def _draw(self) -> tuple[bytes, str]:
        """The picture and caption of the current state."""
        raise NotImplementedError

    def _advance(self, steps: int) -> None:
        self.chain.advance(steps, progress=False)

    def _restart(self) -> None:
        """Forget what was gathered since the last reset."""
        self._rng, self._steps = np.random.default_rng(self.controls["seed"].value), 0

    def _update(self, changed: str | None) -> None:
        if changed == "speed":
            return
        restart = changed in (None, "reset", "seed", *self._restarting)
        if changed != "step" or self._pending:
            # If the controls describe no chain, what they asked for waits until they do.
            self._pending = "restart" if restart or self._pending == "restart" else "model"
            if self._pending == "restart":
                self._restart()
            start = None if self._pending == "restart" else self.chain.state
            model = self._make_model()
            self.chain = self._make_chain(model, start, self._rng)
            self.model, self._pending = model, ""
        self._step(0 if restart else self.controls["speed"].value)

    def _step(self, steps: int) -> None:
        self._advance(steps)
        self._steps += steps
        self.result = self.chain.state
        self._show(*self._draw())

    def _tick(self, _: Any) -> None:
        if self.controls["play"].value and not self._handle(lambda: self._update("step")):
            self.controls["play"].value = False

    def _toggle(self, change: Any) -> None:
        play = self.controls["play"]
        for clock in self._clocks:
            clock.playing = change.new
        play.description, play.icon = ("Pause", "pause") if change.new else ("Play", "play")

    def _book_frame(self, name: str) -> None:
        self._update(None)
        self._step(self._book_steps)
