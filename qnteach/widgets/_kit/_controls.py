"""Controls with roomy labels. Each is an ordinary ipywidget; any other with a `value` works too."""

import math
from collections.abc import Iterable, Mapping
from typing import Any

import ipywidgets

from ..._display import html_text, show
from ._sliders import FloatSlider, IntSlider, SelectionSlider


def _look(label: str) -> dict[str, object]:
    return {
        "description": html_text(label),
        "description_allow_html": True,
        "tooltip": label,
        "style": {"description_width": "15.5em"},
        "layout": {"width": "34em", "max_width": "98%"},
    }


def _options(options: Iterable[object] | Mapping[str, object]) -> list[tuple[str, object]]:
    if isinstance(options, Mapping):
        return list(options.items())
    return [(show(option), option) for option in options]


def slider(
    label: str, low: float, high: float, value: float, step: float | None = None
) -> ipywidgets.ValueWidget:
    """A slider from `low` to `high` that starts at `value`. Whole numbers give whole numbers."""
    if not low <= value <= high:
        raise ValueError(f"slider {label!r} starts at {value}, outside its range {low} to {high}")
    if all(isinstance(x, int) for x in (low, high, value, step or 1)):
        return IntSlider(value, min=low, max=high, step=step or 1, **_look(label))
    step = step or 10.0 ** math.floor(math.log10((high - low or 1) / 20))
    decimals = next((d for d in range(7) if abs(round(step, d) - step) < 1e-6 * step), None)
    readout = ".3g" if decimals is None else f".{decimals}f"
    return FloatSlider(value, min=low, max=high, step=step, readout_format=readout, **_look(label))


def steps(
    label: str, options: Iterable[Any] | Mapping[str, Any], value: Any
) -> ipywidgets.ValueWidget:
    """A slider over given values, such as 1, 2, 5, 10. A dict gives each value its own words."""
    return SelectionSlider(options=_options(options), value=value, **_look(label))


def menu(
    label: str, options: Iterable[Any] | Mapping[str, Any], value: Any = None
) -> ipywidgets.ValueWidget:
    """A drop-down list, which starts at its first option unless given a `value`."""
    pairs = _options(options)
    start = pairs[0][1] if value is None else value
    return ipywidgets.Dropdown(options=pairs, value=start, **_look(label))


def toggle(label: str, value: bool = False) -> ipywidgets.ValueWidget:
    """A tick box."""
    return ipywidgets.Checkbox(value, **_look(label) | {"indent": False})
