import ipywidgets
import pytest

from tests.widgets.student import no_painting


@pytest.fixture(autouse=True)
def close_widgets():
    """ipywidgets keeps each open widget alive, and all their figures slow the garbage collector."""
    yield
    ipywidgets.Widget.close_all()


@pytest.fixture
def blank_figures():
    with no_painting():
        yield
