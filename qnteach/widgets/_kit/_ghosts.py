"""Where each curve started, kept as a faint line so that a change is seen as a change."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import StepPatch

from ...plots._kit.style import Look

_MOST_IN_A_PANEL = 6
_FAINT = 0.25


@dataclass(frozen=True, eq=False)
class Ghost:
    """A curve of the first picture. It holds no artist, so it outlives its figure."""

    panel: int
    meaning: tuple[str, ...]
    points: np.ndarray
    look: Look


def _meaning(ax: Axes) -> tuple[str, ...]:
    return (ax.get_xlabel(), ax.get_ylabel(), ax.get_xscale(), ax.get_yscale())


def _bends(points: np.ndarray) -> bool:
    """Whether any three points in a row are joined."""
    drawn = np.isfinite(points).all(axis=1)
    return bool((drawn[2:] & drawn[1:-1] & drawn[:-2]).any())


def _curves(ax: Axes, moving: Iterable[Artist]) -> Iterator[tuple[np.ndarray, Look]]:
    """The points and look of each curve. Dots, straight guides and sets of stems are not curves."""
    for artist in (each for each in moving if each.axes is ax):
        if not artist.get_visible() or artist.get_gid() == "no-ghost":
            continue
        look: Look = {"label": artist.get_label()}
        if isinstance(artist, Line2D) and artist.get_transform() is ax.transData:
            points = np.asarray(artist.get_xydata())
            if len(points) > 2 and artist.get_linestyle() != "None" and _bends(points):
                look |= {"color": artist.get_color(), "linestyle": artist.get_linestyle()}
                yield points, look | {"drawstyle": artist.get_drawstyle()}
        elif isinstance(artist, StepPatch) and artist.orientation == "vertical":
            values, edges, _ = artist.get_data()
            ink = artist.get_facecolor() if artist.get_fill() else artist.get_edgecolor()
            points = np.column_stack([edges, np.append(values, values[-1:])])
            yield points, look | {"color": ink, "drawstyle": "steps-post"}


def remember(figure: Figure, moving: list[Artist]) -> list[Ghost]:
    """The curves of this picture, but for those in a drawing or in a crowd."""
    ghosts = []
    for panel, ax in enumerate(figure.axes):
        curves = list(_curves(ax, moving))
        if ax.axison and len(curves) <= _MOST_IN_A_PANEL:
            ghosts += [Ghost(panel, _meaning(ax), xy.copy(), look) for xy, look in curves]
    return ghosts


def haunt(
    figure: Figure, moving: list[Artist], ghosts: Iterable[Ghost], made: dict[Ghost, Line2D]
) -> list[Line2D]:
    """A line for each ghost whose curve has moved, in a panel that still shows the same things.

    The lines are kept in `made`, and not in the axes, whose limits and legend they would change.
    """
    lines, axes = [], figure.axes
    for ghost in ghosts:
        if ghost.panel >= len(axes) or _meaning(ax := axes[ghost.panel]) != ghost.meaning:
            continue
        if any(np.array_equal(xy, ghost.points, True) for xy, _ in _curves(ax, moving)):
            continue
        if ghost not in made or made[ghost].axes is not ax:
            line = made[ghost] = Line2D(*ghost.points.T, alpha=_FAINT, linewidth=2, **ghost.look)
            line.set(figure=figure, transform=ax.transData, clip_box=ax.bbox)
            line.axes = ax
        _keep_inside(made[ghost], ghost.points, ax)
        lines.append(made[ghost])
    return lines


def _keep_inside(line: Line2D, points: np.ndarray, ax: Axes) -> None:
    """Where an axis has shrunk, end a ghost short of the frame's edge, in an arrowhead."""
    x, y = points.T
    low, high = sorted(ax.get_ylim())
    slack = 1e-9 * (high - low)
    above = y > high + slack
    out = above | (y < low - slack)
    beside = np.convolve(out, [1, 0, 1], "same") > 0
    line.set_data(x, np.where(out, np.nan, y))
    line.set_marker("None" if not out.any() else "^" if above.any() != ax.yaxis_inverted() else "v")
    line.set_markevery(np.flatnonzero(beside & ~out).tolist())
