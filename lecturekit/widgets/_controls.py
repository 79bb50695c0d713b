"""Labeled controls that look alike."""

from typing import Any

import ipywidgets as w

from lecturekit.core import validate


def _look() -> dict[str, Any]:
    return {"style": {"description_width": "8.5em"}, "layout": w.Layout(width="25em")}


def slider(label: str, value: float, low: float, high: float, step: float) -> Any:
    """An integer slider if `step` is an int. A value out of range is refused, not clipped."""
    if not low <= validate.number(label, value) <= high:
        raise ValueError(f"{label} must lie between {low} and {high} here, but is {value}.")
    options = {"description": label, "value": value, "min": low, "max": high, "step": step}
    if isinstance(step, int):
        return w.IntSlider(**options, **_look())
    digits = len(f"{step:f}".rstrip("0").partition(".")[2])
    return w.FloatSlider(readout_format=f".{digits}f", **options, **_look())


def dropdown(label: str, options: Any, value: Any = None) -> w.Dropdown:
    chosen = {} if value is None else {"value": value}
    return w.Dropdown(description=label, options=options, **chosen, **_look())


def seed(value: int) -> w.BoundedIntText:
    value = validate.count("seed", value)
    return w.BoundedIntText(description="seed", value=value, max=max(value, 10**9), **_look())


def button(label: str, icon: str = "") -> w.Button:
    return w.Button(description=label, icon=icon, layout=w.Layout(width="7em"))
