"""The queue length n(t) of a trace, and the jobs that make it up."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from ..._model.trace import Trace
from .picture import Picture
from .style import BLUE, GREY, INK, plain, styled

_MOST_STEPS = 4000
_MOST_MARKS = 80


def queue_axes(ax: Axes, start: float, end: float, highest: int) -> None:
    """Axes for n(t), with a strip below zero for the marks of arrivals and completions."""
    top = max(highest, 1) * 1.15
    margin = 0.015 * (end - start) or 1
    ax.set(xlim=(start - margin, end + margin), ylim=(-0.17 * top, top))
    ax.set(xlabel="time t (s)", ylabel="jobs present, n(t)")
    ticks = MaxNLocator(6, integer=True, steps=[1, 2, 5, 10]).tick_values(0, top)
    ax.set_yticks([tick for tick in ticks if 0 <= tick <= top])
    ax.xaxis.set_major_locator(MaxNLocator(steps=[1, 2, 5, 10]))
    ax.grid(axis="y")


def draw_queue(ax: Axes, trace: Trace, colour: str = BLUE) -> None:
    """Draw n(t) and shade the area under it. A long trace is drawn as the peak of each slice."""
    times, levels = trace.steps()
    if len(times) > _MOST_STEPS:
        edges = np.linspace(times[0], times[-1], _MOST_STEPS // 4)
        firsts = np.searchsorted(times, edges, side="right") - 1
        times, levels = edges, np.maximum.reduceat(levels, firsts)
    ax.fill_between(times, levels, step="post", color=colour, alpha=0.2, lw=0)
    ax.step(times, levels, where="post", color=colour, lw=2 if len(times) < 200 else 1)


def mark_events(ax: Axes, trace: Trace) -> None:
    """Mark arrivals and completions in the strip below zero, and name the marks."""
    depth = ax.get_ylim()[0]
    rows = [(trace.arrivals, "^", INK, "arrivals"), (trace.completions, "v", GREY, "completions")]
    for row, (times, marker, colour, name) in enumerate(rows):
        y = depth * (0.3 + 0.42 * row)
        ax.plot(times.astype(float), [y] * len(times), marker, color=colour, ms=5)
        ax.text(
            1.005, y, name, va="center", size=10, color=colour, transform=ax.get_yaxis_transform()
        )


@styled()
def queue(trace: Trace, title: str = "") -> Picture:
    """The number of jobs present against time. The shaded area is W, in job-seconds."""
    if not isinstance(trace, Trace):
        raise TypeError(f"trace is {trace!r}; it must be a Trace")
    picture = Picture(title or "The number of jobs present, against time", (760, 280))
    queue_axes(picture.ax, float(trace.start), float(trace.end), trace.steps()[1].max())
    picture.ax.set_title(plain(title))
    draw_queue(picture.ax, trace)
    if trace.arrival_count + trace.completion_count <= _MOST_MARKS:
        mark_events(picture.ax, trace)
    else:
        picture.ax.set_ylim(bottom=0)
    return picture
