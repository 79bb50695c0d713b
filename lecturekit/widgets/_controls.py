"""Labeled controls that look alike."""

import math
from collections.abc import Iterable
from typing import Any

import ipywidgets as w

from lecturekit.core import validate


def _look() -> dict[str, Any]:
    layout = w.Layout(width="25em", max_width="calc(100% - 4px)")  # less its margins
    return {"style": {"description_width": "8.5em"}, "layout": layout}


def _check_range(label: str, value: float, low: float, high: float) -> None:
    if not low <= validate.number(label, value) <= high:
        raise ValueError(f"{label} must lie between {low} and {high} here, but is {value}.")


def slider(label: str, value: float, low: float, high: float, step: float) -> Any:
    """An integer slider if `step` is an int. A value out of range is refused, not clipped."""
    _check_range(label, value, low, high)
    options = {"description": label, "value": value, "min": low, "max": high, "step": step}
    if isinstance(step, int):
        return w.IntSlider(**options, **_look())
    digits = len(f"{step:f}".rstrip("0").partition(".")[2])
    return w.FloatSlider(readout_format=f".{digits}f", **options, **_look())


def log_slider(
    label: str, value: float, low: float, high: float, *, stops: int, digits: int
) -> w.FloatLogSlider:
    """It has so many `stops` for each doubling, and the powers of two are among them."""
    _check_range(label, value, low, high)
    return w.FloatLogSlider(
        description=label,
        value=value,
        base=2,
        min=math.floor(stops * math.log2(low)) / stops,
        max=math.ceil(stops * math.log2(high)) / stops,
        step=1 / stops,
        readout_format=f".{digits}f",
        **_look(),
    )


def slow_slider(label: str, values: Iterable[float], value: float) -> w.SelectionSlider:
    """A few `values`, each so costly that the slider reports only where it is let go."""
    options = [(f"{each:g}", each) for each in values]
    return w.SelectionSlider(
        description=label, options=options, value=value, continuous_update=False, **_look()
    )


def dropdown(label: str, options: Any, value: Any = None) -> w.Dropdown:
    chosen = {} if value is None else {"value": value}
    return w.Dropdown(description=label, options=options, **chosen, **_look())


def sizes(label: str, usual: Iterable[int], value: int) -> w.Dropdown:
    return dropdown(label, sorted({*usual, value}), value)


def seed(value: int) -> w.BoundedIntText:
    value = validate.count("seed", value)
    return w.BoundedIntText(description="seed", value=value, max=max(value, 10**9), **_look())


def button(label: str, icon: str = "") -> w.Button:
    return w.Button(description=label, icon=icon, layout=w.Layout(width="7em"))
