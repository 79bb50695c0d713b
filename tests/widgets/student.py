"""Work a controller as a student would."""

import io
import os
from unittest import mock

import numpy as np
import pytest
from matplotlib.figure import Figure
from PIL import Image

from lecturekit.core.feedback import BOOK_VARIABLE

#: For a test that never looks at the picture: figures are built, but their pixels left blank.
unpainted = pytest.mark.usefixtures("blank_figures")


def no_painting():
    return mock.patch.object(Figure, "draw", lambda figure, renderer: None)


def set_all(controller, **values):
    """One control after another. Only the last change is painted, since that takes longest."""
    changes = [(controller.controls[name], value) for name, value in values.items()]
    changes = [(control, value) for control, value in changes if control.value != value]
    with no_painting():
        for control, value in changes[:-1]:
            control.value = value
    for control, value in changes[-1:]:
        control.value = value


def move(controller, **values):
    set_all(controller, **values)
    assert controller._message.value == ""


def pixels(controller):
    return np.asarray(Image.open(io.BytesIO(controller._picture.value)))


def book_page(controller):
    with mock.patch.dict(os.environ, {BOOK_VARIABLE: "1"}):
        return controller._repr_mimebundle_()["text/html"]
