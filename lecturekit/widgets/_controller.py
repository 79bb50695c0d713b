"""What all controllers share: the layout, errors shown in place, and a form for the book."""

import warnings
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import ipywidgets as w

from lecturekit.core.feedback import building_book
from lecturekit.core.thumbnail import as_text
from lecturekit.widgets._flip_book import Frame, flip_book

_CSS = (
    "<style>.lecturekit-pixels {image-rendering: pixelated} "
    ".lecturekit-clickable {cursor: crosshair} "
    ".lecturekit-note {line-height: 1.4; border-left: 4px solid #D55E00; padding-left: 0.6em}"
    "</style>"
)


class Controller(w.VBox):
    """Controls beside one picture that is replaced in place, so that it never flickers.

    Get one from a function of :mod:`lecturekit.widgets`. The class is exported only as the type
    that they return: its constructor is not for users, and may change. Yours to use are the
    attributes below, and those that the function's docstring names.

    Attributes
    ----------
    model
        The model that the controls describe.
    result
        What the picture shows, as one of the library's objects.
    controls : dict
        The ipywidgets by name. Setting a ``value`` is the same as moving the control, and
        ``click()`` presses a button. An error is then shown in the controller, not raised.
        When a slider is shown, it moves to the nearest of its stops, and the model follows.
    """

    # Each change is handled in full before the browser sends the next, and the browser sends only
    # the latest, so a slider dragged quickly leaves no backlog.

    children: Any
    model: Any = None
    result: Any = None

    def __init__(
        self,
        controls: dict[str, Any],
        *,
        alt: str,
        width: int,
        pixelated: bool = False,
        book: tuple[str, Sequence[Any]],
    ) -> None:
        # `book` names the slider that the built book offers, and the values computed for it.
        self.controls = controls
        self._alt, self._width, self._pixelated, self._book = alt, width, pixelated, book
        self._picture = w.Image(
            format="png",
            layout=w.Layout(width=f"{width}px", max_width="100%", align_self="flex-start"),
        )
        self._picture.add_class("lecturekit-picture")
        if pixelated:
            self._picture.add_class("lecturekit-pixels")
        self._caption, self._message = w.HTML(), w.HTML()
        self._busy = False
        self._buttons = w.HBox(layout=w.Layout(flex_flow="row wrap", max_width="25em"))
        values = {
            name: c for name, c in controls.items() if not isinstance(c, w.Button | w.ToggleButton)
        }
        self._buttons.children = [c for name, c in controls.items() if name not in values]
        wide = width > 520
        flow = w.Layout(flex_flow="row wrap", max_width=f"{width}px") if wide else w.Layout()
        panel = (w.HBox if wide else w.VBox)([*values.values(), self._buttons], layout=flow)
        view = w.VBox([self._picture, self._caption], layout=w.Layout(max_width=f"{width + 8}px"))
        both = w.HBox([panel, view], layout=w.Layout(flex_flow="row wrap", grid_gap="0.5em 1em"))
        super().__init__([both, self._message, w.HTML(_CSS, layout=w.Layout(display="none"))])
        for name, control in controls.items():
            if isinstance(control, w.Button):
                control.on_click(lambda _, name=name: self._handle(lambda: self._update(name)))
            elif name in values:
                control.observe(partial(self._moved, name), "value")

    def _moved(self, name: str, change: Any) -> None:
        # A slider that has just been drawn reports its own value, give or take rounding. To correct
        # that value instead would send it back, and so undo a drag that is under way.
        if not (isinstance(change.new, float) and abs(change.new - change.old) < 1e-12):
            self._handle(lambda: self._update(name))

    def _values(self) -> dict[str, Any]:
        return {name: c.value for name, c in self.controls.items() if not isinstance(c, w.Button)}

    def _update(self, changed: str | None) -> None:
        """Bring `model`, `result` and the picture up to date; None means from scratch."""
        raise NotImplementedError

    def _show(self, png: bytes, caption: str) -> None:
        self._picture.value, self._caption.value = png, as_text(caption)

    def _handle(self, action: Callable[[], None]) -> bool:
        """Run an action, and say what went wrong in place; JupyterLab would hide it in its log."""
        if self._busy:  # the action under way is setting a control itself
            return True
        self._busy, failure = True, None
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", UserWarning)
            try:
                action()
            except Exception as error:
                failure = error
            finally:
                self._busy = False
        notes = [failure] if failure else [n.message for n in caught if n.category is UserWarning]
        self._message.value = "".join(
            f'<p role="alert" class="lecturekit-note">{as_text(note)}</p>'
            for note in dict.fromkeys(map(str, notes))
        )
        return failure is None

    def _book_frame(self, name: str) -> None:
        """Show what the book should, for the present value of its slider."""
        self._update(name)

    def _repr_mimebundle_(self, **options: Any) -> dict[str, Any]:
        if not building_book():
            return super()._repr_mimebundle_(**options)
        name, values = self._book
        control, frames = self.controls[name], []
        original, self._busy = control.value, True
        try:
            for value in [*values, original]:  # the last leaves the controller as it was set
                control.value = value
                self._book_frame(name)
                frames.append(
                    Frame(f"{value:.4g}", bytes(self._picture.value), self._caption.value)
                )
        finally:
            self._busy = False
        first = min(range(len(values)), key=lambda k: abs(values[k] - original))
        page = flip_book(
            control.description, frames[:-1], first, self._alt, self._width, self._pixelated
        )
        return {"text/html": page, "text/plain": repr(self)}

    def __repr__(self) -> str:
        return f"<Controller of {self.model!r}; it needs JupyterLab to be shown>"
