"""Labels that are laid out once, and not twice at every move."""

import functools
from collections.abc import Iterable
from typing import Any

from matplotlib.artist import Artist
from matplotlib.text import Text

_MOST_KEPT = 512
_LAYOUT_DEPENDS_ON = (
    "_text",
    "_horizontalalignment",
    "_verticalalignment",
    "_multialignment",
    "_linespacing",
    "_rotation_mode",
    "_parse_math",
    "_usetex",
)

Layouts = dict[tuple[Any, ...], Any]


def share_layouts(artists: Iterable[Artist], layouts: Layouts) -> None:
    """Let each label take its layout from `layouts`, if an equal label has left one there.

    A layout is relative to the label's anchor, so it holds wherever the label moves. This leans on
    a private method of matplotlib's; without it, labels are only laid out as usual.
    """
    for artist in artists:
        if isinstance(artist, Text) and hasattr(artist, "_get_layout"):
            artist._get_layout = functools.partial(_layout, artist, layouts)


def _layout(label: Any, layouts: Layouts, renderer: Any) -> Any:
    if label.get_wrap():  # its lines depend on its place
        return type(label)._get_layout(label, renderer)
    look = (getattr(label, name, None) for name in _LAYOUT_DEPENDS_ON)
    key = (*look, hash(label.get_fontproperties()), label.get_rotation(), label.figure.dpi)
    if key not in layouts:
        if len(layouts) >= _MOST_KEPT:
            layouts.clear()
        layouts[key] = type(label)._get_layout(label, renderer)
    return layouts[key]
