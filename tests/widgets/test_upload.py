"""The controller that takes a file, driven as a browser would."""

import numpy as np
import pytest

import lecturekit as lk
from tests.widgets.student import no_painting, unpainted

TRIANGLE = "x,y\n0,0\n4,0\n0,2\n1,1\n"
BAD_FILES = {
    "": "no table",
    TRIANGLE + "1,2,3\n5,5\n6,6\n": "Line 6",
    "x,y\n1,2\n": "has 1",
    "x,y\n1,1\n2,2\n3,3\n": "one line",
}


@pytest.fixture
def controller():
    return lk.widgets.upload()


def send(controller, text, name="mine.csv"):
    content = memoryview(text.encode())
    entry = {"name": name, "type": "", "size": len(content), "content": content, "last_modified": 0}
    controller.controls["file"].set_state({"value": [entry]})


def test_an_example_stands_in(controller):
    np.testing.assert_array_equal(controller.pattern.xy, lk.datasets.longleaf().xy)
    assert controller.result.p_value <= 0.01 and not controller._message.value


def test_an_upload_gives_what_the_library_gives(controller):
    send(controller, TRIANGLE)
    pattern = lk.PointPattern([[0, 0], [4, 0], [0, 2], [1, 1]], lk.Window.rectangle((0, 4), (0, 2)))
    assert controller.result.equals(lk.points.envelope(pattern, rng=0))
    before = controller._picture.value
    controller.controls["bandwidth"].value = 25
    assert controller.intensity.equals(lk.points.kernel_intensity(pattern, 0.5))
    assert controller._picture.value != before
    controller.controls["window"].value = "hull"
    assert controller.pattern.window.area == 4


def test_unusual_names_are_chosen_and_stay_text(controller):
    send(controller, TRIANGLE.replace("x,y", r"$\oops$,<b>"), "<i>$a$.csv")
    assert "Choose the x column" in controller._message.value and controller.result is None
    controller.controls["x"].value = controller.controls["y"].value = "<b>"
    assert "&lt;b&gt;" in controller._message.value
    controller.controls["y"].value = r"$\oops$"  # as mathematics, it could not be drawn
    assert not controller._message.value and controller.pattern.window.sides == (2, 4)
    assert controller._caption.value.startswith("&lt;i&gt;<span>$</span>a")


def test_an_error_replaces_the_result_until_the_next_file(controller):
    before = controller._picture.value
    for bandwidth, (text, message) in enumerate(BAD_FILES.items(), 20):
        send(controller, text)
        controller.controls["bandwidth"].value = bandwidth
        assert message in controller._message.value
        assert controller.result is None and controller._picture.value != before
        with no_painting():
            send(controller, TRIANGLE)
        assert len(controller.pattern) == 4 and not controller._message.value
        before = controller._picture.value


@unpainted
def test_warnings_stay_while_the_slider_moves(controller):
    send(controller, TRIANGLE.replace("x,y", "lon,lat") + "NA,1\n")
    controller.controls["bandwidth"].value = 20
    assert "planar" in controller._message.value and "1 row" in controller._message.value
    assert len(controller.pattern) == 4


@unpainted
def test_many_points_shorten_the_distances(controller):
    xy = np.random.default_rng(1).random((3000, 2))
    send(controller, "\n".join(f"{x},{y}" for x, y in xy))
    assert len(controller.pattern) == 3000 and 0.05 < controller.result.r.max() < 0.15
