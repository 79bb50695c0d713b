"""A pattern from a hidden process, for the student to name."""

from typing import Any, NamedTuple

import numpy as np

from lecturekit import points
from lecturekit.core.feedback import quiet
from lecturekit.core.pattern import PointPattern
from lecturekit.core.types import Floats
from lecturekit.plotting import plot
from lecturekit.widgets import _controls
from lecturekit.widgets._controller import Controller
from lecturekit.widgets._map_and_graph import SQUARE, SUMMARIES, MapAndGraph

_KINDS = ("Poisson", "clusters", "pairs", "hard core", "trend")
_INTENSITY = 100  # of every process, so that the count gives little away
_MAP_ONLY = "map only"
_BOOK_ROUNDS = 6


def guessing_game(*, seed: int = 0) -> Controller:
    """Name the process behind a pattern, with its summaries as clues, and keep a score.

    ``result`` is the pattern. ``model`` is None until you have guessed, and then the process.
    ``score`` is the pair (right guesses, guesses). A new seed starts a new game.
    """
    return _GameController(seed)


class _Round(NamedTuple):
    number: int
    kind: str
    story: str
    model: Any
    pattern: PointPattern


def _deal(seed: int, number: int) -> _Round:
    """Every ten rounds hold each kind twice, in a random order."""
    deck, place = divmod(number - 1, 2 * len(_KINDS))
    kind = str(np.random.default_rng([seed, 0, deck]).permutation(_KINDS * 2)[place])
    rng = np.random.default_rng([seed, 1, number])
    model, story = _process(kind, rng)
    return _Round(number, kind, story, model, model.simulate(SQUARE, rng=rng))


def _process(kind: str, rng: np.random.Generator) -> tuple[Any, str]:
    if kind == "clusters":
        family, sd = int(rng.integers(4, 8)), round(rng.uniform(0.03, 0.05), 3)
        story = f"Thomas, with {family} offspring on average and sd {sd}"
        return points.Thomas(_INTENSITY / family, family, sd), story
    if kind == "pairs":
        sd = round(rng.uniform(0.008, 0.016), 3)
        return points.NeymanScott(_INTENSITY / 2, 2, sd), f"two offspring a parent, with sd {sd}"
    if kind == "hard core":
        distance = round(rng.uniform(0.03, 0.05), 3)
        disc = np.pi * distance**2
        proposed = -np.log1p(-_INTENSITY * disc) / disc
        return points.MaternHardCore(proposed, distance), f"Matérn's kind 2, with d = {distance}"
    if kind == "trend":
        axis, slope = int(rng.integers(2)), rng.choice([-1, 1]) * rng.uniform(2, 3)

        def intensity(x: Floats, y: Floats) -> Floats:
            return _INTENSITY * slope / np.expm1(slope) * np.exp(slope * (x, y)[axis])

        story = f"independent points whose intensity {'rises' if slope > 0 else 'falls'} with "
        highest = float(intensity(*np.array([[0.0, 1.0]] * 2)).max())
        return points.Poisson(intensity, maximum=highest), story + "xy"[axis]
    return points.Poisson(_INTENSITY), "independent, uniform points"


class _GameController(Controller):
    _guess: str | None
    _round: _Round
    score: tuple[int, int]

    def __init__(self, seed: int) -> None:
        last = 3 * _BOOK_ROUNDS
        controls = {
            "clue": _controls.dropdown("look at", (_MAP_ONLY, "L", "g", "G", "F", "J")),
            "seed": _controls.seed(seed),
            "step": _controls.slider("step", 0, 0, last, 1),  # the book's; 0 is the live game
            **{kind: _controls.button(kind) for kind in _KINDS},
            "next": _controls.button("Next", "forward"),
        }
        controls["step"].layout.display = "none"
        super().__init__(
            controls,
            alt="A pattern from a hidden process, a summary of it, and then the answer",
            width=800,
            book=("step", range(1, last + 1)),
        )
        self._view = MapAndGraph()
        self._update(None)

    def _update(self, changed: str | None) -> None:
        if changed in (None, "seed"):
            self.score = (0, 0)
            self._start(1)
        elif changed == "next" and self._guess is not None:
            self._start(self._round.number + 1)
        elif changed in _KINDS and self._guess is None:
            self._guess, self.model = changed, self._round.model
            self.score = (self.score[0] + (changed == self._round.kind), self.score[1] + 1)
        answered = self._guess is not None
        for kind in _KINDS:
            self.controls[kind].disabled = answered
        self.controls["next"].disabled = not answered
        caption = "Which process made this?"
        if answered:
            verdict = "Right" if self._guess == self._round.kind else f"Not {self._guess}"
            caption = f"{verdict}. The process: {self._round.story}."
        caption += f" · score {self.score[0]} of {self.score[1]}"
        self._draw(self._round, self.controls["clue"].value, answered, caption)

    def _start(self, number: int) -> None:
        self._round = _deal(self.controls["seed"].value, number)
        self._guess = None
        self.model, self.result = None, self._round.pattern
        self.controls["clue"].value = _MAP_ONLY

    def _book_frame(self, name: str) -> None:
        if self.controls[name].value == 0:
            self._update(name)
            return
        before, stage = divmod(self.controls[name].value - 1, 3)
        shown = _deal(self.controls["seed"].value, before + 1)
        question = f"{', '.join(_KINDS[:-1])} or {_KINDS[-1]}?"
        caption = f"The process: {shown.story}." if stage == 2 else question
        self._draw(shown, "L" if stage else _MAP_ONLY, stage == 2, caption)

    def _draw(self, shown: _Round, clue: str, answered: bool, caption: str) -> None:
        self._view.clear()
        title = f"round {shown.number}: {shown.kind if answered else '?'}"
        plot(shown.pattern, self._view.map, size=12, title=title)
        if clue == _MAP_ONLY:
            text = "Look at a summary to see why." if answered else "Guess, or look at a summary."
            self._view.say(text)
        else:
            rng = np.random.default_rng([self.controls["seed"].value, 2, shown.number])
            with quiet():
                test = points.envelope(
                    shown.pattern, SUMMARIES[clue], simulations=99, rng=rng, progress=False
                )
            title = f"against uniform points: p = {float(test.p_value):.2f}"
            plot(test, self._view.graph, centered=clue == "L", legend=False, title=title)
        self._show(self._view.png(), caption)
