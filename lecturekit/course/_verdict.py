"""What a check found."""

from dataclasses import dataclass

from lecturekit.core.thumbnail import as_text

SOLVED, WRONG, NOT_ATTEMPTED = "solved", "wrong", "not attempted"
_COLORS = {SOLVED: "#009E73", WRONG: "#D55E00", NOT_ATTEMPTED: "#888888"}


@dataclass(frozen=True, repr=False)
class Verdict:
    """The outcome of :func:`lecturekit.check`. It is true only if the exercise is solved.

    Attributes
    ----------
    exercise : str
        Its name.
    status : {"solved", "wrong", "not attempted"}
        The outcome.
    message : str
        For a wrong answer, what is wrong.
    """

    exercise: str
    status: str
    message: str = ""

    def __bool__(self) -> bool:
        return self.status == SOLVED

    def __repr__(self) -> str:
        return f"{self.exercise}: {self.status}" + (f". {self.message}" if self.message else "")

    def _repr_html_(self) -> str:
        exercise, message = as_text(self.exercise), as_text(self.message)
        return (
            f'<div class="lecturekit-verdict" style="border-left:4px solid {_COLORS[self.status]};'
            f'padding:0.3em 0.8em;white-space:pre-wrap"><b>{self.status.capitalize()}</b> '
            f"({exercise}){'<br>' if message else ''}{message}</div>"
        )
