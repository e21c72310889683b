"""Fast redrawing: the axes are rendered once, and only what moves is drawn over them.

Rendering ticks and labels is most of matplotlib's time. So the rendered frame is kept as pixels,
and is rendered again only when an axis changes.
"""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.text import Text
from matplotlib.ticker import FixedLocator

from ...plots._kit.picture import magnify, new_figure
from ._dodging import dodge
from ._ghosts import Ghost, haunt
from ._stacking import NARROW, fold_legends, stack
from ._typesetting import Layouts, share_layouts

_KEPT_FRAMES = 4


def _axis_state(axis: Axis) -> tuple[Any, ...]:
    locator = axis.get_major_locator()
    places = list(locator()) if isinstance(locator, FixedLocator) else []
    words = axis.get_major_formatter().format_ticks(places) if places else []
    return (axis.get_scale(), axis.get_label_text(), *places, *words)


def _axes_state(ax: Axes) -> tuple[Any, ...]:
    titles = [ax.get_title(side) for side in ("left", "center", "right")]
    limits = (*ax.get_xlim(), *ax.get_ylim())
    return (ax.get_visible(), ax.axison, *titles, *limits, *map(_axis_state, (ax.xaxis, ax.yaxis)))


class Canvas:
    """One lasting figure. Whatever is added after `frame` has run lasts for one picture only.

    A picture is made by `clear`, drawing, and `finish`. It can then be rendered at any scale.

    Attributes:
        size: The figure's size in pixels at a scale of 1, which is taller if it is `narrow`.
        moving: The artists of this picture that are not part of the frame.
        ghosts: The faint lines under them.
    """

    def __init__(
        self, frame: Callable[[Figure], Any], size: tuple[int, int], narrow: bool = False
    ) -> None:
        self.figure, self._agg = new_figure((NARROW, size[1]) if narrow else size)
        self.axes, self.narrow = frame(self.figure), narrow
        if narrow:
            stack(self.figure, size)
        width, height = (round(100 * inches) for inches in self.figure.get_size_inches())
        self.size = width, height
        self.moving: list[Artist] = []
        self.ghosts: list[Line2D] = []
        self._lasting = set(self._artists())
        self._bars = {ax: list(ax.containers) for ax in self.figure.axes}
        self._frames: dict[tuple[Any, ...], Any] = {}
        self._ghost_lines: dict[Ghost, Line2D] = {}
        self._dodged: dict[Text, Any] = {}
        self._layouts: Layouts = {}
        self._rendered_at: float | None = None
        self._empty = False

    def _artists(self) -> list[Artist]:
        holders: list[Artist] = [*self.figure.axes, self.figure]
        return [artist for holder in holders for artist in holder.get_children()]

    def clear(self) -> None:
        """Remove what the last picture added."""
        self._rendered_at = None
        while self._dodged:
            Text.set_position(*self._dodged.popitem())
        for artist in self._artists():
            if artist not in self._lasting:
                artist.remove()
        for ax, bars in self._bars.items():
            ax.containers[:] = bars
            ax.set_prop_cycle(None)
            if ax.get_autoscalex_on() or ax.get_autoscaley_on():
                ax.relim()

    def finish(self, ghosts: Iterable[Ghost] = (), *, empty: bool = False) -> None:
        """Take what has been drawn as the picture. An `empty` one hides the animated artists."""
        self.moving = [a for a in self._artists() if a not in self._lasting or a.get_animated()]
        share_layouts(self.moving, self._layouts)
        if self.narrow:
            fold_legends(self.figure)
        if not self._frames:
            self._lay_out()
        self._empty = empty
        self._state = tuple(map(_axes_state, self.figure.axes))  # which also settles the limits
        self.ghosts = haunt(self.figure, self.moving, ghosts, self._ghost_lines)
        for ax in self.figure.axes:
            self._dodged |= dodge(ax, self.moving, [g for g in self.ghosts if g.axes is ax])

    def render(self, scale: float = 1) -> np.ndarray:
        """The picture's RGBA pixels, which last until the next rendering."""
        if scale != self._rendered_at:
            self._rendered_at = None
            magnify(self.figure, scale)
            key = (scale, *self._state)
            frame = self._frames.pop(key, None) or self._render_frame()
            self._frames = dict([*self._frames.items(), (key, frame)][-_KEPT_FRAMES:])
            self._agg.restore_region(frame)
            for artist in [*self.ghosts, *sorted(self.moving, key=Artist.get_zorder)]:
                hidden = artist.axes is not None and not artist.axes.get_visible()
                if not hidden and not (self._empty and artist in self._lasting):
                    self.figure.draw_artist(artist)
            self._rendered_at = scale
        return np.asarray(self._agg.buffer_rgba())

    def _lay_out(self) -> None:
        """Fit the panels to the first picture and fix them there, with room for longer ticks."""
        engine: Any = self.figure.get_layout_engine()
        if engine is not None and any(ax.get_subplotspec() for ax in self.figure.axes):
            engine.set(w_pad=0.12, h_pad=0.06)
            for _ in range(2):  # the second pass fits labels that the first one moved
                engine.execute(self.figure)
        self.figure.set_layout_engine("none")

    def _render_frame(self) -> Any:
        shown = [artist for artist in self.moving if artist.get_visible()]
        for artist in shown:
            artist.set_visible(False)
        try:
            self._agg.draw()
        finally:
            for artist in shown:
                artist.set_visible(True)
        return self._agg.copy_from_bbox(self.figure.bbox)
