"""Find what spoils a picture: a curve out of its frame or through a label, and lost labels.

    flaws(widget)                  at its present setting
    flaws(widget, width=350)       with that many pixels of room, as on a phone
    flaws(picture)                 a `Picture`
    sweep(widget, width=350)       at the start, at each control's ends, and at the corners

A label that is meant to lie on a line has a `bbox`.
"""

import itertools

import numpy as np
from matplotlib.collections import LineCollection, PathCollection, PolyCollection
from matplotlib.container import BarContainer
from matplotlib.lines import Line2D
from matplotlib.patches import StepPatch
from matplotlib.path import Path
from matplotlib.text import Text
from matplotlib.transforms import Bbox

from qnteach.plots._kit.style import styled
from qnteach.widgets._kit._screen import Room

SLACK = 2  # pixels: a label's box is a little larger than its ink


def flaws(subject, width=None):
    """A sentence for each flaw. A widget stays at `width` afterwards, which makes sweeps quick."""
    with styled():
        if hasattr(subject, "figure"):
            figure, ghosts = subject.figure, []
        else:
            subject._fit(Room(width or subject._size[0]))
            if subject.error is not None:
                return []
            subject._canvas.render()
            subject._canvas._rendered_at = None  # finding the labels wipes the pixels
            figure, ghosts = subject._canvas.figure, subject._canvas.ghosts
        labels = _labels(figure)
        found = [*_lost_labels(figure, labels), *_overlaps(labels)]
        for number, ax in enumerate(figure.axes, start=1):
            if ax.get_visible():
                found += [f"panel {number}: {flaw}" for flaw in _curve_flaws(ax, labels)]
        found += [
            f"panel {figure.axes.index(g.axes) + 1}: a ghost leaves the frame"
            for g in ghosts
            if _leaves(g.axes, g.get_transform().transform(g.get_xydata()))
        ]
    return list(dict.fromkeys(found))


def smallest_label(figure):
    """The size of a figure's smallest text in points. Lettering drawn as outlines is not seen."""
    with styled():
        return min((text.get_size() for text in _labels(figure)), default=np.inf)


def ends(control):
    """A slider's two ends, or every option of a menu."""
    if control.has_trait("options"):
        options = [o[1] if isinstance(o, tuple) else o for o in control.options]
        return [options[0], options[-1]] if control.has_trait("orientation") else options
    if control.has_trait("min"):
        return [control.min, control.max]
    return [False, True] if isinstance(control.value, bool) else []


def settings(widget):
    """The start, each control alone at each of its ends, and all of them at either end."""
    start = widget.reset().values
    extremes = {key: ends(control) for key, control in widget.controls.items() if ends(control)}
    alone = [{key: v} for key, values in extremes.items() for v in values if v != start[key]]
    return [
        {},
        *alone,
        *({key: values[end] for key, values in extremes.items()} for end in (0, -1)),
    ]


def sweep(widget, width=None, changes=None):
    """Each flaw at each of `changes` from the start, by default `settings`, with its setting."""
    start, found = widget.reset().values, []
    for change in settings(widget) if changes is None else changes:
        found += [f"{change}: {flaw}" for flaw in flaws(widget.set(**start | change), width)]
    widget.reset()
    return found


def _labels(figure):
    """The box of each text that is drawn, which spare ticks and hidden axes are not."""
    drawn, draw = [], Text.draw
    Text.draw = lambda text, renderer: (drawn.append(text), draw(text, renderer))
    animated = [a for a in figure.findobj(Text) if a.get_animated()]
    try:
        figure.draw_without_rendering()
    finally:
        Text.draw = draw
    shown = [t for t in (*drawn, *animated) if t.get_visible() and t.get_text().strip()]
    boxes = {t: _ink(t) for t in shown if t.axes is None or t.axes.get_visible()}
    return {text: box for text, box in boxes.items() if np.isfinite(box.extents).all()}


def _ink(text):
    """A text's box, less the spaces that pad it."""
    box, words = Text.get_window_extent(text), text.get_text()
    space = 0.32 * text.get_size() * 100 / 72 * (text.get_rotation() == 0)
    before, after = (len(words) - len(bare) for bare in (words.lstrip(" "), words.rstrip(" ")))
    return Bbox.from_extents(box.x0 + before * space, box.y0, box.x1 - after * space, box.y1)


def _outside(points, box):
    return ((points < box.min - SLACK) | (points > box.max + SLACK)).any()


def _lost_labels(figure, labels):
    for text, box in labels.items():
        clip = text.get_clip_box() if text.get_clip_on() else None
        if any(
            _outside(box.get_points(), edge) for edge in (figure.bbox, clip) if edge is not None
        ):
            yield f"the label {text.get_text()!r} is cut off"


def _overlaps(labels):
    for (one, box), (other, other_box) in itertools.combinations(labels.items(), 2):
        slanted = one.get_rotation() % 90 or other.get_rotation() % 90  # their boxes mislead
        twins = one.get_text() == other.get_text() and np.allclose(box.extents, other_box.extents)
        shared = Bbox.intersection(box, other_box)
        touching = shared is not None and shared.width > 1 and shared.height > SLACK + 1
        if touching and not (slanted or twins):
            yield f"the labels {one.get_text()!r} and {other.get_text()!r} overlap"


def _marks(ax):
    """Each curve, dot and bar: its artist, its path in pixels, and whether that path is inked."""
    for artist in (*ax.lines, *ax.patches, *ax.collections):
        if not artist.get_visible():
            continue
        if isinstance(artist, Line2D | StepPatch):
            inked = artist.get_linestyle() != "None"
            yield artist, artist.get_transform().transform_path(artist.get_path()), inked
        elif isinstance(artist, LineCollection):
            for path in artist.get_paths():
                yield artist, artist.get_transform().transform_path(path), True
        elif isinstance(artist, PathCollection | PolyCollection) and artist._offsets is None:
            for path in artist.get_paths():
                yield artist, artist.get_transform().transform_path(path), False
        elif isinstance(artist, PathCollection) and len(artist.get_offsets()):
            dots = np.ma.filled(artist.get_offsets(), np.nan)
            yield artist, Path(artist.get_offset_transform().transform(dots)), False
    for bars in ax.containers:
        for bar in bars if isinstance(bars, BarContainer) else ():
            if bar.get_visible():  # only its far end: on a logarithmic axis it has no near one
                x, y, w, h = *bar.get_xy(), bar.get_width(), bar.get_height()
                end = (x + w, y + h / 2) if bars.orientation == "horizontal" else (x + w / 2, y + h)
                yield bar, Path(ax.transData.transform([end])), False


def _leaves(ax, points):
    """Whether a curve leaves its frame. What is past the x axis's ends is out of range."""
    x = points[:, 0]
    return _outside(points[(ax.bbox.x0 - SLACK <= x) & (x <= ax.bbox.x1 + SLACK)], ax.bbox)


def _curve_flaws(ax, labels):
    for artist, path, inked in _marks(ax):
        label = str(artist.get_label() or "_")
        name = f"a {type(artist).__name__}" if label.startswith("_") else repr(label)
        clipped = artist.get_clip_on()
        points = path.vertices[np.isfinite(path.vertices).all(axis=1)]
        spread = inked or isinstance(artist, PolyCollection)
        leaves = _leaves(ax, points) if spread else _outside(points, ax.bbox)
        if ax.axison and clipped and leaves:
            yield f"{name} leaves the frame"
        for text, box in labels.items() if inked and len(points) > 1 else ():
            core = box.padded(-SLACK)
            core = Bbox.intersection(core, ax.bbox) if clipped else core
            if core is not None and not text.get_bbox_patch() and _crosses(path, core):
                yield f"{name} runs into the label {text.get_text()!r}"


def _crosses(path, box):
    """Whether a path's ink enters a box. A gap in the path is not ink."""
    whole = np.isfinite(path.vertices).all(axis=1)
    runs = np.split(path.vertices, np.flatnonzero(np.diff(whole)) + 1)
    inked = (run for run in runs if len(run) > 1 and np.isfinite(run).all())
    return any(Path(run).intersects_bbox(box, filled=False) for run in inked)
